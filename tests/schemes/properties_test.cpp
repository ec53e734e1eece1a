// What holds for every scheme on any scenario.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

TEST(Properties, EverySchemeIsFeasibleAndNeverLowersItsRate) {
  std::mt19937_64 generator(1);
  for (int trial = 0; trial < 150 && !testing::Test::HasFailure(); ++trial) {
    const Settings settings = random_settings(generator, trial % 5 == 0 ? 9 : 5);
    const Study study =
        study_with(settings, {kEveryScheme, "realizations=4", "max_iterations=25",
                              trial % 2 == 0 ? "precision=single" : "precision=double"});
    SCOPED_TRACE(fmt::format("trial {}: {}", trial, fmt::join(settings, " ")));
    expect_sound(study, solutions_of(study));
  }
}

TEST(Properties, SolutionsUnderImperfectKnowledgeAreScoredOnTheTrueChannel) {
  for (const char* refit : {"refit=false", "refit=true"}) {
    const Study study = study_with(
        {kEveryScheme, "realizations=8", "angle_error_rad=0.1", "gain_error_variance=0.1", refit});
    expect_sound(study, solutions_of(study));
  }
}

TEST(Properties, AntennasThatBarelyFitStayFeasible) {
  for (const Settings& tight :
       {Settings{"antennas=9", "region=1"}, Settings{"antennas=4", "region=0.5"},
        Settings{"antennas=25", "region=2.2"}}) {
    const Study study =
        study_with(tight, {kEveryScheme, "realizations=3", "users=2", "max_iterations=5"});
    expect_sound(study, solutions_of(study));
  }
}

TEST(Properties, TheLargestSizesAreSolved) {
  const Study study = study_with({"antennas=64", "users=64", "paths=256", "si_paths=256",
                                  "region=64", "realizations=1", "max_iterations=1"});
  expect_sound(study, solutions_of(study));
}

TEST(Properties, SingleMatchesDoubleOverTheRangeOfPowers) {
  for (const char* users : {"users=1", "users=4"}) {
    Study study = study_with({users, "realizations=400"});
    set_sweeps(study, {"downlink_power_dbm=0:10:50", "si_db=-120,-90,-70"});
    const Summary single = summary_of(study, on_cpu(2));
    study.precision = Precision::kDouble;
    const Summary in_double = summary_of(study, on_cpu(2));
    for (std::size_t i = 0; i < in_double.points.size(); ++i) {
      EXPECT_EQ(single.points[i].failed + in_double.points[i].failed, 0);
      EXPECT_NEAR(single.points[i].rate.mean / in_double.points[i].rate.mean, 1, 1e-3)
          << users << ", point " << i;
    }
  }
}

// The mean at one antenna, for 50 dBm over the noise's −90.
void set_snr(UserPaths& user, double decibels) {
  double gain = 0;
  for (const auto& path : user.gains) gain += std::norm(path);
  for (auto& path : user.gains) path *= std::sqrt(std::pow(10, (decibels - 140) / 10) / gain);
}

// A user at 60 dB beside one at −6 dB: the weak mode of step 2 is a millionth of the strong one.
TEST(Properties, AWeakUserBesideAStrongOneSurvivesSinglePrecision) {
  for (const char* uplink : {"uplink_users=0", "uplink_users=3"}) {
    Study study = study_with({"schemes=fpas", "downlink_users=2", uplink, "downlink_power_dbm=50",
                              "start=mrt", "tolerance=0", "max_iterations=6"});
    study.scenario.weights.assign(2 + study.scenario.uplink_users, 1);
    study.scenario.weights[1] = 6;
    std::vector<Channels> given(200);
    for (int r = 0; r < std::ssize(given); ++r) {
      given[r] = draw_channels(study.scenario, 1, r);
      set_snr(given[r].downlink[0], 60);
      set_snr(given[r].downlink[1], -6);
    }
    const Scratch scratch;
    study.channels = scratch.write_channels(given);
    const std::vector<double> single = rates_of(solutions_of(study));
    study.precision = Precision::kDouble;
    EXPECT_THAT(single,
                testing::Pointwise(testing::DoubleNear(2e-3), rates_of(solutions_of(study))));
  }
}

TEST(Properties, TheUplinksShareIsSpreadEvenlyOverItsUsers) {
  const Settings users{kEveryScheme, "realizations=4", "downlink_users=2", "uplink_users=4"};
  const std::vector<Solution> shared = solutions_of(study_with(users, {"uplink_share=0.75"}));
  EXPECT_EQ(rates_of(shared), rates_of(solutions_of(study_with(users, {"weights=2,2,3,3,3,3"}))));
  const auto sum = [](const std::vector<double>& rates) {
    return std::accumulate(rates.begin(), rates.end(), 0.0);
  };
  for (const Solution& solution : shared)
    EXPECT_NEAR(solution.rate,
                0.25 / 2 * sum(solution.downlink_rates) + 0.75 / 4 * sum(solution.uplink_rates),
                1e-12);
}

TEST(Properties, TddIsHalfOfEachDirectionAlone) {
  const Settings fixed{"schemes=fpas", "realizations=5", "precision=double", "tolerance=0",
                       "max_iterations=20"};
  const std::vector<double> shared = rates_of(solutions_of(study_with(fixed, {"duplex=tdd"})));
  const std::vector<double> isolated =
      rates_of(solutions_of(study_with(fixed, {"si_db=-400", "iui_db=-400"})));
  for (std::size_t r = 0; r < shared.size(); ++r) EXPECT_NEAR(shared[r], isolated[r] / 2, 1e-9);
}

TEST(Properties, SolveGivesTheSolutionOfARun) {
  const Study study = study_with({"realizations=3", "seed=9", "precision=double"});
  const Solution alone = solve(study.scenario, draw_channels(study.scenario, 9, 2), Scheme::kFpBsum,
                               Precision::kDouble, 9, 2);
  EXPECT_EQ(alone.trace, solutions_of(study).at(2).trace);
}

}  // namespace
}  // namespace movant::test
