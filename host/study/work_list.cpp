#include "host/study/work_list.hpp"

#include "host/schemes/scheme_setup.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// For a test of one key.
bool holds_for_some_scheme(const Study& study, const Key& key, bool (*test)(const Scenario&)) {
  const std::vector<ChosenScheme> schemes = chosen_schemes(study);
  const auto holds_at = [&](const Scenario& point) {
    return std::ranges::any_of(
        schemes, [&](const ChosenScheme& scheme) { return test(scheme.scenario_at(point)); });
  };
  const auto sweep = std::ranges::find(study.sweeps, key.name, &Sweep::key);
  if (sweep == study.sweeps.end()) return holds_at(study.scenario);
  Study scratch;
  return std::ranges::any_of(sweep->values, [&](const std::string& value) {
    set_key(scratch, key, value);
    return holds_at(scratch.scenario);
  });
}

}  // namespace

bool has_targets(const Study& study) {
  return is_for_least_power(study.scenario) ||
         holds_for_some_scheme(study, find_key("objective"), is_for_least_power);
}

bool moves_users(const Study& study) {
  return holds_for_some_scheme(study, find_key("user_region"), has_user_region);
}

UserColumns user_columns_of(const Study& study) {
  UserColumns columns;
  if (!reports_users(study)) return columns;
  for (const StudyPoint& point : expand_sweeps(study)) {
    columns.sides = {std::max(columns.sides[0], point.scenario.downlink_users),
                     std::max(columns.sides[1], point.scenario.uplink_users)};
  }
  return columns;
}

WorkList::WorkList(Study study, int shard_index, int shard_count)
    : study_(std::move(study)),
      points_(expand_sweeps(study_)),
      schemes_(chosen_schemes(study_)),
      shard_index_(shard_index),
      shard_count_(shard_count),
      user_columns_(user_columns_of(study_)),
      has_targets_(movant::has_targets(study_)),
      moves_users_(movant::moves_users(study_)) {
  if (shard_index < 0 || shard_index >= shard_count) {
    refuse("--shard {}/{}: shards are numbered I/N, with I from 0 to N - 1", shard_index,
           shard_count);
  }
  const std::int64_t realizations = study_.realizations.value();
  first_realization_ = realizations * shard_index / shard_count;
  units_per_point_ = realizations * (shard_index + 1) / shard_count - first_realization_;
}

}  // namespace movant
