// From a scheme and a scenario to the choices of step that the kernels take.
#pragma once

#include "host/run/job.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

// All that is the same across a batch. Sweep points with equal setups can share one.
struct SchemeSetup {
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

  friend bool operator==(const SchemeSetup&, const SchemeSetup&) = default;
};

SchemeSetup make_setup(const Job& job, const Scenario& scenario, Scheme scheme);
kernels::Plan make_plan(const Job& job, const SchemeSetup& setup);

}  // namespace movant
