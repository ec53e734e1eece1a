// Every plan, with all the numbers that tune it. planner.hpp explains their fields.
#include "host/schemes/search_plans.hpp"

#include <algorithm>
#include <array>

namespace movant {
namespace {

using kernels::kReceive;
using kernels::kTransmit;

// Levels of self-interference, over the noise.
constexpr double kFaint = 1;
constexpr double kSlight = 3;
constexpr double kLow = 10;
constexpr double kModerate = 30;
constexpr double kStrong = 200;
constexpr double kLoud = 300;
constexpr double kAll = kernels::kMostSearchedSnr;

constexpr double kLuck = 0.3;
constexpr double kFullPower = 1e3;  // a boldness that puts nearly every uplink user at its limit

constexpr Downlink kWholeDownlink{};
constexpr Downlink kQuietDownlink{.most_si_snr = kFaint, .most_power = 0.01};
constexpr Uplink kWholeUplink{};
constexpr Uplink kBoldUplink{.boldness = 4};
constexpr Uplink kLoudUplink{.boldness = kFullPower};
constexpr Uplink kOneUplinkUser{.users = 1, .boldness = 4};

int downlink_users_less(const Planner& plan, int fewer) {
  return std::max(1, plan.most_users(kTransmit) - fewer);
}

// ---- The sum rate. It has separate peaks, which differ in who is served.

// Each user that a receive array serves needs its own null in the self-interference, so about half
// as many users as antennas do best.
Uplink affordable_uplink(const Planner& plan) {
  if (!plan.serves_both()) return kWholeUplink;
  return {.users = std::max(2, plan.setup().shape.antennas[kReceive] / 2)};
}

void refine(Planner& plan) {
  plan.search(kTransmit, {.sweeps = 2});
  plan.search(kReceive, {.sweeps = 2, .most_si_snr = kFaint});
  plan.search(kReceive, {.sweeps = 1, .most_si_snr = kModerate}).polish({.steps = 24});
}

void first_effort_in_one_direction(Planner& plan) {
  constexpr Search kThorough{.sweeps = 2, .restarts = 6};
  plan.round().serve(kWholeDownlink).explore(kTransmit, kThorough);
  plan.serve(kWholeUplink).explore(kReceive, kThorough).polish({.steps = 10});
  refine(plan.round());
}

void first_effort_in_both_directions(Planner& plan) {
  // The uplink first.
  plan.round().serve(kQuietDownlink).serve(kLoudUplink);
  plan.explore(kReceive, {.sweeps = 1, .most_si_snr = kModerate});
  // The downlink first, with every uplink user, with one, and with as many as there are nulls for.
  plan.round().serve(kWholeDownlink).explore(kTransmit, {.sweeps = 2, .restarts = 4});
  plan.serve(kWholeUplink).explore(kReceive, {.sweeps = 2, .most_si_snr = kLow, .restarts = 1});
  plan.polish({.steps = 6});
  plan.round().serve(kOneUplinkUser).explore(kReceive, {.sweeps = 1, .most_si_snr = kSlight});
  plan.polish({.steps = 4, .stages = 4, .first_si_snr = kModerate});
  plan.round().serve(affordable_uplink(plan)).explore(kReceive, {.sweeps = 2, .most_si_snr = kLow});
  plan.polish({.steps = 4, .stages = 5, .first_si_snr = kModerate});
  // The best of those, once more.
  plan.round().search(kTransmit, {.sweeps = 1});
  plan.explore(kReceive, {.sweeps = 1, .most_si_snr = kModerate});
  plan.polish({.steps = 5, .stages = 3, .first_si_snr = kLoud});
  // A larger array takes longer to settle, and so does an uplink that outweighs the downlink.
  constexpr int kMostQuickAntennas = 4;
  if (plan.setup().uplink_may_lead ||
      kernels::larger_of(plan.setup().shape.antennas) > kMostQuickAntennas)
    refine(plan.round());
}

void restart_uplink(Planner& plan, const Uplink& uplink) {
  plan.serve(uplink);
  plan.explore(kReceive, {.sweeps = 2, .most_si_snr = kLow, .scattered = 1, .restarts = 2});
  plan.polish({.steps = 6, .stages = 5, .first_si_snr = kModerate}).polish({.steps = 10});
}

// The units of effort above 1 take these in turn.
void scatter_half_of_the_downlink(Planner& plan) {
  plan.serve(kWholeDownlink).explore(kTransmit, {.sweeps = 2, .scattered = 0.5, .restarts = 6});
  restart_uplink(plan, affordable_uplink(plan));
}
void drop_a_downlink_user(Planner& plan) {
  plan.serve(Downlink{.users = downlink_users_less(plan, 1)});
  plan.explore(kTransmit, {.sweeps = 2, .scattered = 0.5, .restarts = 2});
  restart_uplink(plan, kBoldUplink);
}
void start_afresh_with_one_uplink_user(Planner& plan) {
  plan.serve(kWholeDownlink).explore(kTransmit, {.sweeps = 2, .scattered = 1, .restarts = 4});
  restart_uplink(plan, kOneUplinkUser);
}
void explore_the_downlink_further(Planner& plan) {
  plan.explore(kTransmit, {.sweeps = 1, .restarts = 3});
  restart_uplink(plan, affordable_uplink(plan));
}
void put_the_uplink_first(Planner& plan) {
  plan.serve(kQuietDownlink).search(kTransmit, {.sweeps = 2, .scattered = 0.5}).serve(kLoudUplink);
  plan.search(kReceive, {.sweeps = 2, .most_si_snr = kModerate, .scattered = 0.5});
  refine(plan.polish({.steps = 10}));
}
void shake_both_sides(Planner& plan) {
  plan.search(kTransmit, {.sweeps = 1, .scattered = 0.25});
  refine(plan.search(kReceive, {.sweeps = 1, .most_si_snr = kFaint, .scattered = 0.25}));
}
void keep_the_downlink(Planner& plan) { restart_uplink(plan, affordable_uplink(plan)); }

constexpr std::array kFurtherEfforts{scatter_half_of_the_downlink,
                                     drop_a_downlink_user,
                                     scatter_half_of_the_downlink,
                                     start_afresh_with_one_uplink_user,
                                     explore_the_downlink_further,
                                     put_the_uplink_first,
                                     shake_both_sides,
                                     keep_the_downlink};

// With no polish to move the antennas, ports have many more local peaks.
void restart_on_ports(Planner& plan, int downlink_users, int uplink_users) {
  constexpr Search kOnce{.sweeps = 1, .most_si_snr = kStrong};
  plan.round().serve(Downlink{.users = downlink_users});
  plan.search(kTransmit, {.sweeps = 2, .scattered = 1});
  plan.serve(Uplink{.users = uplink_users, .boldness = 2});
  plan.search(kReceive, {.sweeps = 2, .most_si_snr = kStrong, .scattered = 1}).polish({.steps = 6});
  plan.search(kTransmit, kOnce).search(kReceive, kOnce).polish({.steps = 6});
}

void try_each_peak_in_place(Planner& plan) {
  plan.round().serve(kWholeDownlink).serve(kWholeUplink).polish({.steps = 10});
  plan.round().serve(kWholeDownlink).serve(kOneUplinkUser).polish({.steps = 10});
  plan.round().serve(kQuietDownlink).serve(kLoudUplink).polish({.steps = 10});
}

void plan_moving_sum_rate(Planner& plan) {
  constexpr int kCyclesOnPorts = 3;
  plan.serves_both() ? first_effort_in_both_directions(plan) : first_effort_in_one_direction(plan);
  plan.gamble(kLuck);
  if (plan.setup().on_ports()) {
    for (int cycle = 0; cycle < kCyclesOnPorts; ++cycle) {
      restart_on_ports(plan, downlink_users_less(plan, 0), kEveryone);
      restart_on_ports(plan, downlink_users_less(plan, 0), plan.serves_both() ? 1 : kEveryone);
      restart_on_ports(plan, downlink_users_less(plan, 1), kEveryone);
    }
    try_each_peak_in_place(plan);
  }
  for (int unit = 0; unit < plan.setup().effort - 1; ++unit)
    kFurtherEfforts.at(unit % kFurtherEfforts.size())(plan.round());
}

void plan_held_sum_rate(Planner& plan) {
  try_each_peak_in_place(plan);
  if (!plan.setup().solves_beams_last()) return;
  // Antennas that were not placed for the users may do better to serve fewer.
  plan.gamble(kLuck);
  for (const int fewer : {1, 1, 2}) {
    if (const int users = plan.most_users(kTransmit) - fewer; users > 0) {
      plan.round().serve(Downlink{.users = users}).serve(Uplink{.boldness = 2});
      plan.polish({.steps = 12});
    }
  }
  plan.round().serve(kBoldUplink).polish({.steps = 12});
  plan.round().polish({.steps = 20});
}

// ---- Fair and robust goals. Their peaks differ in how loud each direction is, and are far below
// the power limits. There the polish cannot null what a search would ignore.

struct Opening {
  double most_si_snr;
  double boldness;
  int fewer_downlink_users = 0;
  int uplink_users = kEveryone;
};

template <std::size_t Count>
Planner& open_round(Planner& plan, const std::array<Opening, Count>& openings, int number) {
  const Opening& opening = openings.at(number % Count);
  const double scattered = number > 0 ? 1 : 0;
  plan.round().serve(Downlink{.users = downlink_users_less(plan, opening.fewer_downlink_users),
                              .most_si_snr = opening.most_si_snr});
  plan.search(kTransmit, {.sweeps = 2, .scattered = scattered});
  plan.serve(Uplink{.users = opening.uplink_users, .boldness = opening.boldness});
  return plan.search(kReceive, {.sweeps = 2, .most_si_snr = kAll, .scattered = scattered});
}

Planner& revisit(Planner& plan) {
  constexpr Search kOnce{.sweeps = 1, .most_si_snr = kAll};
  return plan.search(kTransmit, kOnce).search(kReceive, kOnce);
}

int further_restarts(const Planner& plan) { return plan.is_held() ? 0 : plan.setup().effort - 1; }

struct FairPlan {
  std::array<Opening, 6> openings;
  void (*settle)(Planner&, int steps);  // ends a round
};

constexpr FairPlan kForEveryUser{
    .openings = {{{.most_si_snr = 10, .boldness = 4},
                  {.most_si_snr = 30, .boldness = 1},
                  {.most_si_snr = 5, .boldness = 4},
                  {.most_si_snr = 20, .boldness = 4},
                  {.most_si_snr = 300, .boldness = 1},
                  {.most_si_snr = 2, .boldness = 10}}},
    .settle = [](Planner& plan, int steps) { plan.polish({.steps = steps}); }};

// The soft minimum sharpens. Balancing then ends it exactly, but only on a known channel.
constexpr FairPlan kForWeakestUser{
    .openings = {{{.most_si_snr = 3, .boldness = 4},
                  {.most_si_snr = 1, .boldness = 4},
                  {.most_si_snr = 10, .boldness = 4},
                  {.most_si_snr = 2, .boldness = 10},
                  {.most_si_snr = 30, .boldness = 1},
                  {.most_si_snr = 0.3, .boldness = 4}}},
    .settle = [](Planner& plan, int steps) {
      if (plan.goal().errors.exist()) {
        plan.polish({.steps = steps / 4, .stages = 5, .sharpness = 4});
      } else {
        plan.polish({.steps = steps / 3, .stages = 4, .sharpness = 4}).balance();
      }
    }};

// Several short polishes do better than a long one, since each takes up the receivers afresh.
void plan_fair(Planner& plan, const FairPlan& fair) {
  constexpr int kMovingRestarts = 4;
  constexpr int kStepsToSettle = 36;
  constexpr int kStepsToFinish = 60;
  const auto restart = [&](int number) {
    open_round(plan, fair.openings, number).polish({.steps = 8});
    revisit(plan).polish({.steps = 8});
    revisit(plan).polish({.steps = 6}).polish({.steps = 6}).polish({.steps = 6});
    fair.settle(plan, kStepsToSettle);
  };
  const int held_restarts = plan.serves_both() ? static_cast<int>(fair.openings.size()) : 1;
  const int restarts = plan.is_held() ? held_restarts : kMovingRestarts;
  for (int number = 0; number < restarts; ++number) restart(number);
  fair.settle(plan.round().polish({.steps = 6}), kStepsToFinish);
  for (int unit = 0; unit < further_restarts(plan); ++unit) restart(restarts + unit);
}

constexpr std::array<Opening, 8> kRobustOpenings{
    {{.most_si_snr = 300, .boldness = 4},
     {.most_si_snr = 30, .boldness = 10},
     {.most_si_snr = 1000, .boldness = 2, .uplink_users = 2},
     {.most_si_snr = 30, .boldness = 4, .fewer_downlink_users = 1},
     {.most_si_snr = 10, .boldness = 10, .fewer_downlink_users = 2},
     {.most_si_snr = 1, .boldness = kFullPower},
     {.most_si_snr = kUnlimited, .boldness = 1, .uplink_users = 1},
     {.most_si_snr = 100, .boldness = 20, .fewer_downlink_users = 1}}};

void plan_robust_sum_rate(Planner& plan) {
  constexpr int kMovingRestarts = 3;
  constexpr std::array kUplinkUsersInTurn{4, 2, 3};
  constexpr Search kAfresh{.sweeps = 3, .most_si_snr = kAll, .scattered = 1};
  const auto climb_twice = [&] { revisit(plan.polish({.steps = 10})).polish({.steps = 18}); };
  // With small errors, the trusting design is near the peak.
  plan.round().polish({.steps = 20});
  if (!plan.is_held() && plan.serves_both()) {
    plan.round().serve(Downlink{.most_si_snr = kLoud}).serve(kBoldUplink);
    plan.polish({.steps = 12}).polish({.steps = 18});
  }
  const int restarts = plan.is_held() ? static_cast<int>(kRobustOpenings.size()) : kMovingRestarts;
  for (int number = 0; number < restarts; ++number) {
    open_round(plan, kRobustOpenings, number);
    climb_twice();
    plan.gamble(kLuck);
  }
  revisit(plan.round()).polish({.steps = 12}).polish({.steps = 24});
  for (int unit = 0; unit < further_restarts(plan); ++unit) {
    open_round(plan, kRobustOpenings, restarts + unit);
    climb_twice();
    // One side starts afresh, against the other as it is.
    plan.round().search(kTransmit, kAfresh);
    climb_twice();
    const int users = kUplinkUsersInTurn.at(unit % kUplinkUsersInTurn.size());
    plan.round().serve(Uplink{.users = users, .boldness = 4}).search(kReceive, kAfresh);
    climb_twice();
  }
}

void plan_sum_rate(Planner& plan) {
  if (plan.goal().errors.exist()) return plan_robust_sum_rate(plan);
  plan.is_held() ? plan_held_sum_rate(plan) : plan_moving_sum_rate(plan);
}

}  // namespace

std::vector<Round> search_rounds(const SchemeSetup& setup, const kernels::Goal& goal, bool held) {
  Planner plan(setup, goal, held);
  switch (kernels::row_of(goal.objective).plan) {
    case kernels::SearchPlan::kSumRate: plan_sum_rate(plan); break;
    case kernels::SearchPlan::kEveryUser: plan_fair(plan, kForEveryUser); break;
    case kernels::SearchPlan::kWeakestUser: plan_fair(plan, kForWeakestUser); break;
  }
  return plan.take();
}

}  // namespace movant
