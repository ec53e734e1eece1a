// `proportional` and `max-min`.
#include "host/schemes/plans/moves.hpp"
#include "host/schemes/plans/plans.hpp"

namespace movant::plans {
namespace {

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
  for (int unit = 1; unit < plan.effort(); ++unit) spend(3, 4);
}

void plan_fair(Planner& plan, const FairPlan& fair) {
  plan.is_held() ? plan_held_fair(plan, fair) : plan_moving_fair(plan, fair);
}

}  // namespace

void plan_for_every_user(Planner& plan) { plan_fair(plan, kForEveryUser); }
void plan_for_weakest_user(Planner& plan) { plan_fair(plan, kForWeakestUser); }

}  // namespace movant::plans
