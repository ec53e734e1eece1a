// Outage, percentiles and their intervals, against closed forms and by how often they cover them.
#include <fmt/format.h>

#include <numbers>

#include "host/statistics/outage.hpp"
#include "host/statistics/user_distribution.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

// One antenna and one user, whose rate is log2(1 + snr |h|²) with |h|² exponential.
struct Rayleigh {
  double snr_db;

  [[nodiscard]] double snr() const { return std::pow(10, snr_db / 10); }
  [[nodiscard]] double quantile(double fraction) const {
    return std::log2(1 - snr() * std::log1p(-fraction));
  }
  [[nodiscard]] double mean() const {
    return -std::exp(1 / snr()) * std::expint(-1 / snr()) / std::numbers::ln2;
  }
  [[nodiscard]] Study study(const Settings& more) const {
    return study_with({"schemes=fpas:beams=mrt", "antennas=1", "downlink_users=1", "uplink_users=0",
                       "paths=2", "si_paths=0", fmt::format("snr_db={}", snr_db)},
                      more);
  }
};

class Coverage {
 public:
  void add(const std::string& name, double low, double truth, double high) {
    ++counts_[name].second;
    counts_[name].first += low <= truth && truth <= high ? 1 : 0;
  }
  template <class Quantile>
  void add(const Statistic& statistic, double mean, const Quantile& quantile) {
    add("mean", statistic.mean - statistic.margin95, mean, statistic.mean + statistic.margin95);
    for (const Percentile& at : kPercentiles)
      add(at.name, statistic.*at.low, quantile(at.fraction), statistic.*at.high);
  }
  // Exact intervals may cover more.
  void expect_nineteen_in_twenty(double most_if_exact) const {
    for (const auto& [name, counts] : counts_) {
      const double share = static_cast<double>(counts.first) / counts.second;
      EXPECT_GE(share, 0.93) << name;
      EXPECT_LE(share, name == "mean" ? 0.97 : most_if_exact) << name;
    }
  }

 private:
  std::map<std::string, std::pair<int, int>> counts_;
};

double binomial_up_to(int events, int trials, double p) {
  double sum = 0;
  for (int k = 0; k <= events; ++k) {
    sum += std::exp(std::lgamma(trials + 1) - std::lgamma(k + 1) - std::lgamma(trials - k + 1) +
                    k * std::log(p) + (trials - k) * std::log1p(-p));
  }
  return sum;
}

TEST(Intervals, OfAProbabilityLeaveOutTheBinomialsTails) {
  for (const auto& [events, trials] : {std::pair{1, 10}, {7, 50}, {3, 5000}, {499, 500}}) {
    const auto [low, high] = binomial_interval(events, trials);
    EXPECT_NEAR(1 - binomial_up_to(events - 1, trials, low), 0.025, 1e-9);
    EXPECT_NEAR(binomial_up_to(events, trials, high), 0.025, 1e-9);
  }
  for (const double trials : {1.0, 1e4, 4e9}) {
    EXPECT_EQ(binomial_interval(0, trials).low, 0);
    EXPECT_NEAR(binomial_interval(0, trials).high / -std::expm1(std::log(0.025) / trials), 1, 1e-6);
  }
  EXPECT_NEAR(binomial_interval(2e9, 4e9).high, 0.5 + 1.959964 * std::sqrt(0.25 / 4e9), 1e-9);
}

TEST(Intervals, OfAPercentileTakeTheInnermostRanksThatTheBinomialAllows) {
  for (const int count : {1, 5, 6, 71, 72, 1000}) {
    for (const double fraction : {0.05, 0.5, 0.95}) {
      const auto [low, high] = enclosing_ranks(fraction, count);
      const auto up_to = [&](std::int64_t k) {
        return binomial_up_to(static_cast<int>(k), count, fraction);
      };
      EXPECT_TRUE(up_to(low) <= 0.025 && up_to(low + 1) > 0.025) << count << ' ' << fraction;
      EXPECT_TRUE(up_to(high) >= 0.975 && up_to(high - 1) < 0.975) << count << ' ' << fraction;
    }
  }
  EXPECT_NEAR(enclosing_ranks(0.5, 4000000000).high, 2e9 + 1.959964 * std::sqrt(1e9), 2);
}

