#include "host/schemes/search_plans.hpp"

#include <array>

#include "host/schemes/plans/plans.hpp"

namespace movant {

std::vector<Round> search_rounds(const SchemeSetup& setup, const kernels::Goal& goal, bool held,
                                 int attempt) {
  Planner plan(setup, goal, held, attempt);
  switch (kernels::row_of(goal.objective).plan) {
    case kernels::SearchPlan::kSumRate:
      goal.errors.exist() ? plans::plan_robust_sum_rate(plan) : plans::plan_sum_rate(plan);
      break;
    case kernels::SearchPlan::kEveryUser: plans::plan_for_every_user(plan); break;
    case kernels::SearchPlan::kWeakestUser: plans::plan_for_weakest_user(plan); break;
  }
  return plan.take();
}

// Each has a user's strongest path almost alone, if one stands out. A third would gain next to
// nothing.
std::span<const kernels::Fade> searched_fades() {
  static constexpr std::array<kernels::Fade, 2> kFades{{{1, true}, {2, true}}};
  return kFades;
}

kernels::AverageOverFades judging_step(const SchemeSetup& setup) {
  return {.form = setup.fades_form(), .first = 3, .fades = 32};
}

}  // namespace movant
