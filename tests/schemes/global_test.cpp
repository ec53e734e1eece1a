// What `global` promises.
#include <numbers>
#include <numeric>

#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

TEST(Global, IsNeverWorseThanThePapersAlgorithmNorPastTheBound) {
  for (const Settings& settings :
       {Settings{}, Settings{"weights=5,1,1,0.2,3,1,0.5,0"}, Settings{"uplink_share=0.9"},
        Settings{"users=6", "antennas=2"}}) {
    const std::vector<Solution> solutions = solutions_of(
        study_with(settings, {"schemes=fp-bsum,global", "realizations=400"}), on_cpu(2));
    for (std::size_t i = 0; i < solutions.size(); i += 2) {
      EXPECT_GE(solutions[i + 1].rate, solutions[i].rate);
      EXPECT_LE(solutions[i + 1].rate, solutions[i + 1].upper_bound);
    }
  }
}

TEST(Global, MatchesAFixedArrayThatFillsTheRegion) {
  const Settings common{"schemes=fpas:beams=best,global", "realizations=128"};
  for (const auto& [objective, room] : std::vector<std::pair<std::string, Settings>>{
           {"sum-rate", {"region=0.5"}},
           {"sum-rate", {"region=0.5", "uplink_users=0"}},
           {"sum-rate", {"region=1.5", "region_width=0", "fixed_array=linear"}},
           {"max-min", {"region=0.5"}},
           {"proportional", {"region=0.5"}}}) {
    Settings settings = common;
    settings.insert(settings.end(), room.begin(), room.end());
    const std::vector<double> means = means_under(objective, settings);
    EXPECT_GT(means[1], 0.995 * means[0]) << objective << " " << joined(room, " ");
  }
}

TEST(Global, MoreEffortNeverGivesLess) {
  std::vector<double> before(48);
  for (const char* effort : {"effort=1", "effort=2", "effort=4", "effort=9"}) {
    const std::vector<double> rates =
        rates_of(solutions_of(study_with({"schemes=global", "realizations=48", effort})));
    EXPECT_THAT(rates, testing::Pointwise(testing::Ge(), before));
    EXPECT_NE(rates, before);
    before = rates;
  }
}

TEST(Global, EachEffortReachesItsMean) {
  const Study study =
      study_with({"schemes=global:effort=2,global:effort=8,global:effort=16", "realizations=1000"});
  std::vector<double> means;
  for (const PointSummary& point : summary_of(study, on_cpu(2)).points)
    means.push_back(point.rate.mean);
  // They reach 7.678, 7.715 and 7.730, so none would pass the next one's floor.
  EXPECT_THAT(means, testing::Pointwise(testing::Gt(), std::vector{7.673, 7.710, 7.725}));
}

// With all the weight on one user, the best design serves that user as if alone.
TEST(Global, WeighsUsersAsTheObjectiveDoes) {
  for (const bool downlink : {true, false}) {
    const Settings common{"schemes=global", "realizations=200"};
    const Study among =
        study_with(common, {downlink ? "weights=1,0,0,0,0,0,0,0" : "weights=0,0,0,0,1,0,0,0"});
    const Study alone = study_with(common, {downlink ? "downlink_users=1" : "downlink_users=0",
                                            downlink ? "uplink_users=0" : "uplink_users=1"});
    EXPECT_NEAR(summary_of(among).points[0].rate.mean / summary_of(alone).points[0].rate.mean, 1,
                2e-3);
  }
}

// The greatest gain on a grid of a fiftieth of a wavelength.
double exhaustive_gain(const UserPaths& user, double region) {
  const auto steps = static_cast<std::size_t>(50 * region);
  const std::size_t paths = user.gains.size();
  std::vector<std::complex<double>> along_x;
  std::vector<std::complex<double>> along_y;
  for (std::size_t i = 0; i <= steps; ++i) {
    const double phase = -2 * std::numbers::pi * region *
                         (static_cast<double>(i) / static_cast<double>(steps) - 0.5);
    for (std::size_t l = 0; l < paths; ++l) {
      along_x.push_back(user.gains[l] * std::polar(1.0, phase * user.directions[l][0]));
      along_y.push_back(std::polar(1.0, phase * user.directions[l][1]));
    }
  }
  double best = 0;
  for (std::size_t i = 0; i < along_x.size(); i += paths) {
    for (std::size_t j = 0; j < along_y.size(); j += paths) {
      best = std::max(best, std::norm(std::inner_product(&along_x[i], &along_x[i] + paths,
                                                         &along_y[j], std::complex<double>{})));
    }
  }
  return best;
}

TEST(Global, ALoneAntennaFindsThePeakOfAnExhaustiveSearch) {
  const Study study = study_with(
      {"schemes=global", "realizations=400", "antennas=1", "downlink_users=1", "uplink_users=0"});
  int misses = 0;
  for (const Solution& solution : solutions_of(study)) {
    const double gain = exhaustive_gain(
        draw_channels(study.scenario, 1, solution.realization).downlink[0], study.scenario.region);
    const double best = std::log2(1 + 1e13 * gain);  // 40 dBm over −90 dBm
    EXPECT_LT(solution.rate, 1.001 * best);
    misses += solution.rate < 0.999 * best ? 1 : 0;
  }
  EXPECT_LE(misses, 4);
}

TEST(Global, OneUserWithOnePathReachesTheBound) {
  for (const Solution& solution : solutions_of(
           study_with({"schemes=global", "realizations=5", "paths=1", "users=1", "duplex=tdd"}))) {
    EXPECT_NEAR(solution.rate / solution.upper_bound, 1, 1e-5);
  }
}

TEST(Global, TheLargestRegionPaysAndStaysSound) {
  const Study study = study_with({"schemes=global", "realizations=32", "region=64"});
  expect_sound(study, solutions_of(study));
  EXPECT_GT(summary_of(study).points[0].rate.mean,
            summary_of(study_with({"schemes=global", "realizations=32"})).points[0].rate.mean);
}

}  // namespace
}  // namespace movant::test
