#include "host/run/key_remarks.hpp"

#include <algorithm>

#include "host/run/drawn_channels.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

void mention_unused_keys(const Job& job, const Notice& notice) {
  const Study& study = job.work_list.study();
  const std::vector<ChosenScheme>& schemes = job.work_list.schemes();
  for (const Key& key : all_keys()) {
    const auto honours = [&](const ChosenScheme& scheme) { return scheme.honours(key); };
    if (std::none_of(schemes.begin(), schemes.end(), honours) && is_changed(study, key))
      tell(notice, fmt::format("{} has no effect: none of these schemes uses it", key.name));
  }
}

bool holds_anywhere(const Job& job, const ChosenScheme& scheme, bool (*test)(const Scenario&)) {
  return std::ranges::any_of(job.work_list.points(), [&](const StudyPoint& point) {
    return test(scheme.scenario_at(point.scenario));
  });
}

bool trusts_its_powers(const Scenario& scenario) {
  return is_for_least_power(scenario) && has_channel_error(scenario) && !scenario.refit;
}

void remark_on_targets(const Job& job, const Notice& notice) {
  const auto anywhere = [&](bool (*test)(const Scenario&)) {
    return std::ranges::any_of(job.work_list.schemes(), [&](const ChosenScheme& scheme) {
      return holds_anywhere(job, scheme, test);
    });
  };
  if (!job.work_list.has_targets() && anywhere(sets_a_target)) warn(notice, kIdleTarget);
  if (anywhere(trusts_its_powers) && !job.scores_estimate(job.work_list.study().scenario))
    warn(notice,
         "the least powers only just meet the targets on the estimate, and so nearly always miss "
         "one on the true channel; refit = true solves them there");
}

bool ignores_distortion(const Scenario& scenario) {
  return has_distortion(scenario) && !scenario.robust;
}

}  // namespace

void warn_if_already_another_fade(const Job& job, const Notice& notice) {
  if (!job.given || job.given->extent.is_estimate) return;
  Scenario scenario = job.work_list.point(0).scenario;
  reset_keys(Key::kError, scenario);
  scenario.placed_for = PlacedFor::kStatistics;
  if (channels_id_of(job, scenario, View::kEstimate) == channels_id_of(job, scenario, View::kOwn))
    warn(notice,
         "these channels are the other fade that `draw --estimate` gives, so placed_for = "
         "statistics hides nothing from the schemes; use the true channels, or another seed");
}

void remark_on_keys(const Job& job, const Notice& notice) {
  if (!notice) return;
  mention_unused_keys(job, notice);
  remark_on_targets(job, notice);
  std::vector<std::string> trusting;
  bool hides_the_fade = false;
  for (const ChosenScheme& scheme : job.work_list.schemes()) {
    const bool is_given = scheme.row->is_given();
    const bool trusts = holds_anywhere(job, scheme, ignores_distortion);
    if (trusts && !is_given) trusting.push_back(scheme.name);
    if (trusts && is_given)
      tell(notice, fmt::format("where {} gives positions alone, {}", scheme.name,
                               words_on_ignored_distortion({"the search for beams"})));
    if (!holds_anywhere(job, scheme, is_for_statistics)) continue;
    hides_the_fade = true;
    if (is_given)
      tell(notice, fmt::format("under placed_for = statistics, only the positions of {} count; "
                               "its beams are solved on the true fade",
                               scheme.name));
  }
  if (hides_the_fade) warn_if_already_another_fade(job, notice);
  if (!trusting.empty()) tell(notice, words_on_ignored_distortion(trusting));
}

std::string words_on_ignored_distortion(const std::vector<std::string>& designers) {
  return fmt::format(
      "{} {} the distortion, though the receivers know of it; robust = true designs for it",
      as_list(designers), designers.size() > 1 ? "ignore" : "ignores");
}

}  // namespace movant
