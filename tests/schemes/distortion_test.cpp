// What `tx_distortion_db` and `rx_distortion_db` promise.
#include <fmt/format.h>

#include "host/commands/evaluate_designs.hpp"
#include "host/study/design_faults.hpp"
#include "reference/model.hpp"
#include "reference/receivers.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/process.hpp"

namespace movant::test {
namespace {

using Eigen::MatrixXcd;
using Eigen::VectorXd;
using testing::HasSubstr;
using testing::Not;

const Settings kOrdinary{"tx_distortion_db=-30", "rx_distortion_db=-40"};

double merit_under(const std::string& objective, const Solution& solution) {
  return objective == "max-min"        ? solution.least_rate
         : objective == "proportional" ? solution.geometric_mean_rate
                                       : solution.rate;
}

// Sends symbols through radios that add noise in proportion to the power that they measure.
class Simulation {
 public:
  // Each user's SINR, downlink first.
  std::vector<double> sinrs(const Scenario& scenario, const Channels& channels,
                            const Solution& solution) {
    const reference::System system(scenario, channels);
    const reference::Design design = reference::design_of(solution);
    const reference::ChannelMatrices h(system, design);
    const MatrixXcd down = noise(VectorXd::Ones(h.downlink.cols()));
    const MatrixXcd up = noise(VectorXd::Ones(h.uplink.cols()));
    const MatrixXcd sent_up = design.uplink_powers.cwiseSqrt().asDiagonal() * up;
    const MatrixXcd sent = distorted(design.tx_beamformer * down, scenario.tx_distortion_db);
    const MatrixXcd at_users =
        h.downlink.adjoint() * sent + system.inter_user * sent_up + noise(system.downlink_noise);
    const MatrixXcd at_array =
        distorted(h.uplink * sent_up + h.self_interference * sent +
                      noise(VectorXd::Constant(h.uplink.rows(), system.uplink_noise)),
                  scenario.rx_distortion_db);
    std::vector<double> found;
    measure(at_users, down, found);
    measure(design.rx_beamformer.adjoint() * at_array, up, found);
    return found;
  }

 private:
  static constexpr int kSymbols = 40000;

  MatrixXcd noise(const VectorXd& powers) {
    return (powers / 2).cwiseSqrt().asDiagonal() *
           MatrixXcd::NullaryExpr(powers.size(), kSymbols, [&] {
             const double re = normal_(generator_);
             return std::complex<double>(re, normal_(generator_));
           }).eval();
  }
  MatrixXcd distorted(const MatrixXcd& signals, std::optional<double> db) {
    const double share = db ? std::pow(10.0, *db / 10) : 0;
    return signals + noise(share * signals.rowwise().squaredNorm() / kSymbols);
  }
  // The part of each row that follows its symbols, over the rest.
  static void measure(const MatrixXcd& heard, const MatrixXcd& symbols, std::vector<double>& to) {
    for (Eigen::Index k = 0; k < heard.rows(); ++k) {
      const Eigen::RowVectorXcd wanted =
          symbols.row(k).dot(heard.row(k)) / symbols.row(k).squaredNorm() * symbols.row(k);
      to.push_back(wanted.squaredNorm() / (heard.row(k) - wanted).squaredNorm());
    }
  }

