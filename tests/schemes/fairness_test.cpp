// What the objectives `proportional` and `max-min` promise.
#include <fmt/format.h>

#include <Eigen/LU>
#include <nlohmann/json.hpp>

#include "reference/model.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

const std::string kFairSchemes =
    "schemes=fpas,global,rpa:tries=5,as:region=9,aps,pso:particles=5:swarm_iterations=3";

TEST(Fairness, ReachesItsMeans) {
  const Settings common{"schemes=fpas,global,global:effort=8", "realizations=400"};
  EXPECT_THAT(means_under("max-min", common),
              testing::Pointwise(testing::Gt(), std::vector{1.21, 3.45, 3.59}));
  EXPECT_THAT(means_under("proportional", common),
              testing::Pointwise(testing::Gt(), std::vector{1.64, 4.35, 4.50}));
}

// From their definitions.
void expect_fair_rates(const Scenario& scenario, const Channels& channels,
                       const Solution& solution) {
  const reference::System system(scenario, channels);
  std::vector<std::pair<double, double>> users;  // weights and rates
  for (std::size_t k = 0; k < channels.downlink.size(); ++k) {
    if (!channels.downlink[k].gains.empty())
      users.emplace_back(system.downlink_weights(static_cast<Eigen::Index>(k)),
                         solution.downlink_rates[k]);
  }
  for (std::size_t k = 0; k < channels.uplink.size() && scenario.duplex != Duplex::kDownlink; ++k) {
    if (!channels.uplink[k].gains.empty())
      users.emplace_back(system.uplink_weights(static_cast<Eigen::Index>(k)),
                         solution.uplink_rates[k]);
  }
  std::erase_if(users, [](const auto& user) { return user.first == 0; });
  double total = 0;
  for (const auto& user : users) total += user.first;
  double least = users.empty() ? 0 : HUGE_VAL;
  double geometric = users.empty() ? 0 : 1;
  for (const auto& [weight, rate] : users) {
    least = std::min(least, rate / (static_cast<double>(users.size()) * weight / total));
    geometric *= std::pow(rate, weight / total);
  }
  EXPECT_NEAR(solution.least_rate, least, 1e-9);
  EXPECT_NEAR(solution.geometric_mean_rate, geometric, 1e-9);
  EXPECT_EQ(least > 0, !users.empty());
}

TEST(Fairness, HonoursWeightsDuplexPortsAndErrorsAndLeavesOutBlockedUsers) {
  std::mt19937_64 generator(9);
  const Scratch scratch;
  for (int trial = 0; trial < 30 && !testing::Test::HasFailure(); ++trial) {
    const Settings settings = random_settings(generator, 4);
    SCOPED_TRACE(testing::PrintToString(settings));
    Study study = study_with(
        settings, {kFairSchemes, trial % 2 == 0 ? "objective=max-min" : "objective=proportional",
                   "max_iterations=10"});
    if (trial % 3 == 0) set_keys(study, {"port_spacing=0.1"});
    if (trial % 5 == 0) set_keys(study, {"robust=true", "gain_error_variance=0.01"});
    std::vector<Channels> given{draw_channels(study.scenario, 1, 0),
                                draw_channels(study.scenario, 1, 1)};
    (given[1].uplink.empty() ? given[1].downlink : given[1].uplink).back() = {};
    study.channels = scratch.write_channels(given);
    for (const Solution& solution : solutions_of(study)) {
      expect_sound(study.scenario, given[solution.realization], solution, study.precision);
      expect_fair_rates(study.scenario, given[solution.realization], solution);
    }
  }
}

// The greatest least rate over the powers alone. Each level is a linear program's feasibility, and
// its least powers meet every target with equality.
double best_least_rate(const reference::System& system, reference::Design design) {
  const reference::ChannelMatrices h(system, design);
  design.tx_beamformer.colwise().normalize();
  const Eigen::Index down = design.tx_beamformer.cols();
  const Eigen::Index up = design.rx_beamformer.cols();
  Eigen::MatrixXd gains(down + up, down + up);
  gains << (h.downlink.adjoint() * design.tx_beamformer).cwiseAbs2(), system.inter_user.cwiseAbs2(),
      (design.rx_beamformer.adjoint() * h.self_interference * design.tx_beamformer).cwiseAbs2(),
      (design.rx_beamformer.adjoint() * h.uplink).cwiseAbs2();
  Eigen::VectorXd weights(down + up);
  Eigen::VectorXd noise(down + up);
  weights << system.downlink_weights, system.uplink_weights;
  noise << system.downlink_noise, Eigen::VectorXd::Constant(up, system.uplink_noise);
  double low = 0;
  for (double step = 16; step > 1e-9; step /= 2) {
    const Eigen::ArrayXd targets =
        Eigen::pow(2.0, (low + step) * static_cast<double>(down + up) * weights.array()) - 1;
    Eigen::MatrixXd balance = -gains;
    balance.diagonal() = gains.diagonal().array() / targets;
    const Eigen::VectorXd powers = balance.partialPivLu().solve(noise);
    if (powers.minCoeff() > 0 && powers.head(down).sum() <= system.downlink_power &&
        powers.tail(up).maxCoeff() <= system.uplink_power)
      low += step;
  }
  return low;
}

