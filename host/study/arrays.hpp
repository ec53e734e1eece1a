// Regular arrays of antennas, centred on the origin.
#pragma once

#include <vector>

#include "movant/channels.hpp"

namespace movant {

// The tightest square or hexagonal lattice of `count` antennas, at unit pitch.
std::vector<Vector2> tightest_lattice(int count);

// ⌈√count⌉ columns, filled row by row, at unit pitch.
std::vector<Vector2> planar_array(int count);

// The side of the smallest centred square that holds the positions.
double side_of(const std::vector<Vector2>& positions);

// The tightest lattice, spread over the whole region so that its antennas can move.
std::vector<Vector2> spread_lattice(int count, double region);

// The array of `fpas`: half a wavelength apart, or the least spacing if that is more.
std::vector<Vector2> fixed_array(int count, double min_spacing);

struct PositionFault {
  const char* constraint;  // "region" or "spacing"
  std::string detail;
};

// Each way in which the positions leave the region or crowd each other.
std::vector<PositionFault> position_faults(const std::vector<Vector2>& positions,
                                           const Scenario& scenario);

}  // namespace movant
