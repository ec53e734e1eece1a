// Summaries against their definitions.
#include <numbers>
#include <numeric>

#include "host/commands/paper/claims.hpp"
#include "host/statistics/distribution.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

TEST(Statistics, OfFiveValuesMatchAHandCalculation) {
  Distribution distribution;
  for (const double value : {5, 1, 4, 2, 3}) distribution.add(value);
  const Statistic found = distribution.statistic();
  EXPECT_DOUBLE_EQ(found.mean, 3);
  EXPECT_DOUBLE_EQ(found.standard_error, std::sqrt(0.5));
  EXPECT_NEAR(found.margin95, 2.7764 * std::sqrt(0.5), 1e-4);
  EXPECT_DOUBLE_EQ(found.p05, 1.2);
  EXPECT_DOUBLE_EQ(found.p95, 4.8);
}

TEST(Statistics, StudentsQuantileCutsOffItsShareOfTheDensity) {
  constexpr int kSlices = 20000;
  for (const int freedom : {1, 2, 7, 10, 300}) {
    const double n = freedom;
    const double width = student_t975(freedom) / kSlices;
    double area = 0;
    for (int i = 0; i < kSlices; ++i)
      area += width * std::pow(1 + std::pow((i + 0.5) * width, 2) / n, -(n + 1) / 2);
    EXPECT_NEAR(area * std::exp(std::lgamma((n + 1) / 2) - std::lgamma(n / 2)) /
                    std::sqrt(n * std::numbers::pi),
                0.475, 1e-9)
        << freedom;
  }
}

TEST(Statistics, PercentilesOfALongStreamAreWithinTheirStatedError) {
  Distribution distribution;
  for (int i = 0; i <= 200000; ++i) distribution.add(i * 1e-4 - 5);
  const Statistic found = distribution.statistic();
  EXPECT_NEAR(found.p05, -4, 4 * 0x1p-12);
  EXPECT_NEAR(found.p50, 5, 5 * 0x1p-12);
  EXPECT_NEAR(found.p95, 14, 14 * 0x1p-12);
}

TEST(Statistics, DifferencesArePairedAndThePartsAddUp) {
  const Study study = study_with({"schemes=fp-bsum,fp-gd", "realizations=50"});
  const std::vector<double> rates = rates_of(solutions_of(study));
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < rates.size(); i += 2) {
    sum += rates[i + 1] - rates[i];
    squares += std::pow(rates[i + 1] - rates[i], 2);
  }
  const PointSummary second = summary_of(study).points.at(1);
  EXPECT_NEAR(second.difference.value().mean, sum / 50, 1e-12);
  EXPECT_NEAR(second.difference.value().standard_error,
              std::sqrt((squares - sum * sum / 50) / 49 / 50), 1e-12);
  EXPECT_NEAR(second.downlink_rate.mean + second.uplink_rate.mean, second.rate.mean, 1e-12);
}

TEST(Statistics, TheIntervalOfARatioCoversTheTruthNineteenTimesInTwenty) {
  std::mt19937_64 generator(1);
  std::normal_distribution<float> normal;
  int covered = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::vector<float> first;
    std::vector<float> second;
    for (int r = 0; r < 100; ++r) {
      second.push_back(10 + 2 * normal(generator));
      first.push_back(second.back() + 1 + 0.3F * normal(generator));
    }
    const Estimate gain = percent_above(Estimate(first), Estimate(second));
    covered += std::abs(gain.value() - 10) < gain.margin95() ? 1 : 0;
  }
  EXPECT_NEAR(covered, 950, 25);
}

TEST(Statistics, AClaimHoldsOnlyIfItsWholeIntervalDoes) {
  const Estimate three(std::vector<float>{1, 2, 3, 4, 5});  // ± 1.96
  EXPECT_STREQ(verdict(three, {1, 5}), "yes");
  EXPECT_STREQ(verdict(three, {2, 9}), "unclear");
  EXPECT_STREQ(verdict(three, {5, 9}), "no");
}

}  // namespace
}  // namespace movant::test