TEST(Fairness, MaxMinPowersAreTheBestForTheirBeams) {
  for (const char* weights : {"weights=1,1,1,1,1", "weights=3,1,2,1,2"}) {
    const Study study = study_with({"schemes=fpas,global", "objective=max-min", "realizations=20",
                                    "downlink_users=3", "uplink_users=2", weights});
    for (const Solution& solution : solutions_of(study)) {
      const reference::System system(study.scenario,
                                     draw_channels(study.scenario, 1, solution.realization));
      EXPECT_NEAR(solution.least_rate / best_least_rate(system, reference::design_of(solution)), 1,
                  2e-4);
    }
  }
}

TEST(Fairness, ControlledPowersAreNearlyTheBestForTheirBeams) {
  for (const char* weights : {"weights=1,1,1,1,1", "weights=3,1,2,1,2"}) {
    const Study study =
        study_with({"schemes=rpa:beams=controlled", "objective=max-min", "realizations=50",
                    "downlink_users=3", "uplink_users=2", weights});
    double mean_share = 0;
    for (const Solution& solution : solutions_of(study)) {
      const reference::System system(study.scenario,
                                     draw_channels(study.scenario, 1, solution.realization));
      mean_share +=
          solution.least_rate / best_least_rate(system, reference::design_of(solution)) / 50;
    }
    EXPECT_GT(mean_share, 0.985) << weights;
  }
}

TEST(Fairness, WithOneUserAllObjectivesAgree) {
  for (const char* absent : {"uplink_users=0", "downlink_users=0"}) {
    Study study = study_with(
        {"schemes=fpas,global,as,aps,rpa:tries=9", "users=1", "realizations=64", absent});
    set_sweeps(study, {"objective=sum-rate,proportional,max-min"});
    const std::vector<PointSummary> points = summary_of(study).points;
    for (std::size_t i = 0; i < points.size(); ++i) {
      EXPECT_NEAR(points[i].rate.mean / points[i % 5].rate.mean, 1,
                  points[i].scheme == Scheme::kGlobal ? 1e-3 : 1e-6);
      EXPECT_NEAR(points[i].least_rate.mean, points[i].rate.mean, 1e-9);
      EXPECT_NEAR(points[i].geometric_mean_rate.mean, points[i].rate.mean, 1e-9);
    }
  }
}

// Muting a user of any weight makes the geometric mean 0.
TEST(Fairness, ALayoutsGeometricMeanKeepsAnUplinkOfLittleWeight) {
  const Scenario scenario = study_with({"antennas=1", "users=1", "beams=mrt", "iui_db=-60",
                                        "objective=proportional", "uplink_share=0.001"})
                                .scenario;
  Channels channels = draw_channels(scenario, 1, 0);
  const Vector2 origin{0, 0};
  const Evaluation loud =
      evaluate_design(scenario, channels, {{origin}, {origin}, {{std::sqrt(10.0)}}, {{1}}, {0.01}});
  const std::vector<double> found = rates_at(scenario, {1, [&](std::int64_t) { return channels; }},
                                             {1, origin.data(), origin.data()}, on_cpu());
  EXPECT_NEAR(found.at(0),
              std::pow(loud.downlink_rates[0], 0.999) * std::pow(loud.uplink_rates[0], 0.001),
              1e-9);
}

TEST(Fairness, InDoublePrecisionTheBatchChangesNoBit) {
  for (const std::string& objective : kRateObjectives) {
    const Study study = study_with({"schemes=fpas,global", "objective=" + objective, "users=2",
                                    "antennas=2", "precision=double", "realizations=16"});
    EXPECT_EQ(rates_of(solutions_of(study, on_cpu(1, 1))),
              rates_of(solutions_of(study, on_cpu(1, 16))))
        << objective;
  }
}

TEST(Fairness, UnderTddTheStrongerDirectionIsNotHeldBack) {
  const Study study = study_with(
      {"schemes=fpas,fpas:beams=controlled", "objective=max-min", "duplex=tdd", "realizations=16"});
  for (const PointSummary& point : summary_of(study).points)
    EXPECT_GT(point.downlink_rate.mean, 2 * point.uplink_rate.mean);
}

TEST(Fairness, TheTableTheDifferenceAndTheFigureLeadWithTheObjective) {
  const Scratch scratch;
  const Exit exit = shell(scratch,
                          "set -e; movant run -n 8 --scheme fpas,global,fp-bsum:objective=sum-rate "
                          "--set objective=max-min --out o; movant plot o");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  EXPECT_THAT(exit.out, testing::AllOf(testing::StartsWith("Least rate in bit/s/Hz"),
                                       testing::HasSubstr("least ± 95%")));
  const auto points = nlohmann::json::parse(contents_of(scratch / "o/summary.json"))["points"];
  const double least = points[1]["least_rate"]["mean"];
  EXPECT_EQ(points[1]["difference"]["of"], "least_rate");
  EXPECT_NEAR(points[1]["difference"]["mean"],
              least - points[0]["least_rate"]["mean"].get<double>(), 1e-12);
  EXPECT_THAT(contents_of(scratch / "o/figures/rate.csv"),
              testing::HasSubstr(fmt::to_string(least)));
  EXPECT_THAT(contents_of(scratch / "o/figures/rate.gp"),
              testing::HasSubstr("Least rate (bit/s/Hz)"));
}

}  // namespace
}  // namespace movant::test
