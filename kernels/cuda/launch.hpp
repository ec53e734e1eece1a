// The one CUDA kernel: a thread for each index of a range. Only .cu files include this.
#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/launchers.hpp"

#define MOVANT_DEVICE __device__ __forceinline__

// The shared memory that a launch asks for.
extern __shared__ float4 block_memory[];  // NOLINT(readability-redundant-declaration)

namespace movant::cuda {

using kernels::kBlockSize;

// Such a body is launched in whole blocks, so ptxas sees that its warps stay together.
struct InWholeBlocks {};

// __grid_constant__ lets kernels point at the layout in `body` without a copy for each thread.
// Without the bounds, ptxas takes fewer registers than it could, and spills.
template <class Body, int Resident, int MostInBlock>
__global__ void __launch_bounds__(MostInBlock, Resident / MostInBlock)
    for_each_index(const __grid_constant__ Body body, int first, int end) {
  const int index = first + static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (std::is_base_of_v<InWholeBlocks, Body> || index < end) body(index);
}

struct Block {
  int threads = kBlockSize;  // at most MostInBlock
  int shared_bytes = 0;
  int most_shared_bytes = 0;  // that the device can give a block
};

template <class Body, int Resident = kResidentThreads, int MostInBlock = kBlockSize>
void launch(const Wave& wave, const Body& body, const Block& block = {}) {
  cudaLaunchConfig_t configuration{};
  configuration.gridDim = dim3((wave.size() + block.threads - 1) / block.threads);
  configuration.blockDim = dim3(block.threads);
  configuration.dynamicSmemBytes = block.shared_bytes;
  configuration.stream = wave.stream;
  const auto kernel = for_each_index<Body, Resident, MostInBlock>;
  // All that there is, since another thread may be about to launch the kernel with more.
  if (block.shared_bytes > kPlainSharedBytes) {
    MOVANT_CHECK(cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                      block.most_shared_bytes));
  }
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
  const kernels::Complexes<Real> source{kernels::element_at(from, first)};
  const kernels::Complexes<Real> target{kernels::element_at(to, first)};
  kernels::in_batches((end - first) / 2, [&](int i) { return source[i]; },
                      [&](int i, const kernels::Complex<Real>& pair) { target[i] = pair; });
}

// A slot's state, to and from the workspace at `index`.
template <class Real>
MOVANT_INLINE void resume(const kernels::Batch& batch, int slot, int index) {
  copy_pairs(batch.state<Real>(slot).base, workspace_of<Real>(batch, index).base, 0,
             batch.plan.layout.state_size());
  station_of<Real>(batch, index).outdate_scratch();
}
template <class Real>
MOVANT_INLINE void suspend(const kernels::Batch& batch, int slot, int index) {
  const int fixed = batch.plan.layout.problem.size;
  copy_pairs(workspace_of<Real>(batch, index).base, batch.state<Real>(slot).base, fixed,
             fixed + batch.changed_size(station_of<Real>(batch, index).running()));
}

}  // namespace movant::cuda
