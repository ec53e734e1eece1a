// What `objective = least-power` promises.
#include <fmt/format.h>

#include <Eigen/Cholesky>

#include "host/study/design_faults.hpp"
#include "reference/model.hpp"
#include "tests/support/designs.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

const std::string kLeastPower = "objective=least-power";
const std::string kEveryPlacement =
    "schemes=global,fpas,rpa:tries=4,as:region=12:region_width=12,aps:port_spacing=1,pso:particles="
    "4:swarm_iterations=3,"
    "fpas:beams=controlled,rpa:tries=3:score=zf:tx_antennas=5:region=5:region_width=5";

// The least powers of an uplink with unit noise, by the fixed point of Yates (1995) from zero. By
// duality their sum is also the least power of the downlink with these channels. It only rises, and
// stops once the sum is past `most`.
Eigen::VectorXd fixed_point_powers(const Eigen::MatrixXcd& h, const Eigen::VectorXd& sinrs,
                                   double most) {
  Eigen::VectorXd powers = Eigen::VectorXd::Zero(h.cols());
  for (double last = -1; powers.sum() > last * (1 + 1e-13) && powers.sum() < most;) {
    last = powers.sum();
    for (Eigen::Index k = 0; k < h.cols(); ++k) {
      powers(k) = 0;
      Eigen::MatrixXcd covariance = h * powers.asDiagonal() * h.adjoint();
      covariance.diagonal().array() += 1;
      powers(k) = sinrs(k) / h.col(k).dot(covariance.llt().solve(h.col(k))).real();
    }
  }
  return powers;
}

// Returns whether the targets can be met.
bool expect_the_optimum(const Study& study, const Solution& solution) {
  const Scenario& scenario = study.scenario;
  const reference::System system(scenario,
                                 draw_channels(scenario, study.seed, solution.realization));
  const reference::ChannelMatrices h(system, reference::design_of(solution));
  const bool is_downlink = scenario.downlink_users > 0;
  const Eigen::MatrixXcd channels =
      (is_downlink ? h.downlink : h.uplink) / std::sqrt(system.uplink_noise);
  Eigen::VectorXd sinrs(channels.cols());
  for (Eigen::Index k = 0; k < sinrs.size(); ++k)
    sinrs(k) = std::exp2(scenario.target_rate[k % scenario.target_rate.size()]) - 1;
  const Eigen::VectorXd powers = fixed_point_powers(channels, sinrs, 2 * system.downlink_power);
  const bool feasible = is_downlink ? powers.sum() <= system.downlink_power
                                    : powers.maxCoeff() <= system.uplink_power;
  EXPECT_EQ(solution.meets_targets, feasible) << solution.realization;
  if (feasible) {
    EXPECT_NEAR(std::pow(10, solution.power_dbm / 10 - 3) / powers.sum(), 1, 1e-6)
        << solution.realization;
  }
  return feasible;
}

TEST(LeastPower, InOneDirectionIsTheOptimumByDuality) {
  int met = 0;
  int missed = 0;
  for (const char* alone : {"uplink_users=0", "downlink_users=0"}) {
    for (const Settings& keys :
         {Settings{}, Settings{"target_rate=0.01"}, Settings{"target_rate=3", "precision=double"},
          Settings{"target_rate=0.5,4,1,2"}, Settings{"users=6", "target_rate=1.3"},
          Settings{"users=2", "target_rate=9", "uplink_power_dbm=30"},
          Settings{"users=12", "antennas=16", "target_rate=2", "schemes=rpa"}}) {
      SCOPED_TRACE(fmt::format("{} {}", alone, fmt::join(keys, " ")));
      Study study = study_with({kLeastPower, "schemes=fpas", "realizations=24"}, keys);
      set_keys(study, {alone});
      for (const Solution& solution : solutions_of(study))
        ++(expect_the_optimum(study, solution) ? met : missed);
    }
  }
  EXPECT_GT(met, 250);
  EXPECT_GT(missed, 20);
}

