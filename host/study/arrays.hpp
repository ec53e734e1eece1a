// Regular arrays of antennas, centred on the origin.
#pragma once

#include <vector>

#include "host/schemes/scheme_ports.hpp"
#include "movant/channels.hpp"

namespace movant {

// The tightest square or hexagonal lattice of `count` antennas for a square, at unit pitch.
std::vector<Vector2> tightest_lattice(int count);

// The width and height of the smallest centred rectangle that holds the positions.
Vector2 extent_of(const std::vector<Vector2>& positions);
// Its longer side.
double side_of(const std::vector<Vector2>& positions);

struct SpreadLattice {
  std::vector<Vector2> positions;
  double pitch;
};

// The square or hexagonal lattice that spreads widest over the region, so that its antennas can
// move.
SpreadLattice spread_lattice(int count, const Scenario& scenario);

// The first `count` of the ports.
std::vector<Vector2> positions_of(const kernels::Ports& ports, int count);

// As many antennas as were found room for on the ports, up to `count`.
std::vector<Vector2> port_lattice(const kernels::Ports& ports, int count);

// Where a scheme's antennas are, or what it falls back on if they jam.
std::vector<Vector2> regular_positions(const SchemeRow& row, const Scenario& scenario, int side);

}  // namespace movant
