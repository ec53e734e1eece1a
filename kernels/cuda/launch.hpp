// The one CUDA kernel: a thread for each index of a range. Only .cu files include this.
#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/launchers.hpp"

namespace movant::cuda {

using kernels::kBlockSize;

// __grid_constant__ lets kernels point at the layout in `body` without a copy for each thread.
// Without the bounds, ptxas takes fewer registers than it could, and spills.
template <class Body, int Resident>
__global__ void __launch_bounds__(kBlockSize, Resident / kBlockSize)
    for_each_index(const __grid_constant__ Body body, int first, int end) {
  const int index = first + static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (index < end) body(index);
}

template <class Body, int Resident = kResidentThreads>
void launch(const Wave& wave, const Body& body) {
  cudaLaunchConfig_t configuration{};
  configuration.gridDim = dim3((wave.size() + kBlockSize - 1) / kBlockSize);
  configuration.blockDim = dim3(kBlockSize);
  configuration.stream = wave.stream;
  const auto kernel = for_each_index<Body, Resident>;
  MOVANT_CHECK(cudaLaunchKernelEx(&configuration, kernel, body, wave.first, wave.end));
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

// Copies the reals from `first` up to `end`, a pair at a time.
template <class Real>
MOVANT_INLINE void copy_pairs(Real* from, Real* to, int first, int end) {
  constexpr int kTogether = 8;  // loads that are in flight at once
  kernels::Complexes<Real> source{kernels::element_at(from, first)};
  kernels::Complexes<Real> target{kernels::element_at(to, first)};
  int left = (end - first) / 2;
  MOVANT_THREAD_LOOP
  for (; left >= kTogether; left -= kTogether) {
    kernels::Complex<Real> pairs[kTogether];
    for (int i = 0; i < kTogether; ++i) pairs[i] = source[i];
    for (int i = 0; i < kTogether; ++i) target[i] = pairs[i];
    source.data += 2 * kTogether * kernels::kWarpSize;
    target.data += 2 * kTogether * kernels::kWarpSize;
  }
  MOVANT_THREAD_LOOP
  for (int i = 0; i < left; ++i) target[i] = source[i];
}

// A slot's state, to and from the workspace at `index`.
template <class Real>
MOVANT_INLINE void resume(const kernels::Batch& batch, int slot, int index) {
  copy_pairs(batch.state<Real>(slot).base, workspace_of<Real>(batch, index).base, 0,
             batch.plan.layout.state_size());
}
template <class Real>
MOVANT_INLINE void suspend(const kernels::Batch& batch, int slot, int index) {
  const int fixed = batch.plan.layout.problem.size;
  copy_pairs(workspace_of<Real>(batch, index).base, batch.state<Real>(slot).base, fixed,
             fixed + batch.changed_size(station_of<Real>(batch, index).running()));
}

}  // namespace movant::cuda
