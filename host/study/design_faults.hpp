// Checks of anyone's design against the constraints (3a) to (3f).
#pragma once

#include "movant/designs.hpp"

namespace movant {

Design design_in(const Solution& solution);

inline bool has_beams(const Design& design) {
  return !design.tx_beamformer.empty() || !design.rx_beamformer.empty() ||
         !design.uplink_power_w.empty();
}

void check_slack(double slack);

// Gives a side that has no users, and no positions, some that are feasible.
void place_idle_sides(const Scenario& scenario, Design& design);

// Throws InputError unless the arrays are finite and fit the scenario's users.
void check_dimensions(const Scenario& scenario, const Design& design);

// A position's slack is relative to half of the region's longer side.
std::vector<Violation> violations_of(const Scenario& scenario, bool on_ports, const Design& design,
                                     double slack);

}  // namespace movant
