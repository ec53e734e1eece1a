// Where the library route is reckoned to win. This needs no device.
#include <gtest/gtest.h>

#include "kernels/cuda/workload.hpp"

namespace movant::test {
namespace {

TEST(Routes, TheLibraryRouteNeverWinsInSinglePrecisionWhereDoubleIsSlow) {
  for (int antennas = 1; antennas <= 64; ++antennas) {
    for (int users = 1; users <= 64; ++users) {
      const kernels::Shape shape{{antennas, antennas}, {users, users}, {1, 1}, {0, 0}, true};
      ASSERT_FALSE(cuda::library_route_wins(shape, true, 32)) << antennas << ' ' << users;
    }
  }
}

TEST(Routes, TheLibraryRouteNeverWinsWhereTeamsFit) {
  for (int antennas = 1; antennas <= 8; ++antennas) {
    for (int users = 1; users <= 8; ++users) {
      const kernels::Shape shape{{antennas, antennas}, {users, users}, {1, 1}, {0, 0}, true};
      ASSERT_FALSE(cuda::library_route_wins(shape, true, 1)) << antennas << ' ' << users;
    }
  }
  // Without teams it wins at such sizes.
  EXPECT_TRUE(cuda::library_route_wins({{9, 9}, {8, 8}, {1, 1}, {0, 0}, true}, true, 1));
}

}  // namespace
}  // namespace movant::test
