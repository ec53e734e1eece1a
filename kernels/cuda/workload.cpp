#include "kernels/cuda/workload.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/data/make_layout.hpp"
#include "kernels/data/operations.hpp"

namespace movant::cuda {
namespace {

// A GPU that drives a display kills a kernel after about 2 s.
constexpr double kLaunchSeconds = 0.1;
// A warp waits for its slowest lane, which may need this many in an iteration.
constexpr int kSlowSweeps = 8;

double pass_operations(const kernels::Shape& shape) {
  return kernels::sweep_operations(shape) +
         kernels::beam_operations(shape, kernels::Beamforming::kFractional);
}

double thread_seconds(double operations, bool single) {
  return operations * (single ? 5e-9 : 40e-9);
}

Workload share_out(double seconds, int most_repeats, int resident) {
  const double affordable = kLaunchSeconds / seconds;
  const double repeats = std::clamp(affordable, 1.0, static_cast<double>(most_repeats));
  const double waves = std::clamp(affordable / repeats, 0.125, 64.0);
  return {std::max(1, static_cast<int>(waves * resident) / kernels::kWarpSize) * kernels::kWarpSize,
          static_cast<int>(repeats)};
}

// What copying a state costs beside a pass, if that is 1 at the default sizes.
double regrouping_cost(const kernels::Shape& shape) {
  return 4.0 / std::max({4, shape.antennas[0], shape.antennas[1]});
}

// One side's steps on the library route, in double-precision multiply-adds at the device's peak.
// Products should reach half of that peak, and small eigensolves a sixth.
double library_operations(const kernels::Shape& shape, int side) {
  const double antennas = shape.antennas[side];
  const double users = shape.users[side];
  const double rank = std::min(shape.antennas[side], shape.streams());
  const double products = 4 * rank * (antennas * shape.streams() + users * (rank + antennas));
  const double eigensolve = 144 * rank * rank * rank;  // 8 sweeps of two-sided rotations
  return users == 0 ? 0 : 2 * products + 6 * eigensolve;
}

}  // namespace

double iteration_seconds(const kernels::Shape& shape, kernels::Beamforming beamforming,
                         bool single) {
  return thread_seconds(
      kSlowSweeps * kernels::sweep_operations(shape) + kernels::beam_operations(shape, beamforming),
      single);
}

double step_seconds(const kernels::Shape& shape, bool single) {
  return thread_seconds(kernels::search_part_operations(shape), single);
}

int iteration_threads(const kernels::Shape& shape, kernels::Beamforming beamforming, bool single,
                      int resident) {
  return share_out(iteration_seconds(shape, beamforming, single), 1, resident).threads;
}

Workload queue_workload(const kernels::Shape& shape, kernels::Beamforming beamforming, bool single,
                        int resident, int live, int passes) {
  const Workload most = share_out(iteration_seconds(shape, beamforming, single), passes, resident);
  return {std::min({most.threads, resident, live}), most.repeats};
}

int first_passes(const kernels::Shape& shape) {
  return std::max(1, static_cast<int>(7 * regrouping_cost(shape)));
}

// Regrouping fills the idle lanes, but copies every state. So a launch aims to end when a share of
// its lanes have run dry, judging by how fast slots finished in the last.
int next_passes(const kernels::Shape& shape, const Workload& last, int live_before, int live) {
  constexpr int kMost = 64;
  if (live <= kernels::kWarpSize) return kMost;
  const double idle_share = 0.25 * regrouping_cost(shape);
  const int lanes = std::min(live, last.threads);
  const double finished_by_a_lane = (live_before - live + 0.5) / last.threads / last.repeats;
  const double wanted = (0.5 * (live - lanes) / lanes + idle_share) / finished_by_a_lane;
  const int fewest = std::min(2, first_passes(shape));
  const int most = std::clamp(2 * last.repeats, fewest, kMost);
  return static_cast<int>(std::clamp<double>(std::round(wanted), fewest, most));
}

// A pass has a sweep a side, and padding costs what the rest does. In the cycle model, a member
// makes an operation in up to 6 cycles, or three times that where every step must be shortened.
int team_passes(const kernels::Shape& shape, const TeamSize& size, int kilohertz) {
  const auto lengths = kernels::TeamShape::of(shape);
  const kernels::Shape padded{{size.antennas, size.antennas},
                              {size.users, size.users},
                              {lengths.paths, lengths.paths},
                              {lengths.si_paths, lengths.si_paths},
                              shape.diagonal_si};
  const double cycles = 6 * pass_operations(padded) / size.users;
  return std::max(1, static_cast<int>(kLaunchSeconds * 1e3 * kilohertz / cycles));
}

int team_iterations(const kernels::Shape& shape, const TeamSize& size, int kilohertz) {
  return std::max(1, team_passes(shape, size, kilohertz) / kSlowSweeps);
}

Workload step_workload(const kernels::Shape& shape, bool single, int resident) {
  constexpr int kMostParts = 160;  // a whole polish
  return share_out(step_seconds(shape, single), kMostParts, resident);
}

// Costs are in single-precision multiply-adds at the device's peak. A thread's own operands come
// from memory, which makes each of its operations as dear as about 32 of those. A team's are on the
// chip, and cost about 5. The batch size must not enter, or it would change results.
bool library_route_wins(const kernels::Shape& shape, bool single, int double_cost) {
  constexpr double kWorthwhile = 0.8;  // of the fused route's cost; the counts are rough
  const double thread_cost = single ? 32 : std::max(64, double_cost);
  const double sweeps = kernels::sweep_operations(shape);
  const bool in_teams = team_size_for(shape, kernels::Beamforming::kFractional, single).has_value();
  const double staging = 4.0 * kernels::make_layout(shape, 0).state_size();
  const double libraries =
      library_operations(shape, kernels::kTransmit) + library_operations(shape, kernels::kReceive);
  return thread_cost * (sweeps + staging) + double_cost * libraries <
         kWorthwhile * (in_teams ? 5 : thread_cost) * pass_operations(shape);
}

}  // namespace movant::cuda
