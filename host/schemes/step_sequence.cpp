#include "host/schemes/step_sequence.hpp"

#include <limits>

#include "host/schemes/placement_steps.hpp"
#include "host/schemes/search_rounds.hpp"

namespace movant {
namespace {

class StepSequence {
 public:
  StepSequence(kernels::Engine& engine, const kernels::Plan& plan, const SchemeSetup& setup)
      : engine_(engine), plan_(plan), setup_(setup) {}

  void run() {
    const bool places_first = setup_.row->places_first();
    engine_.run(kernels::AssignRealization{});
    if (!plan_.given) engine_.run(kernels::DrawChannel{setup_.directions});
    engine_.run(kernels::PoseProblem{!setup_.row->has_fixed_array(),
                                     places_first ? setup_.ports[0] : kernels::Ports{},
                                     setup_.iteration.uplink_silent, setup_.time_share});
    on_ports_ = places_first && setup_.on_ports();
    if (on_ports_) move_to_ports(true);
    engine_.run(kernels::LoadState{.true_channel = false, .from_candidate = false});
    if (places_first) {
      choose_layouts(engine_, setup_);
      solve_beams(true);
    } else if (setup_.searches()) {
      search_region();
    } else {
      move_and_solve();
    }
    if (!setup_.refit) return;
    true_channel_ = true;
    load_candidate();
    solve_beams(false);
  }

 private:
  [[nodiscard]] bool traced() const { return plan_.trace_offset > 0; }

  [[nodiscard]] kernels::IterationSettings without_movement() const {
    kernels::IterationSettings settings = setup_.iteration;
    settings.movement = kernels::kNoMovement;
    return settings;
  }

  void load_candidate() {
    engine_.run(kernels::LoadState{.true_channel = true_channel_, .from_candidate = true});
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
  void harvest(bool count_as_one) {
    engine_.run(kernels::HarvestDesign{count_as_one});
    if (on_ports_) move_to_ports(false);
  }

  void score_and_publish() {
    engine_.run(kernels::ScoreCandidate{false, setup_.time_share});
    engine_.run(kernels::PublishResult{});
  }

  void publish() {
    harvest(false);
    score_and_publish();
  }

  void finish_iterations(const kernels::IterationSettings& settings) {
    for (bool running = settings.max_iterations > 0; running;)
      running = engine_.advance(settings, std::numeric_limits<int>::max());
  }

  void converge(const kernels::IterationSettings& settings) {
    if (traced() && settings.max_iterations > 0) {
      while (engine_.advance(settings, 1)) publish();
    } else {
      finish_iterations(settings);
    }
    publish();
  }

  // Each round is one iteration of `global`. The first is the paper's algorithm, and each later one
  // starts from the best design so far, so more rounds never give less.
  void search(const kernels::IterationSettings& settings, const std::vector<Round>& rounds) {
    const bool on_estimate = setup_.estimated && !true_channel_;
    for (std::size_t round = 0; round <= rounds.size(); ++round) {
      if (round > 0) {
        load_candidate();
        engine_.run(kernels::OpenDesign{});
        for (const kernels::SolverStep& step : rounds[round - 1]) engine_.run(step);
      }
      finish_iterations(round == 0 ? settings : without_movement());
      harvest(true);
      engine_.run(kernels::ScoreCandidate{on_estimate, setup_.time_share});
      engine_.run(kernels::KeepBest{round == 0});
      if (traced() || round == rounds.size()) score_and_publish();
    }
  }

  // At the positions in the state.
  void solve_beams(bool opens_trace) {
    switch (setup_.beams) {
      case Beams::kAuto:
      case Beams::kFp: begin(opens_trace); return converge(without_movement());
      case Beams::kBest: begin(opens_trace); return search(without_movement(), held_rounds(setup_));
      case Beams::kZf:
      case Beams::kRzf:
      case Beams::kMrt:
        engine_.run(kernels::TakeClosedForm{setup_.closed_form()});
        return publish();
    }
  }

  // The antennas move freely, and go to any ports at the end.
  void move_and_solve() {
    begin(true);
    converge(setup_.iteration);
    if (!setup_.on_ports()) return;
    on_ports_ = true;
    move_to_ports(false);
    load_candidate();
    solve_beams(false);
  }

  void search_region() {
    begin(!setup_.on_ports());
    if (!setup_.on_ports()) return search(setup_.iteration, search_rounds(setup_));
    finish_iterations(setup_.iteration);
    on_ports_ = true;
    harvest(true);
    engine_.run(
        kernels::LoadState{.true_channel = false, .from_candidate = true, .counts_afresh = true});
    begin(true);
    search(without_movement(), search_rounds(setup_));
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
  const bool places_first = setup.row->places_first();
  const int refits = setup.refit ? 1 : 0;
  if (!setup.searches())
    return (1 + refits + (setup.on_ports() && !places_first ? 1 : 0)) *
           setup.iteration.max_iterations;
  const int held = 1 + static_cast<int>(held_rounds(setup).size());
  return refits * held + (places_first ? held : 1 + static_cast<int>(search_rounds(setup).size()));
}

}  // namespace movant
