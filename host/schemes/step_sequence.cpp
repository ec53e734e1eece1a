#include "host/schemes/step_sequence.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "host/schemes/placement_steps.hpp"
#include "host/schemes/search_plans.hpp"

namespace movant {
namespace {

// The objective, for a solver that trusts its channel.
kernels::Goal trusting(const SchemeSetup& setup) { return {setup.goal.objective}; }

// The goal of a refit, which has only the distortion left to allow for.
kernels::Goal on_known_channel(const SchemeSetup& setup) {
  return {setup.goal.objective, {.distortion = setup.goal.errors.distortion}};
}

class StepSequence {
 public:
  StepSequence(kernels::Engine& engine, const kernels::Plan& plan, const SchemeSetup& setup)
      : engine_(engine),
        plan_(plan),
        setup_(setup),
        seen_(plan.record.estimate),
        users_held_(setup.users_given) {}

  void run() {
    const bool places_first = setup_.row->places_first();
    engine_.run(kernels::AssignRealization{});
    if (!plan_.given) engine_.run(kernels::DrawChannel{setup_.directions});
    if (!plan_.given && setup_.shape.users_move)
      engine_.run(kernels::DrawUserDirections{setup_.directions});
    if (setup_.for_statistics) engine_.run(setup_.statistics_step(plan_.given));
    engine_.run(kernels::PoseProblem{
        !setup_.row->has_fixed_array(), places_first ? setup_.ports[0] : kernels::Ports{},
        setup_.iteration.uplink_silent, setup_.time_share, setup_.given_is_estimate});
    if (setup_.shape.users_move) engine_.run(kernels::PlaceUsers{setup_.users_given});
    if (setup_.tight_bound) prove_bound();
    on_ports_ = places_first && setup_.on_ports();
    if (on_ports_) move_to_ports(true);
    if (setup_.whole_designs) {
      engine_.run(kernels::TakeGivenDesign{});
      score_and_publish(Receivers::kKept);
    } else if (setup_.for_statistics) {
      design_for_statistics();
    } else {
      design();
    }
    if (!setup_.refit) return;
    seen_ = plan_.record.truth;
    users_held_ = true;
    load(true);
    solve_beams(false);
    make_robust(on_known_channel(setup_), true);
  }

 private:
  // Under distortion, a design that has ignored it gets receivers that know of it.
  enum class Receivers { kKept, kAdapted };

  [[nodiscard]] bool is_placing() const {
    return setup_.for_statistics && seen_ == plan_.record.fade;
  }
  [[nodiscard]] bool traced() const { return plan_.trace_offset > 0 && !is_placing(); }

  void prove_bound() {
    engine_.run(
        kernels::LoadState{.problem = plan_.record.truth, .from_candidate = false, .fair = false});
    engine_.run(setup_.bound_step());
    engine_.run(kernels::TakeBound{setup_.time_share});
  }

  void design() {
    load(false);
    if (setup_.row->places_first()) {
      choose_layouts(engine_, setup_);
      solve_beams(true);
    } else if (setup_.searches_region()) {
      search_region();
      if (!setup_.solves_again) return;
      load(true);
      solve_beams(false);
    } else {
      move();
      if (setup_.on_ports() || setup_.solves_again) {
        load(true);
        solve_beams(false);
      }
    }
    make_robust(setup_.goal, true);
  }

  // Nothing is published of the placing, whose beams are for another fade.
  void design_for_statistics() {
    seen_ = plan_.record.fade;
    if (setup_.searches_region()) {
      search_over_fades();
    } else {
      engine_.run(kernels::DrawFade{});
      load(false);
      setup_.row->places_first() ? choose_bare_layouts() : move();
    }
    seen_ = plan_.record.estimate;
    load(true, true);
    solve_beams(true);
    make_robust(setup_.goal, true);
  }

  void choose_bare_layouts() {
    choose_layouts(engine_, setup_);
    begin(false);
    harvest({.count_as_one = true});
  }

  // A whole search on each of several fades. The layout that does best over many others is kept.
  void search_over_fades() {
    for (const kernels::Fade& fade : searched_fades()) {
      engine_.run(kernels::DrawFade{fade});
      load(searches_ > 0);
      search_region();
      engine_.run(kernels::LoadState{plan_.record.statistics, true, setup_.goal.is_fair()});
      engine_.run(judging_step(setup_));
      engine_.run(kernels::KeepLayout{searches_++ == 0});
    }
  }

