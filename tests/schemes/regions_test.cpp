// Rectangles, lines, ports and linear arrays, and the other kinds of random channel.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

#include "reference/solver.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

TEST(Regions, EveryAnswerIsFeasibleInAnyRegionAndOnAnyPorts) {
  std::mt19937_64 generator(4);
  const auto one_of = [&](const Settings& words) { return words[generator() % words.size()]; };
  for (int trial = 0; trial < 80 && !testing::Test::HasFailure(); ++trial) {
    Settings settings = random_settings(generator, 5);
    // A line of 2.8 has room for 5 antennas on each of these grids.
    settings.insert(settings.end(),
                    {"region=" + one_of({"2.8", "3", "3.3"}),
                     "region_width=" + one_of({"0", "0", "0.4", "1", "4.1"}),
                     "port_spacing=" + one_of({"0", "0", "0.13", "0.3", "0.5", "0.7"}),
                     "fixed_array=linear", "beams=" + one_of({"auto", "best", "rzf", "mrt"}),
                     "directions=" + one_of({"angles", "disc", "square"}),
                     "refit=" + one_of({"false", "false", "true"}),
                     "precision=" + one_of({"single", "double"})});
    SCOPED_TRACE(fmt::format("trial {}: {}", trial, fmt::join(settings, " ")));
    const Study study = study_with(settings, {kEveryScheme, "realizations=3", "max_iterations=8"});
    const std::vector<Solution> solutions = solutions_of(study);
    expect_sound(study, solutions);
    for (std::size_t i = 0; i < solutions.size() && !study.scenario.refit;
         i += study.schemes.size())
      EXPECT_GE(solutions[i + 1].rate, solutions[i].rate) << "global against fp-bsum";
    EXPECT_EQ(rates_of(solutions_of(study, on_cpu(2, 2))), rates_of(solutions));
  }
}

// A side with no users leaves scratch arrays unset, and what a neighbour left there must not count.
TEST(Regions, OneDirectionsResultsDoNotDependOnTheBatch) {
  for (const char* absent : {"uplink_users=0", "downlink_users=0"}) {
    for (const char* goal : {"objective=sum-rate", "objective=max-min", "robust=true"}) {
      const Study study =
          study_with({"users=5", absent, goal, "rx_antennas=3", "paths=7", "angle_error_rad=0.01",
                      "schemes=fpas:beams=best,global", "realizations=24"});
      EXPECT_EQ(rates_of(solutions_of(study, on_cpu(1, 8))),
                rates_of(solutions_of(study, on_cpu(1, 1))))
          << absent << ' ' << goal;
    }
  }
}

TEST(Regions, PortsWithNoRoomToSpareAreAllUsed) {
  for (const Settings& tight : {Settings{"antennas=9", "region=1", "port_spacing=0.1"},
                                Settings{"antennas=4", "region=0.5", "port_spacing=0.5"},
                                Settings{"antennas=5", "region=2", "region_width=0",
                                         "port_spacing=0.25", "fixed_array=linear"}}) {
    const Study study =
        study_with(tight, {kEveryScheme, "realizations=3", "users=2", "max_iterations=5"});
    expect_sound(study, solutions_of(study));
  }
}

TEST(Regions, ThePapersAlgorithmMatchesTheReferenceInARectangle) {
  std::mt19937_64 generator(6);
  for (const char* width : {"region_width=0", "region_width=0.3", "region_width=5"}) {
    const Scenario scenario =
        study_with({width, "region=3", "order=cyclic", "projection=full", "tolerance=0",
                    "max_iterations=4", "downlink_power_dbm=10"})
            .scenario;
    for (int r = 0; r < 6; ++r) {
      const Channels channels = irregular_channels(scenario, generator);
      EXPECT_NEAR(
          solve(scenario, channels).rate,
          reference::solve(scenario, channels, reference::Rule::kBsum, generator).trace.back(),
          1e-6)
          << width;
    }
  }
}

TEST(Regions, AGradientSchemeEndsAtTheNearestPorts) {
  const Settings apart{"realizations=40", "precision=double", "min_spacing=0", "antennas=2"};
  const std::vector<Solution> free = solutions_of(study_with(apart));
  const std::vector<Solution> bound = solutions_of(study_with(apart, {"port_spacing=0.1"}));
  for (std::size_t r = 0; r < free.size(); ++r) {
    for (const int axis : {0, 1})
      EXPECT_NEAR(bound[r].tx_positions[0][axis], free[r].tx_positions[0][axis], 0.05);
  }
}

TEST(Regions, ALinearArrayLiesAlongY) {
  EXPECT_EQ(solutions_of(study_with(
                {"schemes=fpas", "realizations=1", "fixed_array=linear", "antennas=3"}))[0]
                .rx_positions,
            (std::vector<Vector2>{{0, -0.5}, {0, 0}, {0, 0.5}}));
}

