// How much goes into one launch. A GPU that drives a display kills a kernel after about 2 s.
#pragma once

#include "kernels/layout.hpp"
#include "kernels/settings.hpp"

namespace movant::cuda {

struct Workload {
  int threads;  // a multiple of the warp size
  int repeats;  // iterations, or parts of a step, in each thread
};

// `resident` is the number of threads that the device runs at once.
Workload iteration_workload(const kernels::Shape& shape, kernels::Beamforming beamforming,
                            bool single, int resident);
Workload step_workload(const kernels::Shape& shape, bool single, int resident);

}  // namespace movant::cuda
