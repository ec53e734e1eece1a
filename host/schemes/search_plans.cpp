#include "host/schemes/search_plans.hpp"

#include <array>

#include "host/schemes/plans/plans.hpp"

namespace movant {
namespace {

void plan_for_goal(Planner& plan) {
  switch (kernels::row_of(plan.goal().objective).plan) {
    case kernels::SearchPlan::kSumRate:
      return plan.goal().errors.exist() ? plans::plan_robust_sum_rate(plan)
                                        : plans::plan_sum_rate(plan);
    case kernels::SearchPlan::kEveryUser: return plans::plan_for_every_user(plan);
    case kernels::SearchPlan::kWeakestUser: return plans::plan_for_weakest_user(plan);
    case kernels::SearchPlan::kTargets: return plans::plan_least_power(plan);
  }
}

}  // namespace

std::vector<Round> search_rounds(const SchemeSetup& setup, const kernels::Goal& goal, Held held,
                                 int attempt) {
  Planner plan(setup, goal, held.station, attempt);
  setup.shape.users_move && !held.users ? plans::plan_with_moving_users(plan, plan_for_goal)
                                        : plan_for_goal(plan);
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
