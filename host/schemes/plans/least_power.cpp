// `least-power`. Low targets leave little self-interference, and need places that suit the users
// who cost most. High ones need quiet layouts, which are best found with all the users weighed
// alike.
#include "host/schemes/plans/moves.hpp"
#include "host/schemes/plans/plans.hpp"

namespace movant::plans {
namespace {

// The power limits grow sharp, and the last turns make the beams exact.
void finish(Planner& plan) {
  plan.round().polish({.steps = 10, .stages = 3, .sharpness = 18});
  plan.round().meet_targets(8, 0, 162);
}

// The search of `max-min` is slower, and better at reaching high targets. Under strong
// self-interference it may nearly double the rates, but it has not been seen to do more.
void retry_near_misses(Planner& plan, void (*lower_the_power)(Planner&)) {
  constexpr double kNearMiss = 0.5;
  plan.retry(kNearMiss, Objective::kMaxMin, plan_for_weakest_user);
  plan.retry(kNearMiss, Objective::kLeastPower, lower_the_power);
}

// In one direction the turns reach the optimum. In both, the downlink may be quiet, or loud with
// its self-interference nulled.
void plan_held_targets(Planner& plan) {
  constexpr Search kForTheUsers{.sweeps = 3, .most_si_snr = kAll, .scattered = 1};
  constexpr Climb kToTheLimits{.steps = 10, .stages = 4};
  const auto search = [&]() -> Planner& {
    return plan.search(kTransmit, kForTheUsers).search(kReceive, kForTheUsers);
  };
  plan.round().meet_targets(4, 3);
  if (!plan.serves_both()) {
    search().meet_targets(16);
    return;
  }
  search().polish(kToTheLimits);
  for (const double most_si_snr : {kSlight, kHigh}) {
    plan.round().serve(Downlink{.most_si_snr = most_si_snr}).serve(kBoldUplink);
    search().polish(kToTheLimits);
  }
  plan.round().polish({.steps = 10, .stages = 3, .sharpness = 18});
  finish(plan);
  retry_near_misses(plan, finish);
}

void start_evenly(Planner& plan) {
  const Search once{.sweeps = 1, .most_si_snr = kAll, .scattered = plan.serves_both() ? 0.0 : 1.0};
  plan.round().quieten(2).serve(Downlink{.most_si_snr = kLow}).serve(kBoldUplink);
  plan.search(kTransmit, once).search(kReceive, once).meet_targets(2).polish({.steps = 30});
}

void shake_evenly(Planner& plan, int number) {
  shake(plan, number).meet_targets(2).polish({.steps = 30});
}

// Half of one array starts afresh, and a quarter of the other.
void stir_by_cost(Planner& plan, int number) {
  const int side = side_in_turn(plan, number);
  plan.round().meet_targets(1).explore(side, {.sweeps = 1, .most_si_snr = kAll, .scattered = 0.5});
  plan.explore(1 - side, {.sweeps = 1, .most_si_snr = kAll, .scattered = 0.25});
  plan.explore(side, {.sweeps = 1, .most_si_snr = kAll}).meet_targets(1).polish({.steps = 12});
}

void shake_by_cost(Planner& plan, int number) {
  shake_within_round(plan.round().meet_targets(1), number, kAll)
      .meet_targets(1)
      .polish({.steps = 14});
}

void plan_moving_targets(Planner& plan) {
  int number = 0;
  const auto spend = [&](int starts, int even_shakes, int stirs, int shakes) {
    for (int i = 0; i < starts; ++i) start_evenly(plan);
    for (int i = 0; i < even_shakes; ++i) shake_evenly(plan, number++);
    for (int i = 0; i < stirs; ++i) stir_by_cost(plan, number++);
    for (int i = 0; i < shakes; ++i) shake_by_cost(plan, number++);
    plan.round().polish({.steps = 15, .stages = 2, .sharpness = 4});
    finish(plan);
  };
  spend(5, 2, 7, 3);
  retry_near_misses(plan, [](Planner& retried) {
    retried.round().polish({.steps = 20, .stages = 2, .sharpness = 6});
    for (int side = 0; side < 2; ++side) shake_by_cost(retried, side);
    finish(retried);
  });
  hold_if_cramped(plan, [&] { plan_held_targets(plan); });
  for (int unit = 1; unit < plan.effort(); ++unit) spend(3, 3, 1, 2);
}

}  // namespace

void plan_least_power(Planner& plan) {
  plan.is_held() ? plan_held_targets(plan) : plan_moving_targets(plan);
}

}  // namespace movant::plans