TEST(Regions, WhatCannotWorkIsRefusedWithItsKeys) {
  const std::vector<std::pair<Settings, Settings>> faults{
      {{"schemes=fpas", "beams=zf", "antennas=3"},
       {"beams = zf", "downlink_users = 4", "tx_antennas = 3"}},
      {{"port_spacing=3", "antennas=5"}, {"tx_antennas = 5", "port_spacing = 3", "only 4 ports"}},
      {{"port_spacing=0.4", "region=0.7"},
       {"port_spacing = 0.4", "min_spacing = 0.5", "only 2 antennas"}},
      {{"port_spacing=1e-300"}, {"port_spacing", "100000 ports"}},
      {{"schemes=aps", "region=0.4", "min_spacing=0.1"}, {"port_spacing = 0.5", "region = 0.4"}},
      {{"schemes=as", "antennas=64"}, {"tx_antennas = 64", "128 elements", "region of 5.5"}},
      {{"schemes=fpas", "region_width=0"}, {"region_width = 0", "fixed_array = linear"}},
      {{"schemes=fpas", "fixed_array=linear", "antennas=10"},
       {"region of 4.5", "fixed_array = linear"}},
      {{"region_width=0", "antennas=10"}, {"region_width = 0", "min_spacing of 0.4444"}},
      {{"rician_k=2", "paths=1"}, {"rician_k = 2", "paths = 1"}},
      {{"schemes=fpas:port_spacing=0.5"}, {"fpas does not use the key port_spacing"}},
      {{"schemes=pso:rician_k=1"}, {"rician_k cannot be set on one scheme"}}};
  for (const auto& fault : faults) {
    const std::string message = refusal_of([&] { summary_of(study_with(fault.first)); });
    for (const std::string& part : fault.second) EXPECT_THAT(message, testing::HasSubstr(part));
  }
}

TEST(Regions, EvaluateAndTheMapsFollowThem) {
  const Scratch scratch;
  const std::string keys = " --set region_width=1 --set region=2 --set port_spacing=0.25";
  const Exit exit = shell(
      scratch, "set -e; movant run -n 4 --scheme global,fpas,as,aps --save solutions --out o" +
                   keys + "; movant plot o; movant evaluate --solutions o/solutions.jsonl" + keys);
  ASSERT_EQ(exit.status, 0) << exit.errors << exit.out;
  EXPECT_THAT(contents_of(scratch / "o/figures/antennas-aps.csv"),
              testing::HasSubstr("receive,port,0.5,-0.75,"));
  EXPECT_THAT(contents_of(scratch / "o/figures/antennas-global.gp"),
              testing::HasSubstr("rectangle from -0.5,-1 to 0.5,1"));
  EXPECT_THAT(contents_of(scratch / "o/figures/time.csv"), testing::HasSubstr("3,aps,"));
  const Exit other = shell(scratch,
                           "movant evaluate --solutions o/solutions.jsonl --set region_width=0.6 "
                           "--set port_spacing=0.3");
  EXPECT_EQ(other.status, 1);
  EXPECT_THAT(other.out,
              testing::AllOf(testing::HasSubstr("tx_ports"), testing::HasSubstr("_region")));
}

double power_of(const std::complex<double>& gain) { return std::norm(gain) * 1e4; }  // at 1 m

TEST(RandomChannels, RicianDrawsHaveTheStatedPowerSplit) {
  const Scenario scenario =
      study_with({"rician_k=3", "paths=4", "users=50", "distance_min_m=1", "distance_max_m=1"})
          .scenario;
  double scattered = 0;
  std::complex<double> phasors;
  for (int r = 0; r < 100; ++r) {
    for (const UserPaths& user : draw_channels(scenario, 1, r).uplink) {
      EXPECT_NEAR(power_of(user.gains[0]), 0.75, 1e-12);
      phasors += user.gains[0] / std::abs(user.gains[0]) / 5000.0;
      for (int l = 1; l < 4; ++l) scattered += power_of(user.gains[l]) / 5000;
    }
  }
  EXPECT_NEAR(scattered, 0.25, 0.006);
  EXPECT_LT(std::abs(phasors), 0.04);
}

TEST(RandomChannels, DirectionsAreUniformOnTheDiscOrTheSquare) {
  for (const bool disc : {true, false}) {
    const Scenario scenario = study_with({disc ? "directions=disc" : "directions=square",
                                          "paths=1000", "si_paths=1000", "users=1"})
                                  .scenario;
    Eigen::Array<double, 5, 1> means = Eigen::Array<double, 5, 1>::Zero();
    for (int r = 0; r < 10; ++r) {
      const Channels channels = draw_channels(scenario, 1, r);
      for (const auto& directions :
           {channels.downlink[0].directions, channels.self_interference.rx_directions}) {
        for (const auto& [x, y] : directions) {
          EXPECT_LE(disc ? std::hypot(x, y) : std::max(std::abs(x), std::abs(y)), 1);
          means += Eigen::Array<double, 5, 1>(x, y, x * y, x * x, y * y) / 20000;
        }
      }
    }
    EXPECT_LT(means.head(3).abs().maxCoeff(), 0.012);
    EXPECT_LT((means.tail(2) - (disc ? 1.0 / 4 : 1.0 / 3)).abs().maxCoeff(), 0.007);
  }
}

// The limit of arXiv 2210.05325, which needs a region with a place where all paths are in phase.
TEST(RandomChannels, OneAntennasBestGainApproachesItsLimit) {
  constexpr int kPaths = 4;
  double before = 0;
  for (const char* region : {"region=1", "region=4", "region=20"}) {
    double gain = 0;
    for (const Solution& solution : solutions_of(
             study_with({"schemes=global", "realizations=2000", "antennas=1", "downlink_users=1",
                         "uplink_users=0", "paths=4", "directions=square", "distance_min_m=1",
                         "distance_max_m=1", "downlink_power_dbm=-40", region})))
      gain += (std::exp2(solution.rate) - 1) / 10 / 2000;  // the mean SNR is 10
    EXPECT_GT(gain, before);
    before = gain;
  }
  EXPECT_NEAR(before / (1 + (kPaths - 1) * std::numbers::pi / 4), 1, 0.025);
}

}  // namespace
}  // namespace movant::test
