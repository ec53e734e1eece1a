#include "kernels/cuda/workload.hpp"

#include <algorithm>

namespace movant::cuda {
namespace {

// At an estimated 5 ns for each of a thread's operations, this is a tenth of a second.
constexpr double kOperationsALaunch = 2e7;

double field_operations(const kernels::Shape& shape) {
  double operations = 0;
  for (const int s : {kernels::kTransmit, kernels::kReceive}) {
    operations += 30.0 * shape.antennas[s] *
                  (shape.users[s] * shape.paths[s] + shape.streams() * shape.si_paths[s]);
  }
  return operations + 4.0 * shape.streams() * shape.si_entries();
}

double matrix_operations(const kernels::Shape& shape) {
  const double antennas = std::max(shape.antennas[0], shape.antennas[1]);
  return 8 * antennas * shape.streams() * (antennas + shape.streams());
}

Workload share_out(double operations, bool single, int most_repeats, int resident) {
  const double affordable = kOperationsALaunch / (single ? 1 : 8) / operations;
  const double repeats = std::clamp(affordable, 1.0, static_cast<double>(most_repeats));
  const double waves = std::clamp(affordable / repeats, 0.125, 64.0);
  return {std::max(1, static_cast<int>(waves * resident) / kernels::kWarpSize) * kernels::kWarpSize,
          static_cast<int>(repeats)};
}

}  // namespace

// Iteration counts vary widely, so warps are regrouped every few iterations however cheap they are.
Workload iteration_workload(const kernels::Shape& shape, kernels::Beamforming beamforming,
                            bool single, int resident) {
  constexpr int kIterationsBetweenCompactions = 6;
  const double matrix_passes = beamforming == kernels::Beamforming::kConvex
                                   ? 40.0 * (shape.users[kernels::kTransmit] + 1)
                                   : 8;
  return share_out(12 * field_operations(shape) + matrix_passes * matrix_operations(shape), single,
                   kIterationsBetweenCompactions, resident);
}

// The dearest part is a visit to some 300 places, or an evaluation of the polish.
Workload step_workload(const kernels::Shape& shape, bool single, int resident) {
  constexpr int kMostParts = 64;
  return share_out(1000.0 * shape.streams() * shape.streams() + 2 * field_operations(shape) +
                       4 * matrix_operations(shape),
                   single, kMostParts, resident);
}

}  // namespace movant::cuda