TEST(LeastPower, ReachesItsFiguresAtTheDefaults) {
  const Summary summary =
      summary_of(study_with({kLeastPower, "schemes=global,fpas", "realizations=200"}));
  EXPECT_EQ(summary.points[0].meets_targets.mean, 1);
  EXPECT_LT(summary.points[0].power_dbm.mean, 3.46);
  EXPECT_GT(summary.points[1].meets_targets.mean, 0.855);
}

TEST(LeastPower, EverySchemeIsSoundOnAnyShape) {
  std::mt19937_64 generator(5);
  int met = 0;
  for (int trial = 0; trial < 16; ++trial) {
    const Settings shape = random_settings(generator, 4);
    SCOPED_TRACE(fmt::format("{}", fmt::join(shape, " ")));
    Study study = study_with(
        shape,
        {kLeastPower,
         "schemes=global,rpa:tries=3,rpa:beams=controlled,pso:particles=3:swarm_iterations=2",
         "realizations=3", "target_rate=0.4",
         trial % 2 == 0 ? "precision=single" : "precision=double"});
    if (trial % 4 == 1) set_keys(study, {"placed_for=statistics"});
    if (trial % 4 == 2) set_keys(study, {"angle_error_rad=0.1", "refit=true"});
    const std::vector<Solution> solutions = solutions_of(study);
    expect_sound(study, solutions);
    met += static_cast<int>(std::ranges::count(solutions, true, &Solution::meets_targets));
  }
  EXPECT_GT(met, 120);
}

TEST(LeastPower, GivesEachUserJustItsTarget) {
  for (const char* duplex : {"duplex=full", "duplex=tdd", "duplex=downlink"}) {
    const Study study = study_with({kLeastPower, kEveryPlacement, "realizations=2", "users=2",
                                    "target_rate=0.25,0.5,0,0.75", duplex});
    const std::vector<Solution> solutions = solutions_of(study);
    expect_sound(study, solutions);
    const double last = study.scenario.duplex == Duplex::kDownlink ? 0 : 0.75;
    for (const Solution& solution : solutions) {
      EXPECT_THAT(solution.downlink_rates,
                  testing::Pointwise(testing::DoubleNear(1e-8), {0.25, 0.5}));
      EXPECT_THAT(solution.uplink_rates,
                  testing::Pointwise(testing::DoubleNear(1e-8), {0.0, last}));
    }
  }
}

TEST(LeastPower, AUserWithNoWeightOrNoChannelNeedsNothing) {
  const Study study = study_with(
      {kLeastPower, "schemes=global,fpas", "users=2", "weights=1,0,5,1", "realizations=2"});
  std::vector<Channels> channels = all_of(open_channels(study));
  channels[0].uplink[0] = {};
  channels[1].downlink[0] = channels[1].uplink[0] = channels[1].uplink[1] = {};
  for (const Solution& solution : solutions_on(study, channels)) {
    EXPECT_FALSE(solution.failed);
    EXPECT_EQ(solution.meets_targets, solution.realization == 0);  // the other serves nobody
    EXPECT_EQ(solution.downlink_rates[1] + solution.uplink_power_w[0], 0);
  }
}

TEST(LeastPower, ATargetOutOfReachIsNeitherAFailureNorAMean) {
  for (const char* key : {"target_rate=40", "noise_dbm=60"}) {
    const Study study = study_with({kLeastPower, kEveryPlacement, "realizations=3", key});
    expect_sound(study, solutions_of(study));
    for (const PointSummary& point : summary_of(study).points) {
      EXPECT_EQ(point.failed + point.unconverged, 0);
      EXPECT_EQ(point.missed_targets.value().count, 3);
      EXPECT_TRUE(std::isnan(point.power_dbm.mean));
    }
  }
}