TEST(Intervals, FromAHistogramEncloseTheExactOnes) {
  constexpr int kCount = 200001;
  const auto value = [](std::int64_t rank) { return static_cast<double>(rank) * 1e-4 - 5; };
  Distribution distribution;
  for (int i = 0; i < kCount; ++i) distribution.add(value(i));
  const Statistic found = distribution.statistic();
  for (const Percentile& at : kPercentiles) {
    const auto [low, high] = enclosing_ranks(at.fraction, kCount);
    EXPECT_NEAR(found.*at.low, value(low) - 0.002, 0.002);
    EXPECT_NEAR(found.*at.high, value(high) + 0.002, 0.002);
  }
}

TEST(Intervals, FromAHistogramEncloseValuesThatAreNearlyZero) {
  Distribution distribution;
  for (int i = 0; i <= 100000; ++i) distribution.add(i * 1e-14);
  EXPECT_LE(distribution.statistic().p50_low, 5e-10);
  EXPECT_GE(distribution.statistic().p50_high, 5e-10);
}

TEST(Outage, OfOneAntennaIsRayleighs) {
  const Rayleigh fading{20};
  const std::vector<double> truths{1e-1, 1e-2, 1e-3, 1e-4};
  Study study = fading.study({"realizations=1000000"});
  for (const double truth : truths) study.outage_rates.push_back(fading.quantile(truth));
  const PointSummary point = summary_of(study).points.at(0);
  for (std::size_t i = 0; i < truths.size(); ++i) {
    EXPECT_NEAR(point.outage.at(i).probability, truths[i], 3 * std::sqrt(truths[i] / 1e6));
    EXPECT_EQ(point.downlink_user_outage.at(i).high, point.outage[i].high);
  }
  EXPECT_TRUE(point.uplink_user_outage.empty());
  EXPECT_NEAR(point.rate.mean, fading.mean(), 3 * point.rate.standard_error);
}

TEST(Outage, ThatWasNeverSeenHasAnUpperLimit) {
  const Summary summary =
      summary_of(study_with({"schemes=fpas", "realizations=100", "outage_rates=0"}));
  for (const OutageKind& kind : kOutageKinds)
    EXPECT_NEAR((summary.points[0].*kind.member).at(0).high, 1 - std::pow(0.025, 0.01), 1e-12);
  EXPECT_THAT(to_table(summary), testing::HasSubstr("< 0.0363"));
}

TEST(Outage, IsPrintedWithTheDigitsThatItsIntervalNeeds) {
  Summary summary = summary_of(study_with({"schemes=fpas", "realizations=2", "outage_rates=1"}));
  summary.points[0].outage = {{1, 0.100042, 0.099959, 0.100126, 1}};
  EXPECT_THAT(to_table(summary), testing::HasSubstr("0.10004 [0.099959, 0.10013]"));
}

TEST(Outage, CountsWhatTheSolutionsOfEverySchemeShow) {
  const Study study =
      study_with({kEveryScheme, "realizations=6", "antennas=2", "downlink_users=3",
                  "uplink_users=2", "duplex=tdd", "max_iterations=5", "outage_rates=1.2"});
  const std::vector<Solution> solutions = solutions_of(study);
  for (const PointSummary& point : summary_of(study).points) {
    std::array<std::vector<double>, 3> rates;
    for (const Solution& one : solutions) {
      if (one.label != point.label) continue;
      rates[0].push_back(one.rate);
      rates[1].insert(rates[1].end(), one.downlink_rates.begin(), one.downlink_rates.end());
      rates[2].insert(rates[2].end(), one.uplink_rates.begin(), one.uplink_rates.end());
    }
    for (std::size_t k = 0; k < rates.size(); ++k) {
      const auto below = std::ranges::count_if(rates[k], [](double rate) { return rate < 1.2; });
      EXPECT_EQ((point.*kOutageKinds[k].member).at(0).probability,
                static_cast<double>(below) / static_cast<double>(rates[k].size()));
      if (k == 0) continue;
      const UserRate users = (point.*kUserSides[k - 1].member).value();
      std::ranges::sort(rates[k]);
      EXPECT_NEAR(users.percentiles.at(100), rates[k].back(), 1e-9);
      EXPECT_NEAR(users.statistic.p50,
                  (rates[k][rates[k].size() / 2 - 1] + rates[k][rates[k].size() / 2]) / 2, 1e-9);
    }
  }
}

