// A run under `until`: planning its stages, and checking it after each.
#pragma once

#include "host/statistics/tally.hpp"
#include "movant/run.hpp"

namespace movant {

// Refuses an `until` that this run could not honour.
void check_until(const Study& study, const RunOptions& options);

// Gives the work list its stages, if it has an `until` or goes on from a folder that is in stages.
// A folder that has met this very `until` makes it the plain list of that folder's count.
void plan_stages(WorkList& work_list, const RunOptions& options);

class StoppingRule {
 public:
  StoppingRule(const WorkList& work_list, Notice narrowing)
      : work_list_(work_list), narrowing_(std::move(narrowing)) {}

  // It acts only where a stage ends with a check.
  void check(const Tally& tally);
  [[nodiscard]] bool is_met() const { return is_met_; }
  // The units that the run will have at its end, as a forecast.
  [[nodiscard]] std::int64_t expected_units(std::int64_t done) const;

 private:
  const WorkList& work_list_;
  Notice narrowing_;
  bool is_met_ = false;
  double needed_ = HUGE_VAL;  // realizations
};

}  // namespace movant
