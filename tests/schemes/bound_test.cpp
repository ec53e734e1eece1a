// The tight bound: no design passes it, and it is near the best where that is known.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <complex>
#include <numbers>

#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

TEST(TightBound, ReachesItsMeans) {
  const std::vector<std::pair<Settings, double>> cases{
      {{}, 8.92}, {{"users=1"}, 11.27}, {{"downlink_users=1", "uplink_users=0"}, 17.69}};
  for (const auto& [settings, ceiling] : cases) {
    const Study study = study_with(
        {"schemes=fpas:beams=mrt", "bound=tight", "realizations=1000", "seed=11"}, settings);
    EXPECT_NEAR(summary_of(study, on_cpu(2)).points.at(0).upper_bound.mean, ceiling - 0.01, 0.01);
  }
}

// Each solution under the tight bound is followed by the same under the simple one.
void expect_between(const Study& study) {
  const std::vector<Solution> solutions = solutions_of(study, on_cpu(2));
  for (std::size_t i = 0; i < solutions.size(); i += 2) {
    const Solution& tight = solutions[i];
    ASSERT_FALSE(tight.failed);
    EXPECT_LE(tight.rate, tight.upper_bound);
    EXPECT_LE(tight.upper_bound, solutions[i + 1].upper_bound);
    EXPECT_EQ(tight.trace, solutions[i + 1].trace);
  }
}

TEST(TightBound, LiesBetweenTheSearchAndTheSimpleBoundOnAnySystem) {
  const std::vector<Settings> rooms{{},
                                    {"region=4", "region_width=0"},
                                    {"region=5", "region_width=1.1"},
                                    {"region=3", "port_spacing=0.5"},
                                    {"region=3", "min_spacing=0.9"},
                                    {"region=20"},
                                    {"region=64"}};
  const std::vector<Settings> channels{{},
                                       {"iui_db=-200", "si_paths=0"},
                                       {"paths=3", "rician_k=30"},
                                       {"noise_dbm=-20"},
                                       {"iui_db=-70", "uplink_power_dbm=40", "si_paths=0"}};
  std::mt19937_64 generator(23);
  for (std::size_t trial = 0; trial < 140; ++trial) {
    const Settings shape = random_settings(generator, trial % 3 == 0 ? 6 : 2);
    const Settings& room = rooms[trial % rooms.size()];
    const Settings& channel = channels[trial % channels.size()];
    SCOPED_TRACE(fmt::format("{} {} {}", fmt::join(shape, " "), fmt::join(room, " "),
                             fmt::join(channel, " ")));
    Study study = study_with(shape);
    set_keys(study, room);
    set_keys(study, channel);
    set_keys(study, {"schemes=global:bound=tight,global", "realizations=8",
                     trial % 4 < 3 ? "precision=single" : "precision=double"});
    expect_between(study);
  }
}

TEST(TightBound, HoldsOnIrregularChannelsWithBlockedUsers) {
  const Scratch scratch;
  Study study = study_with({"schemes=global:bound=tight,global", "users=2", "antennas=2"});
  std::mt19937_64 generator(3);
  std::vector<Channels> given(24);
  for (std::size_t i = 0; i < given.size(); ++i) {
    given[i] = irregular_channels(study.scenario, generator);
    if (i % 2 == 0) std::ranges::fill(given[i].downlink[0].gains, 0);
    if (i % 3 == 0) std::ranges::fill(given[i].uplink[1].gains, 0);
  }
  study.channels = scratch.write_channels(given);
  expect_between(study);
}

TEST(TightBound, IsOfTheTrueChannelForEverySchemeAndObjective) {
  const Settings common{"bound=tight", "realizations=4", "antennas=2", "users=2", "region=2"};
  const std::vector<Solution> plain = solutions_of(study_with(common));
  const Study study =
      study_with(common, {"schemes=fpas,fp-gd,aps,rpa:objective=max-min,global:robust=true",
                          "angle_error_rad=0.2", "gain_error_variance=0.1"});
  for (const Solution& solution : solutions_of(study))
    EXPECT_EQ(solution.upper_bound, plain.at(solution.realization).upper_bound) << solution.label;
}

// |h|² over the noise at full power, on a grid of a fiftieth of a wavelength in a region of 1.
constexpr int kSteps = 50;

