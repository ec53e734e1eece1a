#include "host/study/work_list.hpp"

#include "host/util/messages.hpp"

namespace movant {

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
      user_columns_(user_columns_of(study_)) {
  if (shard_index < 0 || shard_index >= shard_count) {
    refuse("--shard {}/{}: shards are numbered I/N, with I from 0 to N - 1", shard_index,
           shard_count);
  }
  const std::int64_t realizations = study_.realizations.value();
  first_realization_ = realizations * shard_index / shard_count;
  units_per_point_ = realizations * (shard_index + 1) / shard_count - first_realization_;
}

}  // namespace movant
