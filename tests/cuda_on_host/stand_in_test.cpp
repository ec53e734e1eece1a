// That the stand-in catches what it claims to.
#include <gtest/gtest.h>

#include "kernels/cuda/launch.hpp"

namespace movant::cuda {
namespace {

struct Fill {
  double* values;
  void operator()(int index) const { values[index] = index; }
};

class StandIn : public testing::Test {
 protected:
  static constexpr int kCount = 70;

  void fill(double* values, int count = kCount) const {
    launch({stream.get(), 0, count}, Fill{values});
  }
  cudaError_t download(double* to) const {
    return cudaMemcpyAsync(to, device, kCount * sizeof(double), cudaMemcpyDeviceToHost,
                           stream.get());
  }

  Stream stream;
  Buffer device_buffer;
  Buffer pinned_buffer{Memory::kPinned};
  double* device = device_buffer.reserve<double>(kCount);
  double* pinned = pinned_buffer.reserve<double>(kCount);
};

TEST_F(StandIn, WorkWaitsForASynchronisationAndMemoryStartsAsNan) {
  fill(device, kCount - 1);
  ASSERT_EQ(download(pinned), cudaSuccess);
  EXPECT_TRUE(std::isnan(pinned[5]));
  stream.synchronize();
  EXPECT_EQ(pinned[5], 5);
  EXPECT_TRUE(std::isnan(pinned[kCount - 1]));
}

TEST_F(StandIn, HostPointersAreRefused) {
  std::vector<double> host(kCount);
  EXPECT_EQ(download(host.data()), cudaErrorInvalidValue);
#if __has_builtin(__builtin_clear_padding)
  EXPECT_THROW(fill(host.data()), std::runtime_error);
#endif
}

TEST_F(StandIn, TheHostCannotReadDeviceMemory) { EXPECT_DEATH(pinned[0] = device[0], "SEGV"); }

TEST_F(StandIn, AWritePastTheEndIsCaught) {
  EXPECT_DEATH((fill(device, kCount + 1), stream.synchronize()), "AddressSanitizer");
}

}  // namespace
}  // namespace movant::cuda
