#include "host/schemes/step_sequence.hpp"

#include <limits>

#include "host/schemes/search_rounds.hpp"

namespace movant {
namespace {

class Program {
 public:
  Program(kernels::Engine& engine, const kernels::Plan& plan, const Recipe& recipe)
      : engine_(engine), plan_(plan), recipe_(recipe) {}

  void run() {
    engine_.run(kernels::AssignRealization{});
    if (!plan_.given) engine_.run(kernels::DrawChannel{});
    engine_.run(kernels::PoseProblem{recipe_.random_positions, recipe_.iteration.uplink_silent,
                                     recipe_.time_share});
    begin({.true_channel = false, .from_candidate = false}, recipe_.first_beams);
    if (traced()) publish();
    if (recipe_.effort > 0) {
      search(recipe_.iteration, search_rounds(recipe_), false);
    } else {
      converge(recipe_.iteration);
    }
    if (recipe_.refit) refit();
  }

 private:
  [[nodiscard]] bool traced() const { return plan_.trace_offset > 0; }

  [[nodiscard]] kernels::IterationSettings without_movement() const {
    kernels::IterationSettings settings = recipe_.iteration;
    settings.movement = kernels::Movement::kNone;
    return settings;
  }

  void begin(const kernels::LoadState& load, kernels::FirstBeams beams) {
    engine_.run(load);
    engine_.run(kernels::BeginSolve{beams, recipe_.iteration.uplink_silent ? 0.0 : 1.0});
  }

  void score_and_publish() {
    engine_.run(kernels::ScoreCandidate{false, recipe_.time_share});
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
    const bool on_estimate = recipe_.estimated && !refitting;
    for (std::size_t round = 0; round <= rounds.size(); ++round) {
      if (round > 0) {
        engine_.run(kernels::LoadState{.true_channel = refitting, .from_candidate = true});
        engine_.run(kernels::OpenDesign{});
        for (const kernels::SolverStep& step : rounds[round - 1]) engine_.run(step);
      }
      finish_iterations(round == 0 ? settings : without_movement());
      engine_.run(kernels::HarvestDesign{true});
      engine_.run(kernels::ScoreCandidate{on_estimate, recipe_.time_share});
      engine_.run(kernels::KeepBest{round == 0});
      if (traced() || round == rounds.size()) score_and_publish();
    }
  }

  void refit() {
    const kernels::IterationSettings settings = without_movement();
    begin({.true_channel = true, .from_candidate = true}, recipe_.first_beams);
    if (recipe_.effort > 0) {
      search(settings, refit_rounds(recipe_), true);
    } else {
      converge(settings);
    }
  }

  kernels::Engine& engine_;
  const kernels::Plan& plan_;
  const Recipe& recipe_;
};

}  // namespace

void solve_batch(kernels::Engine& engine, const kernels::Plan& plan, const Recipe& recipe) {
  Program(engine, plan, recipe).run();
}

int most_iterations(const Recipe& recipe) {
  if (recipe.effort > 0)
    return static_cast<int>(1 + search_rounds(recipe).size() +
                            (recipe.refit ? 1 + refit_rounds(recipe).size() : 0));
  return (recipe.refit ? 2 : 1) * recipe.iteration.max_iterations;
}

}  // namespace movant
