// Stands for the toolkit's header of this name: kernels become functions, and launches loops.
#pragma once

#include <cuda_runtime_api.h>

#include <string_view>
#include <utility>

#include "kernels/cpu/subnormal_mode.hpp"
#include "tests/cuda_on_host/stand_in.hpp"

#undef __grid_constant__
#undef __launch_bounds__
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): CUDA's names
#define __grid_constant__
#define __launch_bounds__(...)

inline thread_local uint3 blockIdx, threadIdx, blockDim;
// One thread runs at a time, so each finds this as a new block would.
inline float4 block_memory[stand_in::kBlockSharedBytes / sizeof(float4)];

inline int atomicAdd(int* counter, int amount) {
  return std::exchange(*counter, *counter + amount);
}

template <class Body>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* configuration,
                               void (*kernel)(Body, int, int), Body body, int first, int end) {
  static_assert(std::is_trivially_copyable_v<Body> && sizeof(Body) + 2 * sizeof(int) <= 4096);
  if (!stand_in::may_have_shared_memory(reinterpret_cast<const void*>(kernel),
                                        configuration->dynamicSmemBytes))
    return cudaErrorInvalidValue;
  std::span<const std::byte> arguments;
#if __has_builtin(__builtin_clear_padding)
  __builtin_clear_padding(&body);  // or it could pass for a pointer
  arguments = std::as_bytes(std::span(&body, 1));
#endif
  // A GPU flushes subnormal floats alone. A CPU cannot, so this goes by what the kernel solves in.
  const std::string_view name = __PRETTY_FUNCTION__;
  const auto subnormals = name.find("<float") != name.npos || name.find("TeamBody") != name.npos
                              ? movant::kernels::Subnormals::kFlushed
                              : movant::kernels::Subnormals::kKept;
  return stand_in::launch(*configuration, arguments,
                          [=, size = configuration->blockDim.x,
                           shared = configuration->dynamicSmemBytes](unsigned thread) {
                            const movant::kernels::SubnormalMode mode(subnormals);
                            if (shared > 0) stand_in::renew_shared_memory(block_memory, shared);
                            blockDim = {size, 1, 1};
                            blockIdx = {thread / size, 0, 0};
                            threadIdx = {thread % size, 0, 0};
                            kernel(body, first, end);
                          });
}

template <class Kernel>
cudaError_t cudaFuncSetAttribute(Kernel* kernel, cudaFuncAttribute attribute, int value) {
  return cudaFuncSetAttribute(reinterpret_cast<const void*>(kernel), attribute, value);
}

template <class Kernel>
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, Kernel* /*kernel*/) {
  return stand_in::faults().no_kernel_image ? cudaErrorNoKernelImageForDevice : cudaSuccess;
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