TEST(Outage, IsOfTheLeadingMeasure) {
  const Study study = study_with({"schemes=fpas:beams=controlled", "objective=max-min",
                                  "realizations=41", "outage_rates=0.9"});
  const auto below = std::ranges::count_if(
      solutions_of(study), [](const Solution& solution) { return solution.least_rate < 0.9; });
  EXPECT_GT(below, 0);
  EXPECT_EQ(summary_of(study).points[0].outage.at(0).count, below);
}

TEST(Coverage, HoldsForAFixedCountAndUnderUntil) {
  // At −10 dB the rate is nearly exponential, and so far from normal.
  for (const auto& [snr_db, stop] :
       {std::pair{10.0, "realizations=600"}, {-10.0, "until=0.04"}, {-10.0, "until=28%"}}) {
    const Rayleigh fading{snr_db};
    Study study = fading.study({stop});
    study.outage_rates = {fading.quantile(0.1)};
    Coverage coverage;
    for (study.seed = 0; study.seed < 1000; ++study.seed) {
      const PointSummary point = summary_of(study).points.at(0);
      coverage.add(point.rate, fading.mean(), [&](double at) { return fading.quantile(at); });
      coverage.add("outage", point.outage[0].low, 0.1, point.outage[0].high);
    }
    SCOPED_TRACE(stop);
    coverage.expect_nineteen_in_twenty(0.98);
  }
}

TEST(Coverage, HoldsForUsersHoweverTheyDependOnEachOther) {
  constexpr double kNormal95 = 1.6448536269514722;
  const auto quantile = [&](double fraction) { return (fraction - 0.5) / 0.45 * kNormal95; };
  std::mt19937_64 generator(1);
  std::normal_distribution<double> normal;
  // Four standard normal rates with this correlation: from a nearly fixed sum to all alike.
  for (const double correlation : {-0.3, 0.0, 0.7, 1.0}) {
    Coverage coverage;
    for (int trial = 0; trial < 1000; ++trial) {
      UserDistribution users;
      OutageCounts counts({0, -kNormal95});
      for (int r = 0; r < 600; ++r) {
        std::array<double, 4> rates{};
        double mean = 0;
        for (double& rate : rates) mean += (rate = normal(generator)) / 4;
        for (double& rate : rates)
          rate = std::sqrt(1 - correlation) * (rate - mean) + std::sqrt(1 + 3 * correlation) * mean;
        users.add(rates);
        counts.add(rates);
      }
      coverage.add(users.user_rate().statistic, 0, quantile);
      for (const Outage& outage : counts.outages())
        coverage.add(fmt::format("below {}", outage.below), outage.low,
                     outage.below == 0 ? 0.5 : 0.05, outage.high);
    }
    SCOPED_TRACE(correlation);
    coverage.expect_nineteen_in_twenty(0.98);
  }
}

TEST(Snr, IsEveryUsersMeanAtItsOwnLimitAndNoise) {
  const Scenario scenario =
      study_with({"snr_db=7", "users=2", "downlink_noise_dbm=-80,-100", "noise_dbm=-95",
                  "downlink_power_dbm=33", "uplink_power_dbm=4", "rician_k=1e9"})
          .scenario;
  const Channels channels = draw_channels(scenario, 1, 0);
  const auto gain_db = [](const UserPaths& user) {
    return 20 * std::log10(std::abs(user.gains[0]));
  };
  EXPECT_NEAR(33 + gain_db(channels.downlink[0]) + 80, 7, 1e-6);
  EXPECT_NEAR(33 + gain_db(channels.downlink[1]) + 100, 7, 1e-6);
  for (const UserPaths& user : channels.uplink) EXPECT_NEAR(4 + gain_db(user) + 95, 7, 1e-6);
}

TEST(Snr, RefusesWhatContradictsIt) {
  for (const std::string clash :
       {"distance_min_m=5", "path_loss_exponent=2", "schemes=fpas:noise_dbm=-80"})
    EXPECT_THAT(refusal_of([&] {
                  summary_of(study_with({"snr_db=10", clash}));
                }),
                testing::HasSubstr("snr_db"));
  Study study = study_with({"realizations=1"});
  set_sweeps(study, {"snr_db=0,10", "downlink_power_dbm=20,30"});
  Resources resources = on_cpu();
  std::string said;
  resources.notice = [&](const std::string& line) { said += line; };
  summary_of(study, resources);
  EXPECT_THAT(said, testing::HasSubstr("changes only the interference"));
}

}  // namespace
}  // namespace movant::test
