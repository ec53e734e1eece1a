// From a scheme and a scenario to the choices of step that the kernels take.
#pragma once

#include "host/run/job.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

// All that is the same across a batch. Sweep points with equal recipes can share one.
struct Recipe {
  kernels::Shape shape;
  kernels::IterationSettings iteration;
  kernels::FirstBeams first_beams;
  bool single;
  bool estimated;  // the solver sees a channel with errors
  bool refit;
  bool random_positions;
  double time_share;
  int effort;  // of the global search; 0 for none
  kernels::SearchGrid grid;

  friend bool operator==(const Recipe&, const Recipe&) = default;
};

Recipe make_recipe(const Campaign& campaign, const Scenario& scenario, Scheme scheme);
kernels::Plan make_plan(const Campaign& campaign, const Recipe& recipe);

// The number of units from `first` on, at most `limit`, whose points have the same recipes.
std::int64_t packable_units(const Campaign& campaign, std::int64_t first, std::int64_t limit);

// The batch that suits an engine at that unit's point, in realizations.
int preferred_batch(const Campaign& campaign, std::int64_t unit, const kernels::Appetite& appetite);

}  // namespace movant
