// Stands for Thrust's CUDA policy with its CPP system. As on a GPU, an algorithm waits for its
// stream.
#pragma once

#include <thrust/system/cpp/execution_policy.h>

#include "tests/cuda_on_host/stand_in.hpp"

THRUST_NAMESPACE_BEGIN
namespace cuda {

struct OnStream : thrust::cpp::execution_policy<OnStream> {
  explicit OnStream(cudaStream_t stream) : access(stand_in::synchronize_and_enter(stream)) {}
  std::shared_ptr<void> access;
};

struct Parallel {
  static OnStream on(cudaStream_t stream) { return OnStream(stream); }
};

template <class Allocator>
Parallel par(Allocator& allocator) {
  constexpr int kScratchBytes = 256;
  allocator.deallocate(allocator.allocate(kScratchBytes), kScratchBytes);
  return {};
}

}  // namespace cuda
THRUST_NAMESPACE_END
