// What work should cost on a GPU: how much goes into one launch, and which route is faster. All of
// it is estimated from operation counts.
#pragma once

#include "kernels/cuda/team_sizes.hpp"

namespace movant::cuda {

struct Workload {
  int threads;  // a multiple of the warp size
  int repeats;  // passes, or parts of a step, in each thread
};

// A launch cannot be shorter than one iteration, or one part of a step.
double iteration_seconds(const kernels::Shape& shape, kernels::Beamforming beamforming,
                         bool single);
double step_seconds(const kernels::Shape& shape, bool single);

// `resident` is the number of threads that the device runs at once.
int iteration_threads(const kernels::Shape& shape, kernels::Beamforming beamforming, bool single,
                      int resident);
Workload queue_workload(const kernels::Shape& shape, kernels::Beamforming beamforming, bool single,
                        int resident, int live, int passes);

// The passes to ask for, in a solve's first launch and in each later one.
int first_passes(const kernels::Shape& shape);
int next_passes(const kernels::Shape& shape, const Workload& last, int live_before, int live);

// What a warp of teams may do in one launch: passes, or whole iterations of each team.
int team_passes(const kernels::Shape& shape, const TeamSize& size, int kilohertz);
int team_iterations(const kernels::Shape& shape, const TeamSize& size, int kilohertz);
// Drawing and scoring a tile take about as long as this many passes.
inline constexpr int kTeamTilePasses = 32;

Workload step_workload(const kernels::Shape& shape, bool single, int resident);

// `double_cost` is how many times faster the device is in single precision than in double.
bool library_route_wins(const kernels::Shape& shape, bool single, int double_cost);

}  // namespace movant::cuda
