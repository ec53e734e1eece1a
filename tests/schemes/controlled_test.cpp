// `beams = controlled` and `score`, against plain Eigen and grids of powers.
#include <fmt/format.h>

#include <set>

#include "reference/checks/placements.hpp"
#include "reference/geometry.hpp"
#include "reference/solver.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using Objectives = Eigen::Array3d;  // in the order of the enum

Objectives objectives_of(const Solution& solution) {
  return {solution.rate, solution.geometric_mean_rate, solution.least_rate};
}

// From their definitions, with MMSE receivers.
Objectives plain_objectives(const Scenario& scenario, const reference::System& system,
                            const reference::ChannelMatrices& h, reference::Design design) {
  design.rx_beamformer = reference::receive_beamformer(system, h, design);
  const reference::Sinrs sinrs = reference::sinrs(system, h, design);
  std::vector<std::pair<double, double>> users;  // weights and rates
  double total = 0;
  const auto count = [&](const auto& paths, const auto& weights, const Eigen::VectorXd& rates) {
    for (Eigen::Index k = 0; k < rates.size(); ++k) {
      if (weights(k) == 0 || paths[k].gains.size() == 0) continue;
      users.emplace_back(weights(k), rates(k));
      total += weights(k);
    }
  };
  count(system.downlink, system.downlink_weights, reference::user_rates(system, sinrs.downlink));
  if (scenario.duplex != Duplex::kDownlink)
    count(system.uplink, system.uplink_weights, reference::user_rates(system, sinrs.uplink));
  Objectives values{reference::weighted_sum_rate(system, sinrs), 1, HUGE_VAL};
  for (const auto& [weight, rate] : users) {
    values(1) *= std::pow(rate, weight / total);
    values(2) = std::min(values(2), rate * total / (weight * static_cast<double>(users.size())));
  }
  if (users.empty()) values.tail(2).setZero();
  return values;
}

void expect_controlled(const Scenario& scenario, const Channels& channels, const Solution& solution,
                       Precision precision) {
  const auto objective = static_cast<int>(scenario.objective);
  const double rounding = precision == Precision::kSingle ? 1e-3 : 1e-8;
  const reference::System system(scenario, channels);
  const reference::Design found = reference::design_of(solution);
  const reference::ChannelMatrices h(system, found);
  reference::Design equal =
      reference::closed_form(scenario, system, found.tx_positions, found.rx_positions).design;
  for (Eigen::Index k = 0; k < found.tx_beamformer.cols(); ++k) {
    const Eigen::VectorXcd beam = found.tx_beamformer.col(k);
    EXPECT_LE((beam - beam.norm() * equal.tx_beamformer.col(k).normalized()).norm(),
              10 * rounding * beam.norm());
  }
  const double value = objectives_of(solution)(objective);
  EXPECT_NEAR(value, plain_objectives(scenario, system, h, found)(objective), rounding * value);
  for (const double uplink : {0.0, scenario.duplex == Duplex::kDownlink ? 0 : 1.0}) {
    equal.uplink_powers.setConstant(uplink * system.uplink_power);
    EXPECT_GE(value * (1 + rounding), plain_objectives(scenario, system, h, equal)(objective));
  }
  const std::vector<double> scored =
      rates_at(scenario, {1, [&](std::int64_t) { return channels; }},
               {1, found.tx_positions.data(), found.rx_positions.data()}, on_cpu());
  if (precision == Precision::kDouble) {
    EXPECT_NEAR(scored.at(0), value, rounding * value);
  }
}

