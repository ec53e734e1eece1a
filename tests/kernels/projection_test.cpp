// The projections, and the quadratic program of `fp-sca`, against brute force.
#include "kernels/geometry/polygon.hpp"
#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

// A crowded square, in which antenna 0 moves towards a target that may lie outside.
class Crowd {
 public:
  explicit Crowd(int seed) : generator_(seed) {
    for (int tries = 0; tries < 2 + seed % 30 && space.antennas < kMost; ++tries) {
      const Point<double> x = anywhere(kHalfSide);
      if (is_free(x, 0)) space.positions[space.antennas++] = x;
    }
    target = anywhere(1.3 * kHalfSide);
  }

  [[nodiscard]] Point<double> current() const { return space.positions[0]; }

  [[nodiscard]] bool is_free(Point<double> x, int first = 1) const {
    for (int m = first; m < space.antennas; ++m) {
      if (std::hypot(x.x - space.positions[m].x, x.y - space.positions[m].y) < kSpacing)
        return false;
    }
    return std::max(std::abs(x.x), std::abs(x.y)) <= kHalfSide;
  }

  [[nodiscard]] bool is_in_polygon(Point<double> x) const {
    for (int m = 1; m < space.antennas; ++m) {
      const Point<double> away = current() - space.positions[m];
      if (dot(away, x - space.positions[m]) / std::sqrt(norm(away)) < kSpacing - 1e-12)
        return false;
    }
    return std::max(std::abs(x.x), std::abs(x.y)) <= kHalfSide;
  }

  // No allowed point of a fine grid is nearer to the target than `found`.
  template <class Allowed>
  void expect_nearest(Point<double> found, const Allowed& allowed) const {
    constexpr int kSteps = 150;
    EXPECT_TRUE(allowed(found));
    for (int i = 0; i <= kSteps; ++i) {
      for (int j = 0; j <= kSteps; ++j) {
        const Point<double> x =
            kHalfSide * Point<double>{2.0 * i / kSteps - 1, 2.0 * j / kSteps - 1};
        ASSERT_FALSE(norm(x - target) < norm(found - target) - 1e-9 && allowed(x))
            << x.x << ", " << x.y;
      }
    }
  }

  Point<double> projected(Projection kind) {
    return project<double>(space, {discs_.data()}, kind, current(), target, true);
  }

 private:
  static constexpr int kMost = 12;
  static constexpr double kHalfSide = 0.75;
  static constexpr double kSpacing = 0.5;

  Point<double> anywhere(double half_side) {
    std::uniform_real_distribution coordinate(-half_side, half_side);
    return {coordinate(generator_), coordinate(generator_)};
  }

  std::mt19937_64 generator_;
  std::vector<double> positions_ = lane_memory<double>(2 * kMost);
  std::vector<double> discs_ = lane_memory<double>(kMost);

 public:
  FreeSpace<double> space{{positions_.data()}, 0, 0, {kHalfSide, kHalfSide}, kSpacing + 1e-15,
                          kSpacing + 3e-15};
  Point<double> target{};
};

TEST(Projection, FullMatchesBruteForce) {
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Crowd crowd(seed);
    crowd.expect_nearest(crowd.projected(Projection::kFull),
                         [&](Point<double> x) { return crowd.is_free(x); });
  }
}

TEST(Projection, SimplifiedIsFeasibleAndNoFartherThanStaying) {
  int moves = 0;
  for (int seed = 0; seed < 1000; ++seed) {
    Crowd crowd(seed);
    const Point<double> found = crowd.projected(Projection::kSimplified);
    EXPECT_TRUE(crowd.is_free(found)) << seed;
    EXPECT_LE(norm(found - crowd.target), norm(crowd.current() - crowd.target)) << seed;
    moves += norm(found - crowd.current()) > 0 ? 1 : 0;
  }
  EXPECT_GT(moves, 500);
}

TEST(Projection, TheQuadraticProgramMatchesBruteForce) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const Crowd crowd(seed);
    crowd.expect_nearest(project_on_polygon(crowd.space, crowd.current(), crowd.target),
                         [&](Point<double> x) { return crowd.is_in_polygon(x); });
  }
}

}  // namespace
}  // namespace movant::kernels
