// What `robust` and `given_is_estimate` promise.
#include <fmt/format.h>

#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

const std::string kRobustSchemes =
    "schemes=fpas,fp-bsum,global,fp-gd,fp-sca,fp-bsum-hd,rpa,as,aps:region=1.5,pso:particles=5:"
    "swarm_iterations=3";

TEST(Robust, ReachesItsMeans) {
  const std::vector<std::pair<const char*, std::vector<double>>> floors{
      {"gain_error_variance=0.05", {2.57, 2.49, 4.30, 4.35}},
      {"angle_error_rad=0.2", {2.97, 2.00, 3.71, 3.74}}};
  for (const auto& [error, floor] : floors) {
    const Study study = study_with(
        {"schemes=fpas,fp-bsum,global,global:effort=3", "realizations=400", "robust=true", error});
    std::vector<double> rates(4);
    std::vector<double> expected(4);
    const std::vector<Solution> solutions = solutions_of(study, on_cpu(2));
    for (std::size_t i = 0; i < solutions.size(); ++i) {
      rates[i % 4] += solutions[i].rate / 400;
      expected[i % 4] += solutions[i].expected_rate.value() / 400;
    }
    EXPECT_THAT(rates, testing::Pointwise(testing::Gt(), floor)) << error;
    for (int s = 0; s < 4; ++s) EXPECT_NEAR(expected[s] / rates[s], 1, 0.08) << error;
  }
}

TEST(Robust, WithNoErrorItChangesNothing) {
  const std::vector<Solution> trusting =
      solutions_of(study_with({kRobustSchemes, "realizations=3"}));
  const std::vector<Solution> robust =
      solutions_of(study_with({kRobustSchemes, "realizations=3", "robust=true"}));
  for (std::size_t i = 0; i < robust.size(); ++i) {
    EXPECT_EQ(robust[i].trace, trusting[i].trace);
    EXPECT_EQ(robust[i].expected_rate, robust[i].rate);
    EXPECT_FALSE(trusting[i].expected_rate);
  }
}

TEST(Robust, IsNeverBelowTheTrustingMean) {
  for (const char* scheme : {"fpas", "fp-bsum", "global"}) {
    for (const char* errors :
         {"gain_error_variance=1e-7,1e-3,0.1,2", "angle_error_rad=1e-4,0.02,0.4,3"}) {
      Study study =
          study_with({fmt::format("schemes={0},{0}:robust=true", scheme), "realizations=32"});
      set_sweeps(study, {"users=1,2,4", errors});
      for (const PointSummary& point : summary_of(study, on_cpu(2)).points) {
        EXPECT_EQ(point.failed, 0);
        EXPECT_GE(point.difference.value_or(Statistic{}).mean, 0)
            << scheme << testing::PrintToString(point.sweep);
      }
    }
  }
}

TEST(Robust, MorePowerNeverLowersTheMeanBeyondItsInterval) {
  for (const char* error : {"gain_error_variance=0.05", "angle_error_rad=0.2"}) {
    for (const char* scheme : {"fpas", "fp-bsum", "global"}) {
      for (const int dbm : {20, 30, 40}) {
        const Study study =
            study_with({fmt::format("schemes={0}:downlink_power_dbm={1},{0}:downlink_power_dbm={2}",
                                    scheme, dbm, dbm + 10),
                        "realizations=64", "robust=true", error});
        const Statistic rise = summary_of(study, on_cpu(2)).points[1].difference.value();
        EXPECT_GT(rise.mean + rise.margin95, 0) << scheme << ' ' << error << ' ' << dbm;
      }
    }
  }
}

