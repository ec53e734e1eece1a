#include "kernels/data/operations.hpp"

#include <algorithm>

namespace movant::kernels {
namespace {

double matrix_operations(const Shape& shape) {
  const double antennas = std::max(shape.antennas[kTransmit], shape.antennas[kReceive]);
  return 8 * antennas * shape.streams() * (antennas + shape.streams());
}

// Both sides orthogonalise r = min(N, J) rows and assemble the beams. The transmit side also makes
// about 7 Jacobi sweeps over the pairs of rows.
double factor_operations(const Shape& shape, int side) {
  const double antennas = shape.antennas[side];
  const double users = shape.users[side];
  const double rank = std::min(shape.antennas[side], shape.streams());
  const double length = std::max(shape.antennas[side], shape.streams());
  const double rotations = side == kTransmit ? 7 * (20 * antennas + 12 * users) : 0;
  return users == 0 ? 0 : rank * rank / 2 * (8 * length + rotations) + 4 * antennas * rank * users;
}

}  // namespace

double field_operations(const Shape& shape) {
  double operations = 0;
  for (const int s : {kTransmit, kReceive}) {
    operations += 30.0 * shape.antennas[s] *
                  (shape.users[s] * shape.paths[s] + shape.streams() * shape.si_paths[s]);
  }
  return operations + 4.0 * shape.streams() * shape.si_entries();
}

double beam_operations(const Shape& shape, Beamforming beamforming) {
  if (beamforming == Beamforming::kConvex)
    return 40.0 * (shape.users[kTransmit] + 1) * matrix_operations(shape);
  return factor_operations(shape, kTransmit) + factor_operations(shape, kReceive);
}

double sweep_operations(const Shape& shape) { return 1.5 * field_operations(shape); }

// Power control solves for the receivers about 7 more times, and measures their couplings.
double score_operations(const Shape& shape, Beams beams) {
  const double receivers = factor_operations(shape, kReceive);
  const double couplings =
      (4.0 * shape.antennas[kReceive] * shape.users[kReceive] + 6.0 * shape.streams()) *
      shape.streams();
  return field_operations(shape) + 2 * receivers +
         (beams == Beams::kControlled ? 7 * (receivers + couplings) : 0);
}

double search_part_operations(const Shape& shape) {
  return 1000.0 * shape.streams() * shape.streams() + 2 * field_operations(shape) +
         4 * matrix_operations(shape);
}

}  // namespace movant::kernels
