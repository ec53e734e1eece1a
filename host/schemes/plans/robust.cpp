// The sum rate under channel error or distortion.
#include "host/schemes/plans/plans.hpp"
#include "host/schemes/plans/sum_rate.hpp"

namespace movant::plans {
namespace {

constexpr std::array<Opening, 8> kHeldRobustOpenings{
    {{.most_si_snr = 300, .boldness = 4},
     {.most_si_snr = 30, .boldness = 10},
     {.most_si_snr = 1000, .boldness = 2, .uplink_users = 2},
     {.most_si_snr = 30, .boldness = 4, .fewer_downlink_users = 1},
     {.most_si_snr = 10, .boldness = 10, .fewer_downlink_users = 2},
     {.most_si_snr = 1, .boldness = kFullPower},
     {.most_si_snr = kUnlimited, .boldness = 1, .uplink_users = 1},
     {.most_si_snr = 100, .boldness = 20, .fewer_downlink_users = 1}}};

// Antennas that move can make room for more users.
constexpr std::array<Opening, 6> kMovingRobustOpenings{
    {{.most_si_snr = 300, .boldness = 4},
     {.most_si_snr = 1000, .boldness = 2, .uplink_users = 2},
     {.most_si_snr = 30, .boldness = 10},
     {.most_si_snr = 300, .boldness = 4},
     {.most_si_snr = 1000, .boldness = 4, .uplink_users = 3},
     {.most_si_snr = 100, .boldness = 4, .fewer_downlink_users = 1}}};

void plan_for_errors(Planner& plan) {
  const auto climb_twice = [&] { revisit(plan.polish({.steps = 10})).polish({.steps = 18}); };
  const auto finish = [&] { revisit(plan.round()).polish({.steps = 12}).polish({.steps = 24}); };
  const auto restart = [&](const auto& openings, int number) {
    open_round(plan, openings, number);
    climb_twice();
    plan.gamble(kLuck);
  };
  // With small errors, the trusting design is near the peak.
  plan.round().polish({.steps = 20});
  const auto plan_held = [&] {
    for (int number = 0; number < std::ssize(kHeldRobustOpenings); ++number)
      restart(kHeldRobustOpenings, number);
    finish();
  };
  if (plan.is_held()) return plan_held();
  constexpr int kRestarts = 6;
  constexpr int kShakes = 8;
  constexpr std::array kUplinkUsersInTurn{4, 2, 3};
  constexpr Search kAlone{.sweeps = 3, .most_si_snr = kAll, .scattered = 1};
  for (int number = 0; number < kRestarts; ++number) restart(kMovingRobustOpenings, number);
  for (int number = 0; number < kShakes; ++number) shake(plan, number).polish({.steps = 20});
  finish();
  hold_if_cramped(plan, plan_held);
  for (int unit = 0; unit < plan.effort() - 1; ++unit) {
    unit % 2 == 0 ? restart(kMovingRobustOpenings, unit / 2)
                  : restart(kHeldRobustOpenings, unit / 2);
    // One side starts afresh, against the other as it is.
    plan.round().search(kTransmit, kAlone);
    climb_twice();
    const int users = kUplinkUsersInTurn.at(unit % kUplinkUsersInTurn.size());
    plan.round().serve(Uplink{.users = users, .boldness = 4}).search(kReceive, kAlone);
    climb_twice();
    for (int number = 0; number < 2; ++number) shake(plan, number).polish({.steps = 20});
    if (unit % 4 == 0) finish();
  }
}

// ---- Distortion. The best designs still null the self-interference, which only Follow can do
// well. So most rounds start on a stand-in with ideal radios.

constexpr double kUsualLevel = 3;

void leave_stand_in(Planner& plan, int steps) {
  plan.follow({.first_si_snr = kSlight, .least_gain = 3e-3})
      .leave_stand_in()
      .polish({.steps = steps});
}

void start_on_stand_ins(Planner& plan) {
  constexpr Search kFromHere{.sweeps = 2, .restarts = 3};
  constexpr Search kAnew{.sweeps = 2, .scattered = 1, .restarts = 2};
  constexpr int kSteps = 4;  // enough to compare the starts by
  const auto by_forecast = [&](double level, const Lineup& lineup, const Search& how) {
    stand_in_round(plan, level).serve(lineup).explore(kTransmit, how);
    leave_stand_in(plan.explore(kReceive, hearing(kSlight, how)), kSteps);
  };
  const auto by_count = [&](double level, const Search& how) {
    fill_the_downlink(stand_in_round(plan, level), 0.5, how);
    leave_stand_in(plan, kSteps);
  };
  by_forecast(kUsualLevel, kLikeliest, kFromHere);
  by_count(1, kFromHere);
  plan.gamble(kLuck);
  by_forecast(0.3, kNearLikeliest, kAnew);
  by_forecast(1, kRunnerUp, kAnew);
  by_count(10, kAnew);
  by_count(kUsualLevel, kAnew);
  by_forecast(kUsualLevel, kNearLikeliest, kAnew);
}

void explore_on_stand_in(Planner& plan, int steps) {
  const int first = plan.setup().heavy_uplink ? kReceive : kTransmit;
  stand_in_round(plan, kUsualLevel).explore(first, {.sweeps = 1, .restarts = 3});
  plan.explore(1 - first, {.sweeps = 2, .most_si_snr = kSlight, .scattered = 1, .restarts = 2});
  leave_stand_in(plan, steps);
}

void shake_on_stand_in(Planner& plan, int number, int steps) {
  leave_stand_in(shake_within_round(stand_in_round(plan, kUsualLevel), number, kSlight), steps);
}

void plan_distorted_sum_rate(Planner& plan) {
  const auto finish = [&] { plan.round().polish({.steps = 24}).polish({.steps = 24}); };
  const auto bear_the_leakage = [&](int number) {
    open_round(plan, kMovingRobustOpenings, number);
    revisit(plan.polish({.steps = 10})).polish({.steps = 14});
  };
  plan.round().polish({.steps = 12});
  start_on_stand_ins(plan);
  bear_the_leakage(2);
  for (int i = 0; i < 4; ++i) explore_on_stand_in(plan, 3);
  for (int number = 0; number < 2; ++number) shake_on_stand_in(plan, number, 3);
  plan.round().polish({.steps = 16});
  shake(plan, 0).polish({.steps = 16});
  finish();
  hold_if_cramped(plan, [&] { plan_for_errors(plan); });
  for (int unit = 0; unit < plan.effort() - 1; ++unit) {
    search_further(stand_in_round(plan, unit % 3 == 1 ? 1 : kUsualLevel), unit);
    leave_stand_in(plan, 24);
    explore_on_stand_in(plan, 24);
    shake_on_stand_in(plan, unit, 24);
    bear_the_leakage(unit);
    shake(plan, unit).polish({.steps = 20});
    if (unit % 4 == 0) finish();
  }
}

}  // namespace

void plan_robust_sum_rate(Planner& plan) {
  if (plan.can_stand_in() && !plan.goal().errors.in_channel()) return plan_distorted_sum_rate(plan);
  if (plan.can_stand_in()) {
    plan.round().polish({.steps = 20});
    start_on_stand_ins(plan);
    plan.gamble(0);
  }
  plan_for_errors(plan);
}

}  // namespace movant::plans