  [[nodiscard]] kernels::IterationSettings without_movement() const {
    kernels::IterationSettings settings = setup_.iteration;
    settings.movement = kernels::kNoMovement;
    if (setup_.solves_again) settings.beamforming = kernels::Beamforming::kFractional;
    return settings;
  }

  // Where in a record that problem is, for the users at the candidate's positions or the start's.
  // It holds until the next call.
  [[nodiscard]] int at_users(int problem, bool of_candidate = true) {
    if (!setup_.shape.users_move) return problem;
    engine_.run(
        kernels::FoldUsers{problem, of_candidate ? plan_.record.candidate : plan_.record.start});
    return plan_.record.folded;
  }

  void load(bool from_candidate, bool counts_afresh = false) {
    engine_.run(kernels::LoadState{at_users(seen_, from_candidate), from_candidate,
                                   setup_.goal.is_fair(), counts_afresh});
    if (setup_.meets_targets()) engine_.run(kernels::WeighByTargets{});
  }

  void begin(bool opens_trace) {
    engine_.run(
        kernels::BeginSolve{setup_.first_beams, setup_.iteration.uplink_silent ? 0.0 : 1.0});
    if (opens_trace && traced()) publish();
  }

  void move_to_ports(bool at_start) {
    engine_.run(kernels::MoveToPorts{{setup_.ports[0], setup_.ports[1]}, at_start});
  }

  // The solver's ports and least powers are rounded to its precision, and the candidate's are
  // exact.
  void harvest(const kernels::HarvestDesign& step) {
    engine_.run(step);
    if (on_ports_) move_to_ports(false);
    if (setup_.meets_targets()) engine_.run(kernels::SettlePowers{at_users(seen_)});
  }

  void score_targets() {
    if (setup_.shape.has_targets)
      engine_.run(
          kernels::ScoreTargets{setup_.time_share, setup_.target_slack, setup_.meets_targets()});
  }

  [[nodiscard]] kernels::ScoreCandidate score_on(int problem) {
    return {at_users(problem), setup_.time_share, setup_.goal.objective};
  }

  void score_and_publish(Receivers receivers = Receivers::kAdapted) {
    if (is_placing()) return;
    const int truth = plan_.record.truth;
    const bool adapts = receivers == Receivers::kAdapted;
    if (setup_.distortion.exists()) {
      if (adapts) engine_.run(kernels::ScoreDistorted{score_on(seen_), setup_.distortion, true});
      if (!adapts || seen_ != truth)
        engine_.run(kernels::ScoreDistorted{score_on(truth), setup_.distortion, false});
    } else {
      engine_.run(score_on(truth));
    }
    score_targets();
    engine_.run(kernels::PublishResult{});
  }

  void publish() {
    harvest({.count_as_one = false});
    score_and_publish();
  }

  void finish_iterations(const kernels::IterationSettings& settings) {
    if (settings.max_iterations > 0) engine_.converge(settings);
  }

  void converge(const kernels::IterationSettings& settings) {
    if (traced() && settings.max_iterations > 0) {
      while (engine_.iterate(settings)) publish();
    } else {
      finish_iterations(settings);
    }
    publish();
  }

  // On the channel that the solver sees.
  void appraise(const kernels::Goal& goal) {
    if (goal.errors.in_channel())
      return engine_.run(kernels::ScoreExpected{at_users(seen_), goal, setup_.time_share});
    if (goal.errors.exist())
      return engine_.run(kernels::ScoreDistorted{score_on(seen_), goal.errors.distortion, true});
    engine_.run(score_on(seen_));
    if (setup_.meets_targets()) score_targets();
  }

  // It is loaded before and after, and counts as no iteration.
  void start_on_stand_in(const Round& round, const kernels::Goal& goal) {
    const kernels::StandIn stand_in{at_users(seen_), goal.errors.distortion, round.stand_in_si_snr};
    engine_.run(kernels::LoadStandIn{stand_in});
    for (const kernels::SolverStep& step : round.stand_in_steps) engine_.run(step);
    harvest({.count_as_one = true, .counts = false});
    engine_.run(kernels::LeaveStandIn{stand_in});
    load(true);
  }

  // It counts as one iteration, unless it is a retry. It starts from the best design so far, and is
  // kept only if it does better, so more rounds never give less.
  void take_round(const Round& round, const kernels::Goal& goal) {
    load(true);
    if (!round.stand_in_steps.empty()) start_on_stand_in(round, goal);
    for (const kernels::SolverStep& step : round.steps) engine_.run(step);
    if (round.iterates) finish_iterations(without_movement());
    harvest({.count_as_one = true, .settled = !round.iterates, .counts = !is_retry(round)});
    appraise(goal);
    engine_.run(kernels::KeepBest{false, is_retry(round)});
  }

