// The live set between launches, by Thrust.
#include <thrust/copy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system/cuda/execution_policy.h>

#include "kernels/cuda/launchers.hpp"

namespace movant::cuda {
namespace {

struct IsRunning {
  kernels::Batch batch;

  MOVANT_HD bool operator()(int slot) const {
    return batch.plan.single ? batch.running<float>(slot) : batch.running<double>(slot);
  }
};

// Thrust's own allocator calls cudaFree every time, which stalls the device's other streams.
// copy_if makes one allocation.
struct ScratchAllocator {
  using value_type = char;
  Buffer* scratch;

  [[nodiscard]] char* allocate(std::ptrdiff_t bytes) const { return scratch->reserve<char>(bytes); }
  void deallocate(char* /*memory*/, std::size_t /*bytes*/) const {}
};

}  // namespace

int list_running(const Stream& stream, const kernels::Batch& batch, int* live, Buffer& scratch) {
  ScratchAllocator allocator{&scratch};
  const thrust::counting_iterator<int> slots(0);
  return static_cast<int>(thrust::copy_if(thrust::cuda::par(allocator).on(stream.get()), slots,
                                          slots + batch.count, live, IsRunning{batch}) -
                          live);
}

}  // namespace movant::cuda
