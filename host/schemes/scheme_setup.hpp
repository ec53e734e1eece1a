// From a scheme and a scenario to the choices of step that the kernels take.
#pragma once

#include "host/schemes/scheme_row.hpp"

namespace movant {

// All that is the same across a batch. Sweep points with equal setups can share one.
struct SchemeSetup {
  const SchemeRow* row;
  kernels::Shape shape;
  kernels::IterationSettings iteration;
  kernels::FirstBeams first_beams;
  bool single;
  bool estimated;  // the solver sees a channel with errors
  bool refit;
  double time_share;
  int effort;  // 1 for a scheme that does not search
  kernels::SearchGrid grid;

  // Whether rounds of search follow the iterations.
  [[nodiscard]] bool searches() const;

  friend bool operator==(const SchemeSetup&, const SchemeSetup&) = default;
};

// The scenario must have the scheme's own keys in it.
SchemeSetup make_setup(const SchemeRow& row, const Scenario& scenario, const kernels::Shape& shape,
                       Precision precision);

}  // namespace movant
