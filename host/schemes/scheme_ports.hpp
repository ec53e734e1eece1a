// The discrete places, if any, to which a scheme's antennas are bound.
#pragma once

#include "host/schemes/scheme_row.hpp"

namespace movant {

inline double width_of(const Scenario& scenario) {
  return scenario.region_width.value_or(scenario.region);
}

inline int antennas_of(const Scenario& scenario, int side) {
  return side == kernels::kTransmit ? scenario.tx_antennas : scenario.rx_antennas;
}

// The pitch of the scheme's grid over the region, or 0 if it has none.
double port_pitch(const SchemeRow& row, const Scenario& scenario);

// ⌊length / pitch⌋ + 1
double ports_along(double length, double pitch);

// A regular array of that many elements, half a wavelength apart or the least spacing if that is
// more.
kernels::Ports fixed_array(const Scenario& scenario, int elements);

// That grid, or the elements that `as` selects from. The number of ports must have been checked.
kernels::Ports ports_of(const SchemeRow& row, const Scenario& scenario, int side);

// The middle part of a full grid of ports: enough of it to reach this far from the origin.
kernels::Ports ports_within(kernels::Ports ports, double reach);

}  // namespace movant
