// The one CUDA kernel: a thread for each index of a range. Only .cu files include this.
#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/launchers.hpp"

namespace movant::cuda {

// Small blocks let a large kernel fill an SM's registers in fine steps.
inline constexpr int kBlockSize = 64;
// Allows 168 registers a thread. Left to itself, ptxas takes fewer and spills.
inline constexpr int kBlocksAtOnce = kResidentThreads / kBlockSize;

// __grid_constant__ lets kernels point at the layout in `body` without a copy for each thread.
template <class Body>
__global__ void __launch_bounds__(kBlockSize, kBlocksAtOnce)
    for_each_index(const __grid_constant__ Body body, int first, int end) {
  const int index = first + static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (index < end) body(index);
}

template <class Body>
void launch(const Wave& wave, const Body& body) {
  cudaLaunchConfig_t configuration{};
  configuration.gridDim = dim3((wave.size() + kBlockSize - 1) / kBlockSize);
  configuration.blockDim = dim3(kBlockSize);
  configuration.stream = wave.stream;
  MOVANT_CHECK(
      cudaLaunchKernelEx(&configuration, for_each_index<Body>, body, wave.first, wave.end));
}

// A thread's own workspace, interleaved with those of its warp.
template <class Real>
MOVANT_INLINE kernels::StridedArray<Real> workspace_of(const kernels::Batch& batch, int index) {
  return kernels::warp_tiling().elements_of(static_cast<Real*>(batch.workspaces), index,
                                            batch.plan.layout.workspace_size());
}

template <class Real, class Known = kernels::AnySizes>
MOVANT_INLINE kernels::Station<Real, Known> station_of(const kernels::Batch& batch, int index) {
  return kernels::Station<Real, Known>::over(batch.plan.layout,
                                             workspace_of<Real>(batch, index).base);
}

}  // namespace movant::cuda