TEST(Robust, EveryAnswerIsSoundOnAnyShape) {
  std::mt19937_64 generator(8);
  for (int trial = 0; trial < 24 && !testing::Test::HasFailure(); ++trial) {
    const Settings settings = random_settings(generator, 4);
    SCOPED_TRACE(testing::PrintToString(settings));
    Study study = study_with(settings, {"schemes=fpas,fp-bsum,global,rpa:tries=3", "realizations=2",
                                        "robust=true", "max_iterations=10"});
    study.scenario.angle_error_rad = std::array{0.0, 0.1, 2.0}.at(trial % 3);
    study.scenario.gain_error_variance = trial % 3 == 1 ? 0 : 0.1;
    study.scenario.port_spacing = trial % 4 == 0 ? 0.05 : 0;
    expect_sound(study, solutions_of(study));
  }
}

// A drawn channel is the truth behind its estimate. Given as an estimate, that has another truth.
// Every power is 1 W, so that scaling rounds nothing.
TEST(Robust, TheTruthBehindAnEstimateLeavesTheDesignUnchanged) {
  const Scratch scratch;
  Study drawn = study_with({kRobustSchemes, "realizations=3", "robust=true", "angle_error_rad=0.1",
                            "gain_error_variance=0.05", "precision=double", "downlink_power_dbm=30",
                            "uplink_power_dbm=30", "noise_dbm=30", "reference_loss_db=70",
                            "si_db=20", "iui_db=0"});
  write_channels(drawn, scratch / "estimate.json", {.notice = {}, .estimate = true});
  Study given = drawn;
  set_keys(given, {"channels=" + scratch / "estimate.json", "given_is_estimate=true"});
  const std::vector<Solution> behind_one = solutions_of(drawn);
  const std::vector<Solution> behind_another = solutions_of(given);
  for (std::size_t i = 0; i < behind_one.size(); ++i) {
    SCOPED_TRACE(behind_one[i].label);
    EXPECT_EQ(behind_one[i].tx_positions, behind_another[i].tx_positions);
    EXPECT_EQ(behind_one[i].tx_beamformer, behind_another[i].tx_beamformer);
    EXPECT_EQ(behind_one[i].rx_beamformer, behind_another[i].rx_beamformer);
    EXPECT_EQ(behind_one[i].uplink_power_w, behind_another[i].uplink_power_w);
    EXPECT_EQ(behind_one[i].expected_rate, behind_another[i].expected_rate);
    EXPECT_NE(behind_one[i].rate, behind_another[i].rate);
  }
}

TEST(Robust, EvaluateDrawsTheSameTruthAroundAnEstimate) {
  const Scratch scratch;
  std::mt19937_64 generator(3);
  Study study = study_with({"schemes=fpas,global", "given_is_estimate=true", "angle_error_rad=0.1",
                            "gain_error_variance=0.05", "robust=true"});
  study.channels = scratch.write_channels(
      {irregular_channels({}, generator), irregular_channels({}, generator)});
  RunOptions options;
  options.out = scratch / "o";
  options.save_solutions = true;
  const Summary summary = run(study, options);
  std::ostringstream report;
  EXPECT_TRUE(evaluate(study, scratch / "o/solutions.jsonl", Format::kTable, report));
  EXPECT_THAT(report.str(), testing::HasSubstr(fmt::format("{:.6f}", summary.points[1].rate.mean)));
}

TEST(Robust, WhatCannotHonourItIsRefusedByName) {
  for (const auto& fault : std::vector<std::pair<Settings, const char*>>{
           {{"schemes=sca-bsum", "robust=true"}, "sca-bsum cannot honour robust"},
           {{"schemes=fpas:beams=zf", "robust=true"}, "beams = zf cannot honour robust"},
           {{"schemes=fp-bsum", "objective=max-min"}, "fp-bsum cannot honour objective = max-min"},
           {{"schemes=fp-gd:objective=proportional"}, "fp-gd does not use the key objective"},
           {{"schemes=pso", "beams=fp", "objective=proportional"},
            "beams = fp cannot honour objective"},
           {{"given_is_estimate=true"}, "needs given channels"}})
    EXPECT_THAT(refusal_of([&] { summary_of(study_with(fault.first)); }),
                testing::HasSubstr(fault.second));
}

}  // namespace
}  // namespace movant::test
