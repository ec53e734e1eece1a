// Means against closed forms, and against an independent double-precision program.
#include <numbers>

#include "reference/model.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

struct KnownMean {
  Settings settings;
  // 0 where none is known.
  double fpas, fp_bsum, half_duplex, global;
};

// That program's means are over 10,000 realizations. `global` has a floor instead, 0.005 under what
// it reaches on the first 2,000; instruction sets differ by up to 0.003.
const std::vector<KnownMean> kKnownMeans{
    {{}, 5.300, 5.480, 5.424, 7.626},
    {{"duplex=downlink"}, 0, 5.424, 0, 7.199},
    {{"users=1"}, 8.767, 8.848, 7.728, 11.240},
    {{"users=1", "antennas=1"}, 6.424, 6.513, 6.464, 9.295},
    {{"antennas=1"}, 1.932, 2.031, 1.934, 0},
    {{"antennas=2"}, 3.220, 3.468, 0, 4.654},
    {{"antennas=8"}, 6.783, 6.933, 6.869, 8.839},
    {{"region=1"}, 0, 5.374, 0, 6.827},
    {{"region=3"}, 0, 5.477, 0, 7.515},
    {{"region=5"}, 0, 5.492, 0, 7.696},
    {{"downlink_power_dbm=20"}, 0, 3.265, 0, 4.481},
    {{"downlink_power_dbm=30"}, 0, 4.215, 0, 0},
    {{"downlink_power_dbm=50"}, 0, 7.046, 0, 0},
    {{"si_db=-70"}, 0, 5.443, 0, 0},
    {{"si_db=-120", "iui_db=-110"}, 0, 7.025, 0, 9.383},
    {{"angle_error_rad=0.2"}, 0, 0.955, 0, 0},
    {{"angle_error_deg=0.2"}, 0, 5.129, 0, 0},
    {{"angle_error_rad=0.2", "refit=true"}, 0, 5.419, 0, 6.942},
    {{"gain_error_variance=0.05"}, 0, 1.708, 0, 0},
    {{"gain_error_variance=0.2"}, 0, 1.005, 0, 0}};

PointSummary point_of(const Settings& settings, const std::string& scheme, int realizations) {
  PointSummary point =
      summary_of(study_with(settings, {"projection=full", "schemes=" + scheme,
                                       "realizations=" + std::to_string(realizations)}),
                 on_cpu(2))
          .points.at(0);
  EXPECT_EQ(point.failed, 0);
  return point;
}

// Both means have about the same standard error.
void expect_mean(const Settings& settings, const std::string& scheme, double expected) {
  if (expected == 0) return;
  const Statistic rate = point_of(settings, scheme, 10000).rate;
  EXPECT_NEAR(rate.mean, expected, 4 * std::numbers::sqrt2 * rate.standard_error)
      << scheme << ' ' << testing::PrintToString(settings);
}

TEST(KnownMeans, ThePapersSchemesMeetThem) {
  for (const KnownMean& known : kKnownMeans) {
    expect_mean(known.settings, "fpas", known.fpas);
    expect_mean(known.settings, "fp-bsum", known.fp_bsum);
    expect_mean(known.settings, "fp-bsum-hd", known.half_duplex);
  }
  expect_mean({}, "fp-gd", 5.514);
  EXPECT_NEAR(point_of({}, "fp-bsum", 10000).iterations.mean, 12.6, 0.5);
}

TEST(KnownMeans, GlobalStaysAboveItsFloors) {
  for (const KnownMean& known : kKnownMeans) {
    if (known.global == 0) continue;
    const Statistic rate = point_of(known.settings, "global", 2000).rate;
    EXPECT_GE(rate.mean, known.global) << testing::PrintToString(known.settings);
  }
}

TEST(ClosedForms, OneFixedAntennaIsRayleigh) {
  const Settings lone{"antennas=1",        "downlink_users=1",  "uplink_users=0",
                      "distance_min_m=50", "distance_max_m=50", "downlink_power_dbm=10"};
  const double snr = std::pow(10, (10 - 40 + 90) / 10.0) * std::pow(50, -2.8);
  const Statistic rate = point_of(lone, "fpas", 40000).rate;
  EXPECT_NEAR(rate.mean, -std::exp(1 / snr) * std::expint(-1 / snr) / std::numbers::ln2,
              4 * rate.standard_error);
}

// Draws of a user whose paths have a total power of 1.
template <class Measure>
void expect_channel_mean(double expected, const Measure& measure) {
  constexpr int kDraws = 200;
  const Scenario scenario =
      study_with({"users=64", "reference_loss_db=0", "path_loss_exponent=0"}).scenario;
  std::vector<double> values;
  for (int r = 0; r < kDraws; ++r) {
    for (const UserPaths& user : draw_channels(scenario, 1, r).downlink)
      values.push_back(measure(user));
  }
  const Eigen::Map<Eigen::ArrayXd> sample(values.data(), std::ssize(values));
  EXPECT_NEAR(
      sample.mean(), expected,
      4 * std::sqrt((sample - sample.mean()).square().mean() / static_cast<double>(sample.size())));
}

TEST(ClosedForms, SpatialCorrelationIsBessel) {
  const auto correlation = [](double x, double y) {
    return [=](const UserPaths& user) {
      std::complex<double> here;
      std::complex<double> there;
      for (std::size_t l = 0; l < user.gains.size(); ++l) {
        here += user.gains[l];
        there += user.gains[l] *
                 std::polar(1.0, -2 * std::numbers::pi *
                                     (user.directions[l][0] * x + user.directions[l][1] * y));
      }
      return (there * std::conj(here)).real();
    };
  };
  for (const double apart : {0.0, 0.25, 0.6}) {
    expect_channel_mean(std::cyl_bessel_j(0, 2 * std::numbers::pi * apart), correlation(0, apart));
    expect_channel_mean(std::pow(std::cyl_bessel_j(0, std::numbers::pi * apart), 2),
                        correlation(apart, 0));
  }
}

TEST(ClosedForms, TheGreatestGainHasItsMean) {
  expect_channel_mean(1 + (8 - 1) * std::numbers::pi / 4, [](const UserPaths& user) {
    double amplitude = 0;
    for (const auto& gain : user.gains) amplitude += std::abs(gain);
    return amplitude * amplitude;
  });
}

}  // namespace
}  // namespace movant::test
