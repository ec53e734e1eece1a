#include "host/schemes/step_sequence.hpp"

#include "host/schemes/placement_steps.hpp"
#include "host/schemes/search_plans.hpp"

namespace movant {
namespace {

// The objective, for a solver that trusts its channel.
kernels::Goal trusting(const SchemeSetup& setup) { return {setup.goal.objective}; }

class StepSequence {
 public:
  StepSequence(kernels::Engine& engine, const kernels::Plan& plan, const SchemeSetup& setup)
      : engine_(engine), plan_(plan), setup_(setup) {}

  void run() {
    const bool places_first = setup_.row->places_first();
    engine_.run(kernels::AssignRealization{});
    if (!plan_.given) engine_.run(kernels::DrawChannel{setup_.directions});
    engine_.run(kernels::PoseProblem{
        !setup_.row->has_fixed_array(), places_first ? setup_.ports[0] : kernels::Ports{},
        setup_.iteration.uplink_silent, setup_.time_share, setup_.given_is_estimate});
    if (setup_.tight_bound) prove_bound();
    on_ports_ = places_first && setup_.on_ports();
    if (on_ports_) move_to_ports(true);
    if (setup_.whole_designs) {
      engine_.run(kernels::TakeGivenDesign{});
      score_and_publish();
    } else {
      design();
    }
    if (!setup_.refit) return;
    true_channel_ = true;
    load(true);
    solve_beams(false);
  }

 private:
  [[nodiscard]] bool traced() const { return plan_.trace_offset > 0; }

  void prove_bound() {
    engine_.run(kernels::LoadState{.true_channel = true, .from_candidate = false, .fair = false});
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
      make_robust(false);
      if (!setup_.solves_again) return;
      load(true);
      solve_beams(false);
    } else {
      move_and_solve();
    }
    make_robust(true);
  }

  [[nodiscard]] kernels::IterationSettings without_movement() const {
    kernels::IterationSettings settings = setup_.iteration;
    settings.movement = kernels::kNoMovement;
    if (setup_.solves_again) settings.beamforming = kernels::Beamforming::kFractional;
    return settings;
  }

  void load(bool from_candidate, bool counts_afresh = false) {
    engine_.run(
        kernels::LoadState{true_channel_, from_candidate, setup_.goal.is_fair(), counts_afresh});
  }

  void begin(bool opens_trace) {
    engine_.run(
        kernels::BeginSolve{setup_.first_beams, setup_.iteration.uplink_silent ? 0.0 : 1.0});
    if (opens_trace && traced()) publish();
  }

  void move_to_ports(bool at_start) {
    engine_.run(kernels::MoveToPorts{{setup_.ports[0], setup_.ports[1]}, at_start});
  }

  // The solver's ports are rounded to its precision, and the candidate's are exact.
  void harvest(const kernels::HarvestDesign& step) {
    engine_.run(step);
    if (on_ports_) move_to_ports(false);
  }

  void score_and_publish() {
    engine_.run(kernels::ScoreCandidate{false, setup_.time_share, setup_.goal.objective});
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
    if (goal.errors.exist()) return engine_.run(kernels::ScoreExpected{goal, setup_.time_share});
    engine_.run(kernels::ScoreCandidate{setup_.estimated && !true_channel_, setup_.time_share,
                                        goal.objective});
  }

  // Each round counts as one iteration. It starts from the best design so far, and is kept only if
  // it does better, so more rounds never give less.
  void improve(const kernels::Goal& goal, bool held) {
    const std::vector<Round> rounds = search_rounds(setup_, goal, held);
    for (const Round& round : rounds) {
      load(true);
      for (const kernels::SolverStep& step : round.steps) engine_.run(step);
      if (round.iterates) finish_iterations(without_movement());
      harvest({.count_as_one = true, .settled = !round.iterates});
      appraise(goal);
      engine_.run(kernels::KeepBest{false});
      const bool last = &round == &rounds.back();
      if (last && goal.errors.exist()) appraise(goal);  // for the expected rate of the best
      if (last || traced()) score_and_publish();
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
  void move_and_solve() {
    begin(true);
    converge(setup_.iteration);
    if (!setup_.on_ports() && !setup_.solves_again) return;
    on_ports_ = setup_.on_ports();
    if (on_ports_) move_to_ports(false);
    load(true);
    solve_beams(false);
  }

  void search_region() {
    begin(!setup_.on_ports());
    if (!setup_.on_ports()) return search(setup_.iteration, false);
    finish_iterations(setup_.iteration);
    on_ports_ = true;
    harvest({.count_as_one = true});
    load(true, true);
    begin(true);
    search(without_movement(), false);
  }

  // The trusting design is the one to beat.
  void make_robust(bool held) {
    if (!setup_.goal.errors.exist()) return;
    appraise(setup_.goal);
    engine_.run(kernels::KeepBest{true});
    improve(setup_.goal, held);
  }

  kernels::Engine& engine_;
  const kernels::Plan& plan_;
  const SchemeSetup& setup_;
  bool on_ports_ = false;      // by now
  bool true_channel_ = false;  // the solver sees it, in place of the estimate
};

}  // namespace

void solve_batch(kernels::Engine& engine, const kernels::Plan& plan, const SchemeSetup& setup) {
  StepSequence(engine, plan, setup).run();
}

int most_iterations(const SchemeSetup& setup) {
  const auto rounds = [&](const kernels::Goal& goal, bool held) {
    return static_cast<int>(search_rounds(setup, goal, held).size());
  };
  const auto search = [&](bool held) { return 1 + rounds(trusting(setup), held); };
  const auto robust = [&](bool held) {
    return setup.goal.errors.exist() ? rounds(setup.goal, held) : 0;
  };
  const int beams = setup.beams == Beams::kBest ? search(true) : setup.iteration.max_iterations;
  const int refit = setup.refit ? beams : 0;
  if (setup.row->places_first()) return beams + robust(true) + refit;
  if (setup.searches_region())
    return search(false) + robust(false) + (setup.solves_again ? beams + robust(true) : 0) + refit;
  return setup.iteration.max_iterations + (setup.on_ports() || setup.solves_again ? beams : 0) +
         robust(true) + refit;
}

}  // namespace movant
