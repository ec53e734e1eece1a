// Stands for the toolkit's header of this name: kernels become functions, and launches loops.
#pragma once

#include <cuda_runtime_api.h>

#include "tests/cuda_on_host/stand_in.hpp"

#undef __grid_constant__
#undef __launch_bounds__
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): CUDA's names
#define __grid_constant__
#define __launch_bounds__(...)

inline thread_local uint3 blockIdx, threadIdx, blockDim;

template <class Body>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* configuration,
                               void (*kernel)(Body, int, int), Body body, int first, int end) {
  static_assert(std::is_trivially_copyable_v<Body> && sizeof(Body) + 2 * sizeof(int) <= 4096);
  std::span<const std::byte> arguments;
#if __has_builtin(__builtin_clear_padding)
  __builtin_clear_padding(&body);  // or it could pass for a pointer
  arguments = std::as_bytes(std::span(&body, 1));
#endif
  return stand_in::launch(*configuration, arguments,
                          [=, size = configuration->blockDim.x](unsigned thread) {
                            blockDim = {size, 1, 1};
                            blockIdx = {thread / size, 0, 0};
                            threadIdx = {thread % size, 0, 0};
                            kernel(body, first, end);
                          });
}

template <class Kernel>
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, Kernel* /*kernel*/) {
  return stand_in::faults().no_kernel_image ? cudaErrorNoKernelImageForDevice : cudaSuccess;
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
