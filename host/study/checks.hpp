// Checks of a study before any work.
#pragma once

#include "movant/scenario.hpp"

namespace movant {

// Each key on its own. It matters for a Study that a program filled in.
void check_ranges(const Study& study);

// The keys against each other, the arrays apart.
void check_consistency(const Scenario& scenario);

// That one side's antennas fit the region: as the array of `fpas`, or as any lattice.
void check_array_fits(const Scenario& scenario, bool transmit, bool fixed);

}  // namespace movant
