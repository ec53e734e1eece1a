// The field's closed-form beams, and the placements that score layouts by them.
#pragma once

#include "reference/model.hpp"

namespace movant::reference {

struct ScoredDesign {
  Design design;
  double rate;
};

// With `mrt`, `zf`, or else `rzf` beams, and the uplink all on or all muted.
ScoredDesign closed_form(const Scenario& scenario, const System& system,
                         const Matrix2Xd& tx_positions, const Matrix2Xd& rx_positions);

// The best scores that `rpa` and `pso` find.
double random_layouts(const Scenario& scenario, const System& system, std::mt19937_64& generator);
double particle_swarm(const Scenario& scenario, const System& system, std::mt19937_64& generator);

}  // namespace movant::reference