TEST(LeastPower, StatisticsLeaveOutTheMisses) {
  const Study study =
      study_with({kLeastPower, "schemes=fpas,rpa", "realizations=40", "target_rate=1.1"});
  const std::vector<Solution> solutions = solutions_of(study);
  double sum = 0, met = 0, difference = 0, pairs = 0;
  for (std::size_t i = 0; i < solutions.size(); i += 2) {
    if (solutions[i + 1].meets_targets) sum += solutions[i + 1].power_dbm, ++met;
    if (solutions[i].meets_targets && solutions[i + 1].meets_targets)
      difference += solutions[i + 1].power_dbm - solutions[i].power_dbm, ++pairs;
  }
  ASSERT_LT(pairs, met);
  ASSERT_LT(met, 40);
  const Summary summary = summary_of(study);
  const PointSummary& second = summary.points[1];
  EXPECT_NEAR(second.power_dbm.mean, sum / met, 1e-12);
  EXPECT_NEAR(second.meets_targets.mean, met / 40, 1e-12);
  EXPECT_NEAR(second.difference.value().mean, difference / pairs, 1e-12);
  EXPECT_EQ(second.unpaired, 40 - pairs);
  EXPECT_THAT(to_table(summary), HasSubstr(fmt::format("*{:.3f} ±", sum / met)));
  EXPECT_THAT(to_table(summary, {.latex = true}), HasSubstr(fmt::format("({} of 40)", met)));
}

TEST(LeastPower, UntilWaitsForTheShareOfMisses) {
  const auto stopped = [](const Settings& keys) {
    const Summary summary = summary_of(
        study_with({kLeastPower, "schemes=fpas:beams=controlled", "realizations=100000"}, keys));
    EXPECT_EQ(summary.until_met, true);
    return summary.points[0];
  };
  const PointSummary rare = stopped({"until=20%", "target_rate=0.7"});
  const Outage missed = rare.missed_targets.value();
  EXPECT_LE(missed.high, 1.2 * missed.probability);
  EXPECT_LT(rare.power_dbm.margin95, 0.4);  // 20% is 0.79 dB, so the mean did not decide it
  EXPECT_LE(stopped({"until=0.05", "target_rate=30"}).realizations, 1000);
}

TEST(LeastPower, MeetsAsManyHighTargetsAsMaxMin) {
  for (const Settings& keys :
       {Settings{"target_rate=3"}, Settings{"target_rate=1.5", "si_db=-60"}}) {
    const Summary summary = summary_of(study_with(
        {kLeastPower, "schemes=global,global:objective=max-min", "realizations=400"}, keys));
    EXPECT_LT(summary.points[1].meets_targets.mean, 0.9);
    EXPECT_GE(summary.points[0].meets_targets.mean, summary.points[1].meets_targets.mean);
  }
}

// Only some batches hold a near miss, and so take the rounds for one.
TEST(LeastPower, ARetryChangesNoOtherRealization) {
  const Study study = study_with(
      {kLeastPower, "schemes=global,fpas:target_rate=1", "target_rate=2.5", "realizations=12"});
  const std::vector<Solution> together = solutions_of(study);
  const std::vector<Solution> alone = solutions_of(study, on_cpu(1, 1));
  expect_sound(study, together);
  for (std::size_t i = 0; i < together.size(); ++i) {
    EXPECT_EQ(together[i].trace, alone[i].trace);
    EXPECT_EQ(together[i].tx_beamformer, alone[i].tx_beamformer);
  }
}

TEST(LeastPower, WeightsAboveZeroChangeNoDesign) {
  const Settings keys{kLeastPower, "schemes=global,fpas", "users=2", "realizations=3"};
  const std::vector<Solution> plain = solutions_of(study_with(keys));
  const std::vector<Solution> weighted = solutions_of(study_with(keys, {"weights=9,1,1,3"}));
  for (std::size_t i = 0; i < plain.size(); ++i)
    EXPECT_EQ(plain[i].power_dbm, weighted[i].power_dbm);
}

