// The elementary functions against the C library in extended precision, and Philox's use.
#include <map>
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
    ASSERT_LE(std::abs(log_one_plus(x) / std::log1p(Wide{x}) - 1), 5 * epsilon) << x;
  }
  EXPECT_TRUE(std::isnan(logarithm(std::numeric_limits<Real>::infinity())));
}

TEST(Elementary, SingleMeetsItsStatedErrors) { expect_stated_accuracy<float>(); }
TEST(Elementary, DoubleMeetsItsStatedErrors) { expect_stated_accuracy<double>(); }

TEST(Random, EveryVisitOrderIsEquallyLikely) {
  constexpr int kAntennas = 5;
  constexpr int kOrders = 120;
  constexpr int kEach = 100;
  auto identity = lane_memory<double>(2);
  auto memory = lane_memory<double>(kAntennas);
  const Reals<double> order{memory.data()};
  const RandomSource<double> random(1, {identity.data()});
  std::map<std::vector<double>, int> counts;
  for (int iteration = 0; iteration < kOrders * kEach; ++iteration) {
    draw_permutation<double>(random, kVisitOrder, iteration, 0, kAntennas, order);
    ++counts[{order[0], order[1], order[2], order[3], order[4]}];
  }
  ASSERT_EQ(counts.size(), kOrders);
  double chi_square = 0;
  for (const auto& [visits, count] : counts) {
    EXPECT_TRUE(std::is_permutation(visits.begin(), visits.end(), std::begin({0, 1, 2, 3, 4})));
    chi_square += square(count - kEach) / double{kEach};
  }
  EXPECT_NEAR(chi_square, kOrders - 1, 4 * std::sqrt(2 * kOrders));
}

}  // namespace
}  // namespace movant::kernels
