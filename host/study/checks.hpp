// Checks of a study before any work.
#pragma once

#include "host/schemes/scheme_row.hpp"

namespace movant {

// Each key on its own. It matters for a Study that a program filled in.
void check_ranges(const Study& study);

// The keys against each other, the arrays apart.
void check_consistency(const Scenario& scenario);

// That nothing contradicts `snr_db`, if the study draws its channels by it.
void check_snr(const Study& study, const Notice& notice);

// That the scheme can do what the keys ask of it. They are ChosenScheme::scenario_at()'s.
void check_scheme(const SchemeRow& row, const Scenario& scenario);

// That one side's antennas fit: as the scheme's array, on its ports, or as any lattice. Given start
// positions stand in for all but the ports.
void check_antennas_fit(const SchemeRow& row, const Scenario& scenario, int side, bool started);

// The part of check_scheme() that holds for any beams.
void check_targets_can_be_met(const Scenario& scenario);

}  // namespace movant