TEST(LeastPower, WarnsOfDesignsThatSawTheTrueChannel) {
  const Settings keys{kLeastPower, "schemes=fpas", "target_rate=0.5", "realizations=8"};
  const Study with_error = study_with(keys, {"gain_error_variance=0.01"});
  for (const bool saw_the_truth : {true, false}) {
    GivenScheme scheme{"mine"};
    for (const Solution& solution : solutions_of(saw_the_truth ? study_with(keys) : with_error))
      scheme.designs.push_back(design_in(solution));
    EXPECT_EQ(
        run_with(with_error, scheme).said.find("made for the true channels") != std::string::npos,
        saw_the_truth);
  }
}

TEST(LeastPower, MoreEffortNeverTakesMorePower) {
  const std::vector<Solution> solutions =
      solutions_of(study_with({kLeastPower, "schemes=global,global:effort=3", "realizations=8"}));
  for (std::size_t i = 0; i < solutions.size(); i += 2)
    EXPECT_LE(solutions[i + 1].power_dbm, solutions[i].power_dbm);
}

TEST(LeastPower, ScoresGivenDesignsAndLayouts) {
  const Study study = study_with({kLeastPower, "schemes=fpas", "realizations=12"});
  const std::vector<Solution> solutions = solutions_of(study);
  const PointSummary own = summary_of(study).points[0];
  const auto given = [&](const auto& change, double slack = kDefaultSlack) {
    GivenScheme scheme{"mine"};
    for (const Solution& solution : solutions)
      change(scheme.designs.emplace_back(design_in(solution)));
    RunOptions options;
    options.slack = slack;
    return run_with(study, scheme, 0, options);
  };
  const auto positions_alone = [](Design& design) {
    design = {design.tx_positions, design.rx_positions};
  };
  const auto weaker = [](Design& design) { design.uplink_power_w[0] *= 0.9999; };
  EXPECT_NEAR(given([](Design&) {}).summary.points[1].power_dbm.mean, own.power_dbm.mean, 1e-9);
  EXPECT_EQ(given(positions_alone).summary.points[1].power_dbm.mean, own.power_dbm.mean);
  EXPECT_EQ(given(weaker).summary.points[1].meets_targets.mean, 0);
  EXPECT_THAT(given(weaker).said, HasSubstr("--slack"));
  EXPECT_EQ(given(weaker, 1e-3).summary.points[1].meets_targets.mean, own.meets_targets.mean);

  Study quick = study;
  set_keys(quick, {"beams=controlled", "precision=double"});
  for (const Solution& solution : solutions_of(quick)) {
    const Channels channels = draw_channels(quick.scenario, 1, solution.realization);
    const Layouts layouts{1, solution.tx_positions[0].data(), solution.rx_positions[0].data()};
    EXPECT_THAT(rates_at(quick.scenario, {1, [&](std::int64_t) { return Channels(channels); }},
                         layouts, on_cpu())
                    .at(0),
                testing::NanSensitiveDoubleNear(solution.power_dbm, 1e-6));
  }
}

TEST(LeastPower, RefusesByNameWhatItCannotDo) {
  for (const auto& [key, words] :
       {std::pair{"schemes=fp-bsum", "fp-bsum cannot honour objective = least-power"},
        {"beams=zf", "beams = zf cannot honour"},
        {"robust=true", "cannot honour robust = true"},
        {"rx_distortion_db=-40", "rx_distortion_db"},
        {"target_rate=1,2", "target_rate: 2 given"},
        {"target_rate=0", "target above 0"},
        {"target_rate=41", "out of range"}}) {
    EXPECT_THAT(refusal_of([&, key = key] {
                  summary_of(study_with({kLeastPower, "schemes=fpas", "realizations=1"}, {key}));
                }),
                HasSubstr(words));
  }
}

}  // namespace
}  // namespace movant::test
