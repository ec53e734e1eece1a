// The sum rate has separate peaks, which differ in who is served.
#include "host/schemes/plans/sum_rate.hpp"

#include <cmath>

#include "host/schemes/plans/plans.hpp"

namespace movant::plans {
namespace {

void first_effort_in_one_direction(Planner& plan) {
  constexpr Search kThorough{.sweeps = 2, .restarts = 8};
  plan.round().serve(kWholeDownlink).explore(kTransmit, kThorough);
  plan.serve(kWholeUplink).explore(kReceive, kThorough).polish({.steps = 10});
  plan.round().search(kTransmit, {.sweeps = 2}).search(kReceive, {.sweeps = 3});
  plan.polish({.steps = 10});
  constexpr int kShakes = 3;
  for (int number = 0; number < kShakes; ++number) shake(plan, number).polish({.steps = 10});
  plan.round().polish({.steps = 16});
}

// Each of these is a round, but for its polish. The receive array usually comes second, and finds
// its place beside the self-interference that the transmit array has left it.
void start_afresh(Planner& plan, const Lineup& lineup) {
  plan.serve(lineup).explore(kTransmit, kAfresh).explore(kReceive, hearing(kSlight, kAfresh));
}
void start_with_the_uplink(Planner& plan, const Lineup& lineup) {
  plan.serve(lineup).explore(kReceive, kAfresh).explore(kTransmit, hearing(kSlight, kAfresh));
  plan.explore(kReceive, {.sweeps = 1, .most_si_snr = kSlight});
}
// The array that counts for more takes its best places, and the other makes the nulls.
void explore_further(Planner& plan) {
  const int first = plan.setup().heavy_uplink ? kReceive : kTransmit;
  plan.explore(first, {.sweeps = 1, .restarts = 6}).explore(1 - first, hearing(kSlight, kAfresh));
}
void keep_the_uplink(Planner& plan) {
  plan.explore(kTransmit, hearing(kLow, kAfresh));
  plan.explore(kReceive, {.sweeps = 1, .most_si_snr = kLow, .restarts = 1});
}
void keep_the_downlink(Planner& plan, const Lineup& lineup) {
  plan.serve(lineup).explore(kReceive, hearing(kSlight, kAfresh));
}
// Weak self-interference may be borne, where the forecast would null it.
void serve_everyone(Planner& plan) {
  constexpr Search kOnce{.sweeps = 1, .most_si_snr = kModerate};
  plan.serve(kWholeDownlink).explore(kTransmit, kAfresh);
  plan.serve(kBoldUplink).explore(kReceive, hearing(kLow, kAfresh));
  plan.explore(kTransmit, kOnce).explore(kReceive, kOnce);
}

constexpr auto kFurtherEfforts = std::to_array<void (*)(Planner&)>({
    explore_further,
    [](Planner& plan) { start_with_the_uplink(plan, kNearLikeliest); },
    serve_everyone,
    keep_the_uplink,
    [](Planner& plan) { start_afresh(plan, kNearRunnerUp); },
    explore_further,
    [](Planner& plan) { keep_the_downlink(plan, kNearLikeliest); },
    [](Planner& plan) { start_afresh(plan, {.luck = kLuck}); },
    keep_the_uplink,
    [](Planner& plan) { start_with_the_uplink(plan, kNearRunnerUp); },
    [](Planner& plan) { start_afresh(plan, {.rank = 2, .luck = 0.15}); },
});

// More choices come near the best where not all users can be served, where they differ in weight,
// or where an array is large.
bool has_many_choices(const Planner& plan) {
  constexpr int kMostFewAntennas = 4;
  const kernels::Shape& shape = plan.setup().shape;
  return shape.users[kTransmit] > shape.antennas[kTransmit] ||
         shape.users[kReceive] > shape.antennas[kReceive] || !plan.setup().equal_weights ||
         kernels::larger_of(shape.antennas) > kMostFewAntennas;
}

void first_effort_in_both_directions(Planner& plan) {
  const auto restart = [&](const Lineup& lineup, int restarts) {
    const Search afresh{.sweeps = 2, .scattered = 1, .restarts = restarts};
    plan.rough_round().serve(lineup).explore(kTransmit, afresh);
    plan.explore(kReceive, hearing(kSlight, afresh)).follow(kFromSlight);
  };
  plan.rough_round().serve(kLikeliest).explore(kTransmit, {.sweeps = 2, .restarts = 3});
  plan.explore(kReceive, {.sweeps = 2, .most_si_snr = kFaint, .restarts = 2});
  plan.follow({.first_si_snr = kFaint});
  restart(kRunnerUp, 1);
  restart(kLikeliest, 2);
  constexpr int kRoundsForManyChoices = 3;
  for (int i = 0; i < kRoundsForManyChoices && has_many_choices(plan); ++i) {
    search_further(plan.rough_round(), i);
    plan.follow(kFromSlight);
  }
  plan.round().follow(kToTheTop);
}

// With no polish to move the antennas, ports have many more local peaks.
void restart_on_ports(Planner& plan, int downlink_users, int uplink_users, double scattered = 1) {
  plan.round().serve(Downlink{.users = downlink_users});
  plan.search(kTransmit, {.sweeps = 2, .scattered = scattered, .restarts = 2});
  plan.serve(Uplink{.users = uplink_users, .boldness = 2});
  plan.search(kReceive, hearing(kAll, kAfresh)).polish({.steps = 6});
  revisit(plan).polish({.steps = 6});
}

void try_each_peak_in_place(Planner& plan) {
  plan.round().serve(kWholeDownlink).serve(kWholeUplink).polish({.steps = 10});
  plan.round().serve(kWholeDownlink).serve(kOneUplinkUser).polish({.steps = 10});
  plan.round().serve(kQuietDownlink).serve(kLoudUplink).polish({.steps = 10});
}

void plan_held_sum_rate(Planner& plan) {
  try_each_peak_in_place(plan);
  if (!plan.setup().solves_beams_last() && !plan.setup().cramped) return;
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

// Other fades serve other uplink users, so a layout with room for several does best over them all.
void make_room_for_other_fades(Planner& plan) {
  constexpr int kRestarts = 10;
  for (int number = 0; number < kRestarts; ++number) {
    fill_the_downlink(plan.rough_round(), number % 3 < 2 ? 0.5 : 0.75, kAfresh);
    plan.follow(kFromSlight);
  }
  plan.round().follow(kToTheTop);
}

void plan_moving_sum_rate(Planner& plan) {
  constexpr int kCyclesOnPorts = 3;
  plan.serves_both() ? first_effort_in_both_directions(plan) : first_effort_in_one_direction(plan);
  hold_if_cramped(plan, [&] { plan_held_sum_rate(plan); });
  plan.gamble(kLuck);
  if (plan.setup().for_statistics && plan.attempt() == 0 && plan.serves_both() && plan.can_follow())
    make_room_for_other_fades(plan);
  if (plan.setup().on_ports()) {
    for (int cycle = 0; cycle < kCyclesOnPorts; ++cycle) {
      restart_on_ports(plan, downlink_users_less(plan, 0), kEveryone);
      restart_on_ports(plan, downlink_users_less(plan, 0), plan.serves_both() ? 1 : kEveryone);
      restart_on_ports(plan, downlink_users_less(plan, 1), kEveryone);
      restart_on_ports(plan, downlink_users_less(plan, 0), plan.serves_both() ? 2 : kEveryone, 0);
    }
    try_each_peak_in_place(plan);
  }
  for (int unit = 0; unit < plan.effort() - 1; ++unit) {
    if (plan.setup().on_ports() && unit % 2 == 0) {
      restart_on_ports(plan, downlink_users_less(plan, 0), unit % 4 == 0 ? kEveryone : 1);
      continue;
    }
    const int turn = plan.setup().on_ports() ? unit / 2 : unit;
    search_further(plan.round(), turn);
    plan.follow(kFromSlight).follow(kToTheTop);
    shake(plan, turn, kSlight).follow(kFromSlight).follow(kToTheTop);
  }
}

}  // namespace

void fill_the_downlink(Planner& plan, double share, const Search& how) {
  const int users = static_cast<int>(std::ceil(share * plan.setup().shape.antennas[kReceive]));
  plan.serve(kWholeDownlink).explore(kTransmit, how);
  plan.serve(Uplink{.users = users, .boldness = 2}).explore(kReceive, hearing(kSlight, how));
}

void search_further(Planner& plan, int turn) {
  kFurtherEfforts.at(turn % kFurtherEfforts.size())(plan);
}

void plan_sum_rate(Planner& plan) {
  plan.is_held() ? plan_held_sum_rate(plan) : plan_moving_sum_rate(plan);
}

}  // namespace movant::plans
