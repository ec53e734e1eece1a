// Users whose antennas move. The goal's own plan comes first with the users where they are, so
// moving them never loses. It then comes again, and they take part in each of its searches.
#include "host/schemes/plans/plans.hpp"
#include "host/schemes/plans/sum_rate.hpp"

namespace movant::plans {
namespace {

// Each user takes its best place for the design as it stands, and the rest follows.
void settle_users(Planner& plan) {
  plan.round();
  if (plan.meets_targets()) plan.meet_targets(2);
  for (const int side : {kTransmit, kReceive}) {
    // A lone user is cheap to place, and only the highest of many near-equal peaks will do.
    const bool is_lone = plan.setup().shape.users[side] == 1;
    plan.move_users(
        side,
        {.most_si_snr = kAll, .density = is_lone ? 16.0 : 4.0, .refinements = is_lone ? 5 : 3});
  }
  switch (kernels::row_of(plan.goal().objective).plan) {
    case kernels::SearchPlan::kSumRate:
    case kernels::SearchPlan::kEveryUser: plan.follow(kToTheTop); break;
    case kernels::SearchPlan::kWeakestUser:
      plan.polish({.steps = 12, .stages = 4, .sharpness = 4});
      if (!plan.goal().errors.exist()) plan.balance();
      break;
    case kernels::SearchPlan::kTargets:
      plan.meet_targets(plan.serves_both() ? 3 : 8);
      if (plan.serves_both() || plan.antennas_glide())
        plan.polish({.steps = 8, .stages = 3, .sharpness = 6});
      break;
  }
}

// The sum rate's plan for a held station searches nothing, so these rounds take its place.
void restart_users(Planner& plan) {
  constexpr int kRestarts = 4;
  plan.gamble(kLuck);
  for (int number = 0; number < kRestarts; ++number) {
    plan.round().serve(kWholeDownlink).search(kTransmit, {.sweeps = 2, .scattered = 1});
    plan.serve(number % 2 == 0 ? kBoldUplink : kOneUplinkUser)
        .search(kReceive, {.sweeps = 2, .most_si_snr = kAll});
    plan.polish({.steps = 10});
  }
  plan.round().serve(kQuietDownlink).serve(kLoudUplink);
  revisit(revisit(plan)).polish({.steps = 10});
}

// Movable users make room for more of the uplink than the forecast expects.
void restart_both(Planner& plan) {
  constexpr Search kOnce{.sweeps = 1};
  constexpr int kRestarts = 4;
  constexpr int kFills = 4;
  constexpr int kFurther = 6;
  for (int number = 0; number < kRestarts; ++number) {
    plan.rough_round().serve(kNearLikeliest).explore(kTransmit, {.sweeps = 1, .scattered = 1});
    plan.explore(kTransmit, kOnce).explore(kTransmit, kOnce);
    plan.explore(kReceive, {.sweeps = 1, .most_si_snr = kSlight, .scattered = 1});
    plan.explore(kReceive, hearing(kSlight, kOnce)).follow(kFromSlight);
  }
  for (int number = 0; number < kFills; ++number) {
    plan.rough_round().serve(kWholeDownlink).explore(kTransmit, kOnce);
    plan.serve(Uplink{.users = (plan.setup().shape.antennas[kReceive] + 1) / 2, .boldness = 2});
    plan.explore(kReceive, {.sweeps = 2, .most_si_snr = kSlight, .scattered = 1, .restarts = 2})
        .follow(kFromSlight);
  }
  for (int turn = 0; turn < kFurther; ++turn) {
    search_further(plan.rough_round(), turn);
    plan.follow(kFromSlight);
  }
  plan.round().follow(kToTheTop);
}

}  // namespace

void plan_with_moving_users(Planner& plan, void (*plan_for_goal)(Planner&)) {
  constexpr int kSettlings = 3;
  const int effort = plan.effort();
  plan.set_effort(1);
  plan_for_goal(plan);
  settle_users(plan);
  plan.free_users();
  if (plan.goal().is_plain() && plan.is_held()) {
    restart_users(plan);
  } else if (plan.goal().is_plain() && plan.can_follow() && plan.serves_both()) {
    restart_both(plan);
  } else {
    plan_for_goal(plan);
  }
  for (int i = 0; i < kSettlings; ++i) settle_users(plan);
  if (effort == 1 || plan.is_held()) return;
  plan.set_effort(effort);
  plan_for_goal(plan);
}

}  // namespace movant::plans