  std::mt19937_64 generator_{5};
  std::normal_distribution<double> normal_;
};

TEST(Distortion, EachUsersSinrIsThatOfSampledSymbolsAndNoise) {
  Simulation simulation;
  std::mt19937_64 generator(2);
  for (const Settings& radios : {Settings{"tx_distortion_db=-8"}, Settings{"rx_distortion_db=-8"},
                                 Settings{"tx_distortion_db=-12", "rx_distortion_db=-15"}}) {
    for (const char* robust : {"robust=false", "robust=true"}) {
      Scenario scenario = study_with(radios, {"users=2", "tx_antennas=3", "si_db=-105",
                                              "objective=max-min", robust})
                              .scenario;
      const Channels channels = irregular_channels(scenario, generator);
      const Solution solution = solve(scenario, channels, Scheme::kGlobal);
      std::vector<double> rates = solution.downlink_rates;
      rates.insert(rates.end(), solution.uplink_rates.begin(), solution.uplink_rates.end());
      const std::vector<double> sampled = simulation.sinrs(scenario, channels, solution);
      ASSERT_EQ(sampled.size(), rates.size());
      for (std::size_t k = 0; k < rates.size(); ++k)
        EXPECT_NEAR(rates[k], std::log2(1 + sampled[k]), 0.03) << radios[0] << ' ' << robust;
      scenario.tx_distortion_db = scenario.rx_distortion_db = std::nullopt;
      EXPECT_GT(evaluate_design(scenario, channels, design_in(solution)).rate,
                solution.rate + 0.06);
    }
  }
}

TEST(Distortion, OneAntennaAndOnePathHaveAClosedForm) {
  const Settings lone{"schemes=fpas,global:robust=true", "antennas=1", "paths=1", "realizations=3"};
  for (const bool downlink : {true, false}) {
    Settings settings = lone;
    settings.push_back(downlink ? "uplink_users=0" : "downlink_users=0");
    settings.push_back(downlink ? "downlink_users=1" : "uplink_users=1");
    const std::vector<Solution> ideal = solutions_of(study_with(settings));
    const std::vector<Solution> real =
        solutions_of(study_with(settings, {"tx_distortion_db=-20", "rx_distortion_db=-10"}));
    for (std::size_t i = 0; i < ideal.size(); ++i) {
      const double snr = std::exp2(ideal[i].rate) - 1;
      const double sinr = downlink ? snr / (1 + 0.01 * snr) : snr / (1 + 0.1 * (1 + snr));
      EXPECT_NEAR(real[i].rate, std::log2(1 + sinr), 1e-4);
    }
  }
}

TEST(Distortion, ATrustingSchemeKeepsItsDesignAndGetsTheBestReceivers) {
  for (const char* error : {"gain_error_variance=0", "gain_error_variance=0.01"}) {
    const Settings settings{kEveryScheme, "realizations=2", error};
    const std::vector<Solution> ideal = solutions_of(study_with(settings));
    const Study study = study_with(settings, kOrdinary);
    const std::vector<Solution> real = solutions_of(study);
    expect_sound(study, real);
    const ChannelSet seen = open_channels(study, true);
    for (std::size_t i = 0; i < real.size(); ++i) {
      SCOPED_TRACE(real[i].label);
      EXPECT_EQ(real[i].tx_positions, ideal[i].tx_positions);
      EXPECT_EQ(real[i].rx_positions, ideal[i].rx_positions);
      EXPECT_EQ(real[i].tx_beamformer, ideal[i].tx_beamformer);
      EXPECT_EQ(real[i].uplink_power_w, ideal[i].uplink_power_w);
      Design design = design_in(real[i]);
      design.rx_beamformer =
          reference::mmse_receivers(study.scenario, seen.get(real[i].realization), design);
      const Channels truth = draw_channels(study.scenario, study.seed, real[i].realization);
      EXPECT_NEAR(real[i].rate, reference::rates_of(study.scenario, truth, design).rate, 1e-9);
    }
  }
}

TEST(Distortion, RobustDesignsReachTheirMeans) {
  const Study study = study_with(kOrdinary, {"schemes=fpas,fp-bsum,global,global:effort=3",
                                             "realizations=400", "robust=true"});
  std::vector<double> means;
  for (const PointSummary& point : summary_of(study, on_cpu(2)).points)
    means.push_back(point.rate.mean);
  EXPECT_THAT(means, testing::Pointwise(testing::Gt(), {3.96, 4.09, 6.14, 6.17}));
}

TEST(Distortion, NoRobustDesignIsBelowTheTrustingOne) {
  for (const std::string& objective : kRateObjectives) {
    const std::string moving = objective == "sum-rate" ? "fp-bsum" : "aps:region=1";
    for (const std::string& scheme : {std::string("fpas"), std::string("global"), moving}) {
      Study study = study_with(kOrdinary, {fmt::format("schemes={0},{0}:robust=true", scheme),
                                           "objective=" + objective, "realizations=8", "users=3"});
      set_sweeps(study, {"refit=false,true"});
      const std::vector<Solution> solutions = solutions_of(study, on_cpu(2));
      std::array<double, 2> gains{};
      for (std::size_t i = 0; i < solutions.size(); i += 2) {
        const double gain =
            merit_under(objective, solutions[i + 1]) - merit_under(objective, solutions[i]);
        const bool refitted = i >= solutions.size() / 2;
        if (!refitted || scheme != "global") {
          EXPECT_GE(gain, -1e-12) << scheme << ' ' << objective;
        }
        gains.at(refitted ? 1 : 0) += gain / 8;
      }
      EXPECT_THAT(gains, testing::Each(testing::Gt(1e-3))) << scheme << ' ' << objective;
    }
  }
}

TEST(Distortion, MorePowerNeverLowersARobustMeanByHalfAPercent) {
  for (const char* sweep : {"downlink_power_dbm=40,50,70", "uplink_power_dbm=10,20,40"}) {
    Study study = study_with(kOrdinary, {"schemes=fpas,global", "realizations=256", "robust=true"});
    set_sweeps(study, {sweep});
    std::array<double, 2> highest{};
    const std::vector<PointSummary> points = summary_of(study, on_cpu(2)).points;
    for (std::size_t i = 0; i < points.size(); ++i) {
      EXPECT_GT(points[i].rate.mean, 0.995 * highest.at(i % 2)) << sweep << ' ' << i;
      highest.at(i % 2) = std::max(highest.at(i % 2), points[i].rate.mean);
    }
  }
}

TEST(Distortion, NorDoesItUnderAFairObjectiveAtFixedPositions) {
  for (const char* objective : {"max-min", "proportional"}) {
    const std::vector<double> means =
        means_under(objective, {"schemes=fpas,fpas:downlink_power_dbm=70,fpas:uplink_power_dbm=40",
                                "realizations=64", "robust=true", kOrdinary[0], kOrdinary[1]});
    EXPECT_THAT(means, testing::Each(testing::Gt(0.995 * means[0]))) << objective;
  }
}

TEST(Distortion, EveryAnswerIsSoundOnAnyShape) {
  std::mt19937_64 generator(9);
  for (int trial = 0; trial < 24 && !testing::Test::HasFailure(); ++trial) {
    const Settings settings = random_settings(generator, 4);
    SCOPED_TRACE(testing::PrintToString(settings));
    Study study =
        study_with(settings, {"schemes=fpas,global,global:robust=true,rpa:tries=3:robust=true",
                              "realizations=2", "max_iterations=10",
                              "objective=" + kRateObjectives[trial % 3]});
    if (trial % 5 != 0) study.scenario.tx_distortion_db = -3.0 * trial;
    if (trial % 5 != 1) study.scenario.rx_distortion_db = -7.0 * (trial % 10);
    study.scenario.angle_error_rad = trial % 8 < 6 ? 0 : 0.1;
    study.scenario.port_spacing = trial % 4 == 0 ? 0.05 : 0;
    expect_sound(study, solutions_of(study));
  }
}

TEST(Distortion, ARobustDesignAllowsForChannelErrorToo) {
  const Study study = study_with(
      {"tx_distortion_db=-20", "rx_distortion_db=-30", "gain_error_variance=0.005"},
      {"schemes=global:robust=true,global:robust=true:tx_distortion_db=none:rx_distortion_db=none",
       "realizations=64"});
  double rate = 0;
  double expected = 0;
  double for_errors_alone = 0;
  const std::vector<Solution> solutions = solutions_of(study, on_cpu(2));
  for (std::size_t i = 0; i < solutions.size(); i += 2) {
    rate += solutions[i].rate;
    expected += solutions[i].expected_rate.value();
    const Channels truth = draw_channels(study.scenario, study.seed, solutions[i].realization);
    for_errors_alone += evaluate_design(study.scenario, truth, design_in(solutions[i + 1])).rate;
  }
  EXPECT_NEAR(expected / rate, 1, 0.03);
  EXPECT_GT(rate, 1.005 * for_errors_alone);
}

TEST(Distortion, LayoutsAndDesignsScoreAsInARun) {
  for (const std::string& objective : kRateObjectives) {
    for (const char* keys : {"beams=rzf", "beams=controlled", "beams=best", "robust=true"}) {
      if (objective != "sum-rate" && keys == std::string("beams=rzf")) continue;
      SCOPED_TRACE(objective + ' ' + keys);
      Study study = study_with(kOrdinary, {"schemes=fpas", "realizations=1", "precision=double",
                                           "uplink_share=0.8", "objective=" + objective, keys});
      if (study.scenario.robust) study.scenario.beams = Beams::kBest;
      const Solution solution = solutions_of(study).front();
      const ChannelSet channels = open_channels(study);
      const std::vector<double> at_layout =
          rates_at(study.scenario, channels,
                   {1, solution.tx_positions[0].data(), solution.rx_positions[0].data()}, on_cpu(),
                   Precision::kDouble);
      EXPECT_NEAR(at_layout.at(0), merit_under(objective, solution), 1e-6);
      for (const Design& design :
           {design_in(solution), Design{solution.tx_positions, solution.rx_positions}}) {
        const std::vector<Evaluation> scored =
            evaluate_designs(study, channels, {"mine", {}, {}, {design}}, kDefaultSlack, on_cpu());
        EXPECT_NEAR(scored.at(0).rate, solution.rate, 1e-6);
        EXPECT_NEAR(run_with(study, {"mine", {}, {}, {design}}).mean(), solution.rate, 1e-6);
      }
    }
  }
}

TEST(Distortion, AWholeDesignKeepsItsOwnReceivers) {
  const Settings settings{"schemes=global", "realizations=1", "uplink_share=0.8"};
  const Solution ideal = solutions_of(study_with(settings)).front();
  const Study study = study_with(settings, kOrdinary);
  Design design = design_in(ideal);
  const double own = run_with(study, {"mine", {}, {}, {design}}).mean();
  EXPECT_NEAR(own, reference::rates_of(study.scenario, open_channels(study).get(0), design).rate,
              1e-9);
  design.rx_beamformer.clear();
  const double adapted = run_with(study, {"mine", {}, {}, {design}}).mean();
  EXPECT_NEAR(adapted, solutions_of(study).front().rate, 1e-9);
  EXPECT_GT(adapted, own + 1e-3);
}

TEST(Distortion, TheSchemesThatIgnoreItAreNamedOnce) {
  const Scratch scratch;
  const Exit exit = shell(scratch,
                          "movant run -n 2 --scheme fpas,sca-bsum,global:robust=true "
                          "--sweep tx_distortion_db=-30,-20");
  EXPECT_EQ(exit.status, 0);
  EXPECT_THAT(exit.errors, HasSubstr("movant: fpas and sca-bsum ignore the distortion"));
  EXPECT_EQ(exit.errors.find("distortion"), exit.errors.rfind("distortion"));
  for (const char* keys : {"rx_distortion_db=-30 --set robust=true", "tx_distortion_db=none"})
    EXPECT_THAT(shell(scratch, std::string("movant run -n 2 --set ") + keys).errors,
                Not(HasSubstr("distortion")));
}

TEST(Distortion, WhatIsNotSupportedExitsWithTheKeysNamed) {
  const Scratch scratch;
  for (const auto& [options, words] : std::vector<std::pair<const char*, const char*>>{
           {"--set tx_distortion_db=0.1", "tx_distortion_db: 0.1 is out of range"},
           {"--scheme fpas:rx_distortion_db=30", "rx_distortion_db: 30 is out of range"},
           {"--sweep rx_distortion_db=-10:10:10", "rx_distortion_db: 10 is out of range"},
           {"--sweep tx_distortion_db=none,-30", "tx_distortion_db needs numbers"},
           {"--set tx_distortion_db=-30 --set robust=true --scheme sca-bsum",
            "sca-bsum cannot honour robust"},
           {"--set tx_distortion_db=-30 --set robust=true --scheme fpas:beams=rzf",
            "beams = rzf cannot honour robust"}}) {
    const Exit exit = shell(scratch, std::string("movant run -n 2 ") + options);
    EXPECT_EQ(exit.status, 2);
    EXPECT_THAT(exit.errors, HasSubstr(words));
  }
}

}  // namespace
}  // namespace movant::test
