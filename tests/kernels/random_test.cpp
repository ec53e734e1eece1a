// Philox in packs against Random123, and the order of the visits.
#include <map>

#include "kernels/cpu/pack.hpp"
#include "kernels/movement/shuffle.hpp"
#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

template <class Scalar>
void expect_the_words_of_random123() {
  using Real = Pack<Scalar, xsimd::default_arch>;
  std::mt19937_64 generator(1);
  for (int trial = 0; trial < 50; ++trial) {
    Words<Real> counters[1];
    for (auto& word : counters[0].of) {
      for (int lane = 0; lane < Lane<Real>::kWidth; ++lane) word[lane] = generator() >> 32U;
    }
    const std::uint64_t seed = generator();
    Words<Real> drawn[1] = {counters[0]};
    philox(drawn, seed);
    for (int lane = 0; lane < Lane<Real>::kWidth; ++lane) {
      r123::Philox4x32::ctr_type counter{};
      for (int i = 0; i < 4; ++i) counter.v[i] = counters[0].of[i][lane];
      const auto expected = r123::Philox4x32{}(
          counter, {{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32U)}});
      for (int i = 0; i < 4; ++i) ASSERT_EQ(drawn[0].of[i][lane], expected.v[i]);
    }
  }
}

TEST(Random, PacksDrawTheWordsOfRandom123) {
  expect_the_words_of_random123<float>();
  expect_the_words_of_random123<double>();
}

// The order in which each lane visits the antennas, once it is seen that undoing restores them.
template <class Real>
std::vector<std::vector<int>> visit_orders(int antennas, int iteration) {
  const Layout layout = make_layout({{antennas, 1}, {1, 1}, {1, 1}, {1, 1}, true}, 0);
  std::vector<Real> memory((layout.workspace_size() + 2) * Lane<Real>::kTile, Real(0));
  const auto station = Station<Real>::over(layout, memory.data());
  const Matrix<Point<Real>, Real> rows{station.transmit().positions(), 1};
  for (int lane = 0; lane < Lane<Real>::kWidth; ++lane)
    lane_of(station.progress(kIteration), lane) = static_cast<ScalarOf<Real>>(iteration + lane);
  for (int n = 0; n < antennas; ++n) rows(n, 0) = {Real(n), Real(-n)};

  Shuffle<Real, AnySizes> shuffle(station.transmit());
  shuffle.draw({1, station.identity()});
  shuffle.apply(rows, 1);
  std::vector<std::vector<int>> orders(Lane<Real>::kWidth);
  for (int n = 0; n < antennas; ++n) {
    EXPECT_FALSE(any(!(rows(n, 0).x == -rows(n, 0).y)));
    for (int lane = 0; lane < Lane<Real>::kWidth; ++lane)
      orders[lane].push_back(static_cast<int>(lane_of(rows(n, 0).x, lane)));
  }
  shuffle.undo(rows, 1);
  for (int n = 0; n < antennas; ++n)
    EXPECT_FALSE(any(!(rows(n, 0).x == Real(n) && rows(n, 0).y == Real(-n))));
  return orders;
}

TEST(Random, EveryVisitOrderIsEquallyLikely) {
  constexpr int kOrders = 720;
  constexpr int kEach = 20;
  std::map<std::vector<int>, int> counts;
  for (int iteration = 0; iteration < kOrders * kEach; ++iteration)
    ++counts[visit_orders<double>(6, iteration).front()];
  ASSERT_EQ(counts.size(), kOrders);
  double chi_square = 0;
  for (const auto& [visits, count] : counts) {
    EXPECT_TRUE(std::is_permutation(visits.begin(), visits.end(), std::begin({0, 1, 2, 3, 4, 5})));
    chi_square += square(count - kEach) / double{kEach};
  }
  EXPECT_NEAR(chi_square, kOrders - 1, 4 * std::sqrt(2 * kOrders));
}

TEST(Random, APackVisitsInTheOrdersOfItsSingleLanes) {
  for (const int antennas : {1, 4, 9, kMaxAntennas}) {
    const auto orders = visit_orders<Pack<float, xsimd::default_arch>>(antennas, 0);
    for (int lane = 0; lane < std::ssize(orders); ++lane)
      EXPECT_EQ(orders[lane], visit_orders<double>(antennas, lane).front()) << antennas;
  }
}

}  // namespace
}  // namespace movant::kernels
