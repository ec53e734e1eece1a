// That a debug build's checks fire, and that no scheme sets them off.
#include <fmt/ranges.h>

#include "host/statistics/columns.hpp"
#include "kernels/cpu/lanes.hpp"
#include "kernels/cpu/pack.hpp"
#include "tests/backend/targets.hpp"

namespace movant::test {

INSTANTIATE_TEST_SUITE_P(Checked, BackendSuite,
                         testing::Values(Target{kernels::kBaselineSet.name, Backend::kCpu}));

namespace {

class Checks : public testing::Test {
 protected:
  using Real = kernels::Pack<float, xsimd::default_arch>;

  const kernels::Layout layout_ = kernels::make_layout({{2, 2}, {3, 3}, {1, 1}, {1, 1}, true}, 0);
  std::vector<Real> memory_ = std::vector<Real>(layout_.workspace_size(), Real(1));
  const kernels::Station<Real> station_ = kernels::Station<Real>::over(layout_, memory_.data());
};

TEST_F(Checks, StopAReadOutOfBounds) {
  const auto side = station_.transmit();
  EXPECT_TRUE(any(side.merits()[2] == Real(1)));
  EXPECT_DEATH(any(side.merits()[3] == Real(1)), "out of bounds");
  EXPECT_DEATH(norm(side.fields().row(1)[6]), "out of bounds");
  // A step whose scratch space was not asked for.
  EXPECT_DEATH(kernels::BalancePowers{}(station_, 1, 0), "out of bounds");
}

TEST_F(Checks, StopAReadOfAnEarlierStepsScratch) {
  const auto merits = station_.transmit().merits();
  station_.outdate_scratch();
  merits[0] = Real(2);
  EXPECT_TRUE(any(merits[0] > Real(1)));
  EXPECT_DEATH(any(merits[1] > Real(1)), "a stale value");
}

TEST_F(Checks, StopARateOnTheLeakageOfEarlierPositions) {
  update_fields(station_);
  EXPECT_DEATH(measure_rate(station_), "a stale value");
  update_leakage(station_.receive());
  EXPECT_TRUE(any(measure_rate(station_) > Real(0)));
}

TEST(CheckedRuns, EveryColumnIsSet) {
  std::vector<Row> rows;
  RunOptions options;
  options.resources = on_cpu();
  options.on_rows = [&](const std::vector<Row>& more) { rows = more; };
  run(study_with({"realizations=1", "schemes=global", "objective=least-power"}), options);
  for (const Column& column : kColumns)
    EXPECT_EQ(std::isfinite(column.value_in(rows.at(0))), exists(column.row)) << column.name;
}

// Twenty-four trials in a row have every objective, robust and not, in both precisions.
void expect_goal_to_pass(int trial, const Settings& shape) {
  const Settings goal{"objective=" + kRateObjectives[trial % kRateObjectives.size()],
                      trial % 4 < 2 ? "robust=false" : "robust=true",
                      trial % 8 < 4 ? "precision=single" : "precision=double"};
  SCOPED_TRACE(fmt::format("{} {}", fmt::join(goal, " "), fmt::join(shape, " ")));
  Study study = study_with(shape, goal);
  set_keys(study, {"schemes=global:effort=2,rpa:tries=2", "realizations=3", "max_iterations=3",
                   "bound=tight", "angle_error_rad=0.05", "gain_error_variance=0.01"});
  expect_sound(study, solutions_of(study));
}

TEST(CheckedRuns, EveryGoalPassesOnAnyShape) {
  std::mt19937_64 generator(11);
  for (int trial = 0; trial < 24; ++trial)
    expect_goal_to_pass(trial, random_settings(generator, 4));
}

TEST(CheckedRuns, DistortionAndStatisticsPassOnAnyShape) {
  std::mt19937_64 generator(13);
  for (int trial = 0; trial < 12; ++trial) {
    const Settings shape = random_settings(generator, 3);
    SCOPED_TRACE(fmt::format("{}", fmt::join(shape, " ")));
    const std::string schemes =
        "schemes=global:robust=true,global:placed_for=statistics,fpas:beams=controlled,"
        "rpa:placed_for=statistics:robust=true";
    Study study =
        study_with(shape, {schemes, "realizations=2", "max_iterations=3", "tx_distortion_db=-25",
                           "rx_distortion_db=-30",
                           "objective=" + kRateObjectives[trial % kRateObjectives.size()]});
    study.scenario.angle_error_rad = trial % 4 == 0 ? 0.05 : 0;
    expect_sound(study, solutions_of(study));
  }
}

TEST(CheckedRuns, TargetsAndMovingUsersPassOnAnyShape) {
  std::mt19937_64 generator(17);
  for (int trial = 0; trial < 12; ++trial) {
    Settings shape = random_settings(generator, 3);
    if (trial >= 10)
      shape = {"antennas=2", "users=2", trial == 10 ? "uplink_users=0" : "downlink_users=0"};
    SCOPED_TRACE(fmt::format("{}", fmt::join(shape, " ")));
    const std::string schemes =
        "schemes=global:objective=least-power,rpa:tries=2:objective=least-power:beams=controlled,"
        "rpa:objective=least-power:user_region=1,global:user_region=1:objective=" +
        kRateObjectives[trial % 3];
    const Study study =
        study_with(shape, {schemes, "realizations=2", "max_iterations=3",
                           trial % 2 == 0 ? "precision=single" : "precision=double"});
    expect_sound(study, solutions_of(study));
  }
}

TEST(CheckedRuns, EveryGoalPassesWithNoUsersInOneDirection) {
  for (const char* nobody : {"uplink_users=0", "downlink_users=0"}) {
    for (int trial = 0; trial < 12; ++trial)
      expect_goal_to_pass(trial, {"antennas=3", "users=2", nobody, "region=1.5"});
  }
}

}  // namespace
}  // namespace movant::test
