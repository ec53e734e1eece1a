// The elementary functions against the C library in extended precision.
#include <numbers>

#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

template <class Real>
void expect_stated_accuracy() {
  using Wide = long double;
  const Wide epsilon = kEpsilon<Real>;
  std::mt19937_64 generator(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const Real h =
        std::uniform_real_distribution<Real>(-200, 200)(generator) / Real(trial % 2 == 0 ? 1 : 100);
    const Wide angle = std::numbers::pi_v<Wide> * std::fmod(Wide{h}, 2);
    ASSERT_LE(std::abs(exp_j_2pi(h / 2).re - std::cos(angle)), 10 * epsilon) << h;
    ASSERT_LE(std::abs(exp_j_2pi(h / 2).im - std::sin(angle)), 10 * epsilon) << h;
    const Real power = h / 3;
    const Real x = std::exp(power);
    ASSERT_LE(std::abs(exponential(power) / std::exp(Wide{power}) - 1),
              (2 + std::abs(power)) * epsilon)
        << power;
    ASSERT_LE(std::abs(logarithm(x) - std::log(Wide{x})), 4 * epsilon * std::abs(std::log(Wide{x})))
        << x;
    ASSERT_LE(std::abs(rough_log2(x) - std::log2(Wide{x})), 3e-5) << x;
    ASSERT_LE(std::abs(log_one_plus(x) / std::log1p(Wide{x}) - 1), 5 * epsilon) << x;
  }
  EXPECT_TRUE(std::isnan(logarithm(std::numeric_limits<Real>::infinity())));
}

TEST(Elementary, SingleMeetsItsStatedErrors) { expect_stated_accuracy<float>(); }
TEST(Elementary, DoubleMeetsItsStatedErrors) { expect_stated_accuracy<double>(); }

TEST(Elementary, LengthSurvivesSquaresThatAreOutOfRange) {
  for (const float scale : {1e-30F, 1e-3F, 1.0F, 1e30F})
    EXPECT_FLOAT_EQ(length(Point<float>{3 * scale, -4 * scale}), 5 * scale);
  for (const double scale : {1e-280, 1.0, 1e280})
    EXPECT_DOUBLE_EQ(length(Point<double>{-5 * scale, 12 * scale}), 13 * scale);
  EXPECT_EQ(length(Point<float>{0, 0}), 0);
}

}  // namespace
}  // namespace movant::kernels