TEST(Controlled, HasRzfsDirectionsAndIsNeverBelowItOnAnyShape) {
  std::mt19937_64 generator(22);
  const Scratch scratch;
  for (int trial = 0; trial < 120 && !testing::Test::HasFailure(); ++trial) {
    const Settings settings = random_settings(generator, 6);
    SCOPED_TRACE(fmt::format("trial {}: {}", trial, testing::PrintToString(settings)));
    Study study = study_with(
        settings, {"schemes=rpa", "beams=controlled", "objective=" + kRateObjectives[trial % 3],
                   trial % 4 == 0 ? "precision=single" : "precision=double"});
    study.scenario.paths += 6;  // so that H_D is well conditioned
    std::vector<Channels> given(3);
    for (int r = 0; r < 3; ++r) given[r] = draw_channels(study.scenario, 1, r);
    if (!given[1].downlink.empty()) given[1].downlink.back() = {};
    if (!given[2].uplink.empty()) given[2].uplink.back() = {};
    study.channels = scratch.write_channels(given);
    for (const Solution& solution : solutions_of(study)) {
      expect_sound(study.scenario, given[solution.realization], solution, study.precision);
      expect_controlled(study.scenario, given[solution.realization], solution, study.precision);
    }
  }
}

// For two users each way: the downlink's total and its split, and each uplink power.
Objectives best_on_a_grid(const Scenario& scenario, const reference::System& system,
                          const reference::Design& placed) {
  const reference::ChannelMatrices h(system, placed);
  const reference::Design equal =
      reference::closed_form(scenario, system, placed.tx_positions, placed.rx_positions).design;
  const std::vector<double> levels{0, 0.01, 0.03, 0.1, 0.2, 0.5, 1};
  Objectives best = Objectives::Zero();
  reference::Design design = equal;
  for (int step = 0; step < 13; ++step) {
    for (const double share : {0.0, 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 1.0}) {
      const Eigen::Vector2d powers = std::pow(0.4, step) * Eigen::Vector2d(share, 1 - share);
      design.tx_beamformer = equal.tx_beamformer * (2 * powers).cwiseSqrt().asDiagonal();
      for (const double first : levels) {
        for (const double second : levels) {
          design.uplink_powers = system.uplink_power * Eigen::Vector2d(first, second);
          best = best.max(plain_objectives(scenario, system, h, design));
        }
      }
    }
  }
  return best;
}

// The floors are mean shares of the grid's best, which falls well short of the sharp peak of
// max-min.
TEST(Controlled, ComesNearTheBestOnAGridOfPowers) {
  constexpr int kRealizations = 12;
  const std::string schemes =
      "schemes=rpa,rpa:objective=proportional,rpa:objective=max-min";  // at one layout
  for (const auto& [settings, floors] : std::vector<std::pair<Settings, Objectives>>{
           {{"antennas=2"}, {0.999, 1.05, 1.19}},
           {{"antennas=3"}, {0.999, 0.975, 1.16}},
           {{"antennas=1"}, {0.995, 0.995, 1.19}},
           {{"antennas=2", "weights=1,3,6,2", "si_db=-105"}, {0.95, 1, 1.11}},
           {{"antennas=2", "duplex=tdd", "downlink_power_dbm=10"}, {0.98, 1, 1.06}}}) {
    Study study = study_with(settings, {schemes, "users=2", "beams=controlled"});
    study.realizations = kRealizations;
    const std::vector<Solution> solutions = solutions_of(study);
    Objectives mean_share = Objectives::Zero();
    for (int r = 0; r < kRealizations; ++r) {
      const reference::System system(study.scenario, draw_channels(study.scenario, 1, r));
      const Objectives best =
          best_on_a_grid(study.scenario, system, reference::design_of(solutions.at(3L * r)));
      for (int i = 0; i < 3; ++i)
        mean_share(i) += objectives_of(solutions.at(3L * r + i))(i) / best(i) / kRealizations;
    }
    EXPECT_TRUE((mean_share > floors).all())
        << testing::PrintToString(settings) << ": " << mean_share.transpose();
  }
}