  // A retry changes only the marked realizations, so the others can skip it.
  void retry(std::span<const Round> rounds, const kernels::Goal& goal) {
    engine_.run(kernels::MarkNearMisses{rounds.front().near_miss});
    if (!engine_.any_running()) return;
    engine_.spare_finished(true);
    for (const Round& round : rounds) take_round(round, goal);
    engine_.spare_finished(false);
  }

  void improve(const kernels::Goal& goal, bool held) {
    const std::vector<Round> rounds =
        search_rounds(setup_, goal, {held, users_held_}, is_placing() ? searches_ : 0);
    for (auto next = rounds.begin(); next != rounds.end();) {
      if (is_retry(*next)) {
        const auto end = std::find_if_not(next, rounds.end(), is_retry);
        retry({std::exchange(next, end), end}, goal);
      } else {
        take_round(*next++, goal);
      }
      const bool last = next == rounds.end();
      if (last && goal.errors.in_channel()) appraise(goal);  // for the expected rate of the best
      if (last || traced())
        score_and_publish(goal.errors.exist() ? Receivers::kKept : Receivers::kAdapted);
    }
  }

  // The first round is the paper's algorithm.
  void search(const kernels::IterationSettings& settings, bool held) {
    finish_iterations(settings);
    harvest({.count_as_one = true});
    appraise(trusting(setup_));
    engine_.run(kernels::KeepBest{true});
    if (traced()) score_and_publish();
    improve(trusting(setup_), held);
  }

  // At the positions in the state.
  void solve_beams(bool opens_trace) {
    switch (setup_.beams) {
      case Beams::kAuto:
      case Beams::kFp: begin(opens_trace); return converge(without_movement());
      case Beams::kBest: begin(opens_trace); return search(without_movement(), true);
      case Beams::kZf:
      case Beams::kRzf:
      case Beams::kMrt:
      case Beams::kControlled:
        engine_.run(kernels::TakeClosedForm{setup_.closed_form()});
        return publish();
    }
  }

  // The antennas move freely, and go to any ports at the end.
  void move() {
    begin(true);
    converge(setup_.iteration);
    on_ports_ = setup_.on_ports();
    if (on_ports_) move_to_ports(false);
  }

  void search_region() {
    begin(!setup_.on_ports());
    if (setup_.on_ports()) {
      finish_iterations(setup_.iteration);
      on_ports_ = true;
      harvest({.count_as_one = true});
      load(true, true);
      begin(true);
    }
    search(setup_.on_ports() ? without_movement() : setup_.iteration, false);
    make_robust(setup_.goal, false);
  }

  // The trusting design is the one to beat.
  void make_robust(const kernels::Goal& goal, bool held) {
    if (!goal.errors.exist()) return;
    appraise(goal);
    engine_.run(kernels::KeepBest{true});
    improve(goal, held);
  }

  kernels::Engine& engine_;
  const kernels::Plan& plan_;
  const SchemeSetup& setup_;
  int seen_;               // where in a record the channel is that the solver now sees
  bool users_held_;        // by now
  bool on_ports_ = false;  // by now
  int searches_ = 0;       // of other fades, so far
};

}  // namespace

void solve_batch(kernels::Engine& engine, const kernels::Plan& plan, const SchemeSetup& setup) {
  StepSequence(engine, plan, setup).run();
}

int most_iterations(const SchemeSetup& setup) {
  const auto rounds = [&](const kernels::Goal& goal, bool held) {
    return static_cast<int>(search_rounds(setup, goal, {held, false}).size());
  };
  const auto search = [&](bool held) { return 1 + rounds(trusting(setup), held); };
  const auto robust_for = [&](const kernels::Goal& goal, bool held) {
    return goal.errors.exist() ? rounds(goal, held) : 0;
  };
  const auto robust = [&](bool held) { return robust_for(setup.goal, held); };
  const int beams = setup.beams == Beams::kBest ? search(true) : setup.iteration.max_iterations;
  const int refit = setup.refit ? beams + robust_for(on_known_channel(setup), true) : 0;
  if (setup.row->places_first() || setup.for_statistics) return beams + robust(true) + refit;
  if (setup.searches_region())
    return search(false) + robust(false) + (setup.solves_again ? beams + robust(true) : 0) + refit;
  return setup.iteration.max_iterations + (setup.on_ports() || setup.solves_again ? beams : 0) +
         robust(true) + refit;
}

}  // namespace movant
