// Every plan, with all the numbers that tune it. planner.hpp explains their fields.
#include "host/schemes/search_plans.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace movant {
namespace {

using kernels::kReceive;
using kernels::kTransmit;

// Levels of self-interference, over the noise.
constexpr double kFaint = 1;
constexpr double kSlight = 3;
constexpr double kLow = 10;
constexpr double kModerate = 30;
constexpr double kHigh = 100;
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

// A stand-in whose downlink is as loud as lets the distortion at the receiver be `level` times the
// noise. The nulls leave about a hundredth of the transmitter's.
Planner& stand_in_round(Planner& plan, double level) {
  const kernels::Distortion& distortion = plan.goal().errors.distortion;
  return plan.stand_in_round(
      std::min(level / (distortion.receive + distortion.transmit / 100), kUnlimited));
}

constexpr double kUsualLevel = 3;

// ---- The sum rate. It has separate peaks, which differ in who is served.

constexpr Lineup kLikeliest{};
constexpr Lineup kRunnerUp{.rank = 1};
constexpr Lineup kNearLikeliest{.luck = 0.15};
constexpr Lineup kNearRunnerUp{.rank = 1, .luck = 0.15};
constexpr Search kAfresh{.sweeps = 2, .scattered = 1, .restarts = 3};
constexpr Follow kFromSlight{.first_si_snr = kSlight};
constexpr Follow kToTheTop{.first_si_snr = kUnlimited, .least_gain = 2e-4};

constexpr Search hearing(double most_si_snr, Search search) {
  search.most_si_snr = most_si_snr;
  return search;
}

Planner& revisit(Planner& plan, double most_si_snr = kAll) {
  const Search once{.sweeps = 1, .most_si_snr = most_si_snr};
  return plan.search(kTransmit, once).search(kReceive, once);
}

// Sends a quarter of one array somewhere else, and lets both arrays answer.
Planner& shake_within_round(Planner& plan, int number, double most_si_snr) {
  const int side = plan.serves_both()               ? number % 2
                   : plan.setup().serves(kTransmit) ? kTransmit
                                                    : kReceive;
  plan.search(side, {.sweeps = 1, .most_si_snr = most_si_snr, .scattered = 0.25});
  return plan.search(1 - side, {.sweeps = 1, .most_si_snr = most_si_snr});
}

Planner& shake(Planner& plan, int number, double most_si_snr = kAll) {
  return shake_within_round(plan.round(), number, most_si_snr);
}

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

// Every downlink user, and uplink users for `share` of the receive antennas.
void fill_the_downlink(Planner& plan, double share, const Search& how) {
  const int users = static_cast<int>(std::ceil(share * plan.setup().shape.antennas[kReceive]));
  plan.serve(kWholeDownlink).explore(kTransmit, how);
  plan.serve(Uplink{.users = users, .boldness = 2}).explore(kReceive, hearing(kSlight, how));
}

// The units of effort above 1 take these in turn.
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
    kFurtherEfforts.at(i)(plan.rough_round());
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

// Antennas that can hardly move are like a fixed array, and so get its rounds too.
template <class HeldPlan>
void hold_if_cramped(Planner& plan, const HeldPlan& plan_held) {
  if (!plan.setup().cramped) return;
  plan.hold(true);
  plan_held();
  plan.hold(false);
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
  for (int unit = 0; unit < plan.setup().effort - 1; ++unit) {
    if (plan.setup().on_ports() && unit % 2 == 0) {
      restart_on_ports(plan, downlink_users_less(plan, 0), unit % 4 == 0 ? kEveryone : 1);
      continue;
    }
    const int turn = plan.setup().on_ports() ? unit / 2 : unit;
    kFurtherEfforts.at(turn % kFurtherEfforts.size())(plan.round());
    plan.follow(kFromSlight).follow(kToTheTop);
    shake(plan, turn, kSlight).follow(kFromSlight).follow(kToTheTop);
  }
}

// ---- Fair and robust goals. Their peaks differ in how loud each direction is. Most are far below
// the power limits, where the polish cannot null what a search would ignore.

struct Opening {
  double most_si_snr;
  double boldness;
  int fewer_downlink_users = 0;
  int uplink_users = kEveryone;
};

template <std::size_t Count>
Planner& open_round(Planner& plan, const std::array<Opening, Count>& openings, int number) {
  const Opening& opening = openings.at(number % Count);
  plan.round().serve(Downlink{.users = downlink_users_less(plan, opening.fewer_downlink_users),
                              .most_si_snr = opening.most_si_snr});
  plan.search(kTransmit, {.sweeps = 2, .scattered = 1});
  plan.serve(Uplink{.users = opening.uplink_users, .boldness = opening.boldness});
  return plan.search(kReceive, {.sweeps = 2, .most_si_snr = kAll, .scattered = 1});
}

// Where the antennas move, the search makes many cheap starts and then shakes the best, since fair
// designs have very many peaks and the high ones are rare.
struct FairMoves {
  int starts;
  int shakes;
  std::array<double, 2> powers;  // of the starts in turn, as the self-interference that they cause
  double start_si_snr;           // that the searches of a start hear
  double shake_si_snr;
  int quiet_revisits;  // after a quiet layout
  void (*climb)(Planner&);
  Planner& (*open)(Planner&) = [](Planner& plan) -> Planner& { return plan.round(); };
};

struct FairPlan {
  std::array<Opening, 6> held_openings;
  void (*settle)(Planner&, int steps);  // ends a round
  FairMoves (*moves)(const Planner&);
};

Planner& climb_and_revisit(Planner& plan) {
  return revisit(plan.polish({.steps = 10, .sharpness = 4}));
}

// The best designs null most of the self-interference, and keep the downlink at full power.
constexpr FairMoves kFollowingNulls{
    .starts = 14,
    .shakes = 14,
    .powers = {kUnlimited, kHigh},
    .start_si_snr = kModerate,
    .shake_si_snr = kHigh,
    .quiet_revisits = 1,
    .climb = [](Planner& plan) {
      plan.follow({.first_si_snr = kHigh, .growth = 1.5, .least_gain = 3e-3});
    }};
constexpr FairMoves kFollowingOnStandIns = [] {
  FairMoves moves = kFollowingNulls;
  moves.open = [](Planner& plan) -> Planner& { return stand_in_round(plan, 0.3); };
  moves.climb = [](Planner& plan) {
    kFollowingNulls.climb(plan);
    plan.leave_stand_in().polish({.steps = 20});
  };
  return moves;
}();
constexpr FairMoves kBearingLeakage{
    .starts = 10,
    .shakes = 12,
    .powers = {kLow, kModerate},
    .start_si_snr = kAll,
    .shake_si_snr = kAll,
    .quiet_revisits = 2,
    .climb = [](Planner& plan) { climb_and_revisit(plan).polish({.steps = 40}); }};
constexpr FairMoves kLevellingRates{.starts = 10,
                                    .shakes = 12,
                                    .powers = {kLow, kLow},
                                    .start_si_snr = kAll,
                                    .shake_si_snr = kAll,
                                    .quiet_revisits = 2,
                                    .climb = [](Planner& plan) {
                                      climb_and_revisit(plan).polish({.steps = 20, .sharpness = 4});
                                      if (!plan.goal().errors.exist()) plan.balance();
                                    }};

constexpr FairPlan kForEveryUser{
    .held_openings = {{{.most_si_snr = 10, .boldness = 4},
                       {.most_si_snr = 30, .boldness = 1},
                       {.most_si_snr = 5, .boldness = 4},
                       {.most_si_snr = 20, .boldness = 4},
                       {.most_si_snr = 300, .boldness = 1},
                       {.most_si_snr = 2, .boldness = 10}}},
    .settle = [](Planner& plan, int steps) { plan.polish({.steps = steps}); },
    .moves =
        [](const Planner& plan) {
          if (plan.can_stand_in() && !plan.goal().errors.in_channel()) return kFollowingOnStandIns;
          return plan.can_follow() ? kFollowingNulls : kBearingLeakage;
        }};

// The soft minimum sharpens. Balancing then ends it exactly, but only on a known channel.
constexpr FairPlan kForWeakestUser{
    .held_openings = {{{.most_si_snr = 3, .boldness = 4},
                       {.most_si_snr = 1, .boldness = 4},
                       {.most_si_snr = 10, .boldness = 4},
                       {.most_si_snr = 2, .boldness = 10},
                       {.most_si_snr = 30, .boldness = 1},
                       {.most_si_snr = 0.3, .boldness = 4}}},
    .settle =
        [](Planner& plan, int steps) {
          if (plan.goal().errors.exist()) {
            plan.polish({.steps = steps / 4, .stages = 5, .sharpness = 4});
          } else {
            plan.polish({.steps = steps / 3, .stages = 4, .sharpness = 4}).balance();
          }
        },
    .moves = [](const Planner& /*plan*/) { return kLevellingRates; }};

constexpr int kStepsToFinish = 60;

// Several short polishes come first, since each takes up the receivers afresh.
void plan_held_fair(Planner& plan, const FairPlan& fair) {
  constexpr int kStepsToSettle = 36;
  const int restarts = plan.serves_both() ? static_cast<int>(fair.held_openings.size()) : 1;
  for (int number = 0; number < restarts; ++number) {
    open_round(plan, fair.held_openings, number);
    for (const int steps : {8, 8, 6, 6, 6}) plan.polish({.steps = steps});
    fair.settle(plan, kStepsToSettle);
  }
  fair.settle(plan.round().polish({.steps = 6}), kStepsToFinish);
}

// Three starts in four are from a quiet layout.
void start_fair(Planner& plan, const FairMoves& moves, int number) {
  const Downlink downlink{.most_si_snr = moves.powers.at(number % 2)};
  if (plan.serves_both() && number % 4 < 3) {
    moves.open(plan).quieten(4).serve(downlink).serve(kBoldUplink);
    for (int i = 0; i < moves.quiet_revisits; ++i) revisit(plan, moves.start_si_snr);
  } else {
    moves.open(plan)
        .serve(downlink)
        .explore(kTransmit, {.sweeps = 1, .scattered = 1})
        .serve(kBoldUplink);
    plan.search(kReceive, {.sweeps = 1, .most_si_snr = moves.start_si_snr, .scattered = 1});
    revisit(plan, moves.start_si_snr);
  }
  moves.climb(plan);
}

void plan_moving_fair(Planner& plan, const FairPlan& fair) {
  const FairMoves moves = fair.moves(plan);
  int starts = 0;
  int shakes = 0;
  const auto spend = [&](int more_starts, int more_shakes) {
    for (int i = 0; i < more_starts; ++i) start_fair(plan, moves, starts++);
    for (int i = 0; i < more_shakes; ++i)
      moves.climb(shake_within_round(moves.open(plan), shakes++, moves.shake_si_snr));
    fair.settle(plan.round().polish({.steps = 10}), kStepsToFinish);
  };
  // A trusting design at a high limit has a good layout, and far too much power for real radios.
  if (plan.goal().errors.distortion.exists()) {
    plan.round().serve(Downlink{.most_si_snr = moves.powers.back()}).serve(kBoldUplink);
    plan.polish({.steps = 20}).polish({.steps = 20});
  }
  spend(moves.starts, moves.shakes);
  hold_if_cramped(plan, [&] { plan_held_fair(plan, fair); });
  for (int unit = 1; unit < plan.setup().effort; ++unit) spend(3, 4);
}

void plan_fair(Planner& plan, const FairPlan& fair) {
  plan.is_held() ? plan_held_fair(plan, fair) : plan_moving_fair(plan, fair);
}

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

void plan_robust_sum_rate(Planner& plan) {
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
  for (int unit = 0; unit < plan.setup().effort - 1; ++unit) {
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
  hold_if_cramped(plan, [&] { plan_robust_sum_rate(plan); });
  for (int unit = 0; unit < plan.setup().effort - 1; ++unit) {
    kFurtherEfforts.at(unit % kFurtherEfforts.size())(
        stand_in_round(plan, unit % 3 == 1 ? 1 : kUsualLevel));
    leave_stand_in(plan, 24);
    explore_on_stand_in(plan, 24);
    shake_on_stand_in(plan, unit, 24);
    bear_the_leakage(unit);
    shake(plan, unit).polish({.steps = 20});
    if (unit % 4 == 0) finish();
  }
}

void plan_sum_rate(Planner& plan) {
  if (plan.can_stand_in() && !plan.goal().errors.in_channel()) return plan_distorted_sum_rate(plan);
  if (plan.can_stand_in()) {
    plan.round().polish({.steps = 20});
    start_on_stand_ins(plan);
    plan.gamble(0);
  }
  if (plan.goal().errors.exist()) return plan_robust_sum_rate(plan);
  plan.is_held() ? plan_held_sum_rate(plan) : plan_moving_sum_rate(plan);
}

}  // namespace

std::vector<Round> search_rounds(const SchemeSetup& setup, const kernels::Goal& goal, bool held,
                                 int attempt) {
  Planner plan(setup, goal, held, attempt);
  switch (kernels::row_of(goal.objective).plan) {
    case kernels::SearchPlan::kSumRate: plan_sum_rate(plan); break;
    case kernels::SearchPlan::kEveryUser: plan_fair(plan, kForEveryUser); break;
    case kernels::SearchPlan::kWeakestUser: plan_fair(plan, kForWeakestUser); break;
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
