#include "host/schemes/step_sequence.hpp"

#include <limits>

#include "host/schemes/search_rounds.hpp"

namespace movant {
namespace {

class StepSequence {
 public:
  StepSequence(kernels::Engine& engine, const kernels::Plan& plan, const SchemeSetup& setup)
      : engine_(engine), plan_(plan), setup_(setup) {}

  void run() {
    engine_.run(kernels::AssignRealization{});
    if (!plan_.given) engine_.run(kernels::DrawChannel{});
    engine_.run(kernels::PoseProblem{!setup_.row->has_fixed_array(), setup_.iteration.uplink_silent,
                                     setup_.time_share});
    begin({.true_channel = false, .from_candidate = false}, setup_.first_beams);
    if (traced()) publish();
    if (setup_.searches()) {
      search(setup_.iteration, search_rounds(setup_), false);
    } else {
      converge(setup_.iteration);
    }
    if (setup_.refit) refit();
  }

 private:
  [[nodiscard]] bool traced() const { return plan_.trace_offset > 0; }

  [[nodiscard]] kernels::IterationSettings without_movement() const {
    kernels::IterationSettings settings = setup_.iteration;
    settings.movement = kernels::kNoMovement;
    return settings;
  }

  void begin(const kernels::LoadState& load, kernels::FirstBeams beams) {
    engine_.run(load);
    engine_.run(kernels::BeginSolve{beams, setup_.iteration.uplink_silent ? 0.0 : 1.0});
  }

  void score_and_publish() {
    engine_.run(kernels::ScoreCandidate{false, setup_.time_share});
    engine_.run(kernels::PublishResult{});
  }

  void publish() {
    engine_.run(kernels::HarvestDesign{false});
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
  void search(const kernels::IterationSettings& settings, const std::vector<Round>& rounds,
              bool refitting) {
    const bool on_estimate = setup_.estimated && !refitting;
    for (std::size_t round = 0; round <= rounds.size(); ++round) {
      if (round > 0) {
        engine_.run(kernels::LoadState{.true_channel = refitting, .from_candidate = true});
        engine_.run(kernels::OpenDesign{});
        for (const kernels::SolverStep& step : rounds[round - 1]) engine_.run(step);
      }
      finish_iterations(round == 0 ? settings : without_movement());
      engine_.run(kernels::HarvestDesign{true});
      engine_.run(kernels::ScoreCandidate{on_estimate, setup_.time_share});
      engine_.run(kernels::KeepBest{round == 0});
      if (traced() || round == rounds.size()) score_and_publish();
    }
  }

  void refit() {
    const kernels::IterationSettings settings = without_movement();
    begin({.true_channel = true, .from_candidate = true}, setup_.first_beams);
    if (setup_.searches()) {
      search(settings, refit_rounds(setup_), true);
    } else {
      converge(settings);
    }
  }

  kernels::Engine& engine_;
  const kernels::Plan& plan_;
  const SchemeSetup& setup_;
};

}  // namespace

void solve_batch(kernels::Engine& engine, const kernels::Plan& plan, const SchemeSetup& setup) {
  StepSequence(engine, plan, setup).run();
}

int most_iterations(const SchemeSetup& setup) {
  if (setup.searches())
    return static_cast<int>(1 + search_rounds(setup).size() +
                            (setup.refit ? 1 + refit_rounds(setup).size() : 0));
  return (setup.refit ? 2 : 1) * setup.iteration.max_iterations;
}

}  // namespace movant