std::vector<double> gains_on_the_grid(const UserPaths& user, double snr) {
  std::vector<double> gains;
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; j <= kSteps; ++j) {
      std::complex<double> sum;
      for (std::size_t l = 0; l < user.gains.size(); ++l) {
        const double turns = user.directions[l][0] * (1.0 * i / kSteps - 0.5) +
                             user.directions[l][1] * (1.0 * j / kSteps - 0.5);
        sum += user.gains[l] * std::polar(1.0, -2 * std::numbers::pi * turns);
      }
      gains.push_back(snr * std::norm(sum));
    }
  }
  return gains;
}

constexpr double kDownlinkSnr = 1e13;  // 40 dBm over −90 dBm
constexpr double kUplinkSnr = 1e10;

// The bound must be above best_of(channels), and on average by less than `slack`.
template <class Best>
void expect_just_above(const Settings& settings, double slack, const Best& best_of) {
  const Study study = study_with(
      {"schemes=rpa", "bound=tight", "region=1", "si_paths=0", "realizations=12"}, settings);
  double excess = 0;
  for (const Solution& solution : solutions_of(study)) {
    const double best = best_of(draw_channels(study.scenario, study.seed, solution.realization));
    EXPECT_GE(solution.upper_bound, best) << solution.realization;
    excess += (solution.upper_bound / best - 1) / 12;
  }
  EXPECT_LT(excess, slack);
}

TEST(TightBound, IsJustAboveBruteForceOverPlacesAndTheUplinksPower) {
  for (const char* iui : {"iui_db=-110", "iui_db=-90", "iui_db=-70"}) {
    expect_just_above({"antennas=1", "users=1", iui}, 0.004, [](const Channels& channels) {
      const double down = std::ranges::max(gains_on_the_grid(channels.downlink[0], kDownlinkSnr));
      const double up = std::ranges::max(gains_on_the_grid(channels.uplink[0], kUplinkSnr));
      const double heard = kUplinkSnr * std::norm(channels.inter_user[0][0]);
      double best = 0;
      for (int step = 0; step <= 2000; ++step) {
        const double power = std::pow(step / 2000.0, 4);
        best = std::max(best, std::log2((1 + down / (1 + power * heard)) * (1 + power * up)) / 2);
      }
      return best;
    });
  }
}

TEST(TightBound, IsJustAboveBruteForceOverPairsOfPlaces) {
  for (const double spacing : {0.0, 0.2, 0.5}) {
    const Settings settings{"antennas=2", "downlink_users=1", "uplink_users=0",
                            fmt::format("min_spacing={}", spacing)};
    expect_just_above(settings, 0.02, [&](const Channels& channels) {
      const std::vector<double> gains = gains_on_the_grid(channels.downlink[0], kDownlinkSnr);
      const double half_of_least = std::ranges::max(gains) / 2;
      double best = 0;
      for (int a = 0; a < std::ssize(gains); ++a) {
        for (int b = 0; gains[a] >= half_of_least && b < std::ssize(gains); ++b) {
          const int across = a / (kSteps + 1) - b / (kSteps + 1);
          const int up = a % (kSteps + 1) - b % (kSteps + 1);
          if (gains[a] + gains[b] > best && std::hypot(across, up) >= spacing * kSteps)
            best = gains[a] + gains[b];
        }
      }
      return std::log2(1 + best);
    });
  }
}

// With one antenna, each user's rate is convex in the share of the power, so one user takes it all.
TEST(TightBound, IsJustAboveTheBestOfThreeUsersOfOneAntenna) {
  expect_just_above(
      {"antennas=1", "downlink_users=3", "uplink_users=0"}, 0.003, [](const Channels& channels) {
        double best = 0;
        for (const UserPaths& user : channels.downlink)
          best = std::max(best, std::ranges::max(gains_on_the_grid(user, kDownlinkSnr)));
        return std::log2(1 + best) / 3;
      });
}

TEST(TightBound, TheTableGivesTheGapOfEachSumRate) {
  const Summary summary = summary_of(study_with(
      {"schemes=fpas,fpas:bound=simple,fpas:objective=max-min", "bound=tight", "realizations=20"}));
  const double gap = 100 * (1 - summary.points[0].rate.mean / summary.points[0].upper_bound.mean);
  const std::string table = to_table(summary);
  EXPECT_THAT(table, HasSubstr(fmt::format(" {:.1f}%", std::ceil(10 * gap) / 10)));
  EXPECT_THAT(table, HasSubstr("\ngap: "));
  EXPECT_EQ(std::ranges::count(table, '%'), 2);  // the other is the interval's
  EXPECT_THAT(to_table(summary_of(study_with({"realizations=2"}))), testing::Not(HasSubstr("gap")));
}

}  // namespace
}  // namespace movant::test