TEST(Controlled, TellsReceiveArraysApartWhereRzfCannot) {
  constexpr int kRealizations = 16;
  constexpr int kLayouts = 100;
  Scenario scenario;
  std::mt19937_64 generator(5);
  std::vector<double> tx;
  std::vector<double> rx;
  for (int r = 0; r < kRealizations; ++r) {
    const Eigen::Matrix2Xd held = reference::random_positions(scenario, 4, generator);
    for (int i = 0; i < kLayouts; ++i) {
      const Eigen::Matrix2Xd tried = reference::random_positions(scenario, 4, generator);
      tx.insert(tx.end(), held.data(), held.data() + held.size());
      rx.insert(rx.end(), tried.data(), tried.data() + tried.size());
    }
  }
  const auto distinct_values = [&](Beams beams) {
    scenario.beams = beams;
    const std::vector<double> rates =
        rates_at(scenario, {kRealizations, [](std::int64_t r) { return draw_channels({}, 1, r); }},
                 {kLayouts, tx.data(), rx.data()}, on_cpu());
    std::set<double> values;
    for (const double rate : rates) values.insert(std::round(rate * 1e12));
    return values.size();
  };
  EXPECT_LT(distinct_values(Beams::kRzf), 2 * kRealizations);
  EXPECT_GT(distinct_values(Beams::kControlled), 0.9 * kRealizations * kLayouts);
}

TEST(Score, ControlledFindsLayoutsWithAnUplink) {
  const std::vector<PointSummary> points =
      summary_of(study_with({"schemes=pso,pso:score=controlled", "beams=best", "realizations=128"}))
          .points;
  EXPECT_LT(points[0].uplink_rate.mean, 0.06);
  EXPECT_GT(points[1].uplink_rate.mean, 0.27);
  EXPECT_GT(points[1].rate.mean - points[0].rate.mean, 0.11);
}

TEST(Score, FairPlacementsReachTheirMeans) {
  const Settings common{"schemes=rpa:tries=100,as,aps,pso", "realizations=128"};
  EXPECT_THAT(means_under("max-min", common),
              testing::Pointwise(testing::Gt(), std::vector{1.43, 1.44, 1.90, 2.05}));
  EXPECT_THAT(means_under("proportional", common),
              testing::Pointwise(testing::Gt(), std::vector{2.04, 2.15, 2.63, 2.94}));
}

TEST(Score, AloneChoosesTheLayoutAndAutoFollowsTheObjectiveAndTheBeams) {
  for (const char* scheme : {"rpa:tries=30", "as", "aps", "pso:particles=8:swarm_iterations=6"}) {
    const auto layouts = [&](const Settings& settings) {
      std::vector<std::vector<Vector2>> found;
      for (const Solution& solution :
           solutions_of(study_with({std::string("schemes=") + scheme, "realizations=8",
                                    "max_iterations=2", "si_db=-110", "iui_db=-110"},
                                   settings)))
        found.insert(found.end(), {solution.tx_positions, solution.rx_positions});
      return found;
    };
    SCOPED_TRACE(scheme);
    EXPECT_EQ(layouts({}), layouts({"score=rzf", "beams=mrt"}));
    EXPECT_EQ(layouts({"beams=mrt"}), layouts({"score=mrt"}));
    EXPECT_EQ(layouts({"beams=controlled"}), layouts({"score=controlled"}));
    EXPECT_NE(layouts({}), layouts({"score=controlled"}));
    EXPECT_EQ(layouts({"objective=max-min"}), layouts({"objective=max-min", "score=controlled"}));
    EXPECT_NE(layouts({"objective=max-min"}), layouts({"objective=max-min", "score=rzf"}));
  }
}

TEST(Score, WhatCannotBeHonouredIsRefusedByName) {
  for (const auto& fault : std::vector<std::pair<Settings, const char*>>{
           {{"schemes=pso", "score=best"}, "pso cannot honour score = best"},
           {{"schemes=aps:score=fp"}, "aps cannot honour score = fp"},
           {{"schemes=rpa", "score=zf", "antennas=3"}, "score = zf: downlink_users = 4"},
           {{"schemes=fpas:score=rzf"}, "fpas does not use the key score"},
           {{"schemes=fpas:beams=controlled", "robust=true"},
            "beams = controlled cannot honour robust"}})
    EXPECT_THAT(refusal_of([&] { summary_of(study_with(fault.first)); }),
                testing::HasSubstr(fault.second));
}

}  // namespace
}  // namespace movant::test
