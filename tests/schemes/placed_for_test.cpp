// What `placed_for = statistics` promises.
#include <fmt/format.h>

#include <numbers>

#include "tests/support/designs.hpp"
#include "tests/support/process.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;
using testing::Not;

const std::string kStatistics = "placed_for=statistics";

template <class Action>
void for_each_fading_gain(Channels& channels, const Action& action) {
  for (auto* users : {&channels.downlink, &channels.uplink}) {
    for (UserPaths& user : *users) std::ranges::for_each(user.gains, action);
  }
  for (auto& row : channels.inter_user) std::ranges::for_each(row, action);
}

bool same_places(const Solution& a, const Solution& b) {
  return a.tx_positions == b.tx_positions && a.rx_positions == b.rx_positions;
}

TEST(PlacedFor, ChangingTheTrueFadeLeavesThePlacementUnchanged) {
  std::mt19937_64 generator(4);
  std::vector<Channels> channels = all_of(open_channels(study_with({"realizations=2"})));
  std::vector<Channels> faded = channels;
  for (Channels& one : faded) {
    for_each_fading_gain(one, [&](std::complex<double>& gain) {
      gain *= std::polar(1.0, std::uniform_real_distribution(0.0, 2 * std::numbers::pi)(generator));
    });
  }
  for (const Settings& keys : {
           Settings{kEveryScheme},
           Settings{"schemes=global,fp-bsum,aps", "port_spacing=0.5", "refit=true"},
           Settings{"schemes=global,pso:particles=4:swarm_iterations=3", "objective=max-min"},
           Settings{"schemes=global,fp-gd", "robust=true", "tx_distortion_db=-30",
                    "angle_error_rad=0.05", "gain_error_variance=0.01"},
       }) {
    const std::vector<Solution> one = solutions_on(study_with(keys, {kStatistics}), channels);
    const std::vector<Solution> other = solutions_on(study_with(keys, {kStatistics}), faded);
    for (std::size_t i = 0; i < one.size(); ++i) {
      SCOPED_TRACE(one[i].label + ' ' + keys.back());
      EXPECT_NE(one[i].rate, other[i].rate);
      // In double precision the solver sees how the moduli were rounded.
      const double slack = one[i].scheme == Scheme::kScaBsum ? 1e-6 : 0;
      for (const auto side : {&Solution::tx_positions, &Solution::rx_positions}) {
        for (std::size_t n = 0; n < (one[i].*side).size(); ++n)
          EXPECT_THAT((one[i].*side)[n],
                      testing::Pointwise(testing::DoubleNear(slack), (other[i].*side)[n]));
      }
    }
  }
  const Study following = study_with({"schemes=global"});
  EXPECT_FALSE(
      same_places(solutions_on(following, channels)[0], solutions_on(following, faded)[0]));
}

// The first path is the line of sight, and with one distance the mean powers are known.
TEST(PlacedFor, AnotherFadeHasTheSameStatisticsAndIsIndependent) {
  constexpr int kCount = 2000;
  const Study study =
      study_with({kStatistics, fmt::format("realizations={}", kCount), "rician_k=3", "paths=3",
                  "distance_min_m=1", "distance_max_m=1", "reference_loss_db=0", "iui_db=0"});
  const ChannelSet truths = open_channels(study);
  const ChannelSet others = open_channels(study, true);
  struct Moments {
    double power = 0, fourth = 0, with_true_power = 0;
    std::complex<double> mean, with_truth;
  };
  std::array<Moments, 4> sums{};
  const auto add = [&](int kind, std::complex<double> gain, std::complex<double> truth,
                       double power) {
    gain /= std::sqrt(power);
    truth /= std::sqrt(power);
    Moments& sum = sums.at(kind);
    sum.power += std::norm(gain) / kCount;
    sum.fourth += std::norm(gain * gain) / kCount;
    sum.with_true_power += std::norm(gain * truth) / kCount;
    sum.mean += gain / double{kCount};
    sum.with_truth += gain * std::conj(truth) / double{kCount};
  };
  for (int r = 0; r < kCount; ++r) {
    const Channels truth = truths.get(r);
    const Channels other = others.get(r);
    ASSERT_EQ(other.uplink[1].directions, truth.uplink[1].directions);
    ASSERT_EQ(other.self_interference.response, truth.self_interference.response);
    ASSERT_NEAR(std::norm(other.uplink[2].gains[0]), 0.75, 1e-12);
    add(0, other.downlink[3].gains[0], truth.downlink[3].gains[0], 0.75);
    add(1, other.downlink[0].gains[1], truth.downlink[0].gains[1], 0.125);
    add(2, other.uplink[1].gains[2], truth.uplink[1].gains[2], 0.125);
    add(3, other.inter_user[1][2], truth.inter_user[1][2], 1);
  }
  for (const Moments& sum : sums) {
    EXPECT_NEAR(sum.power, 1, 0.08);
    EXPECT_NEAR(sum.fourth, &sum == sums.data() ? 1 : 2, 0.35);
    EXPECT_NEAR(sum.with_true_power, 1, 0.15);
    EXPECT_LT(std::abs(sum.mean), 0.07);
    EXPECT_LT(std::abs(sum.with_truth), 0.07);
  }
}

TEST(PlacedFor, GivenChannelsKeepTheirModuli) {
  const Scratch scratch;
  std::mt19937_64 generator(6);
  Study study = study_with({kStatistics});
  study.channels = scratch.write_channels({irregular_channels({}, generator)});
  std::array<std::vector<std::complex<double>>, 2> gains;
  for (const bool other : {false, true}) {
    Channels channels = open_channels(study, other).get(0);
    for_each_fading_gain(channels, [&](auto gain) { gains.at(other ? 1 : 0).push_back(gain); });
  }
  ASSERT_EQ(gains[0].size(), gains[1].size());
  for (std::size_t i = 0; i < gains[0].size(); ++i) {
    EXPECT_NEAR(std::abs(gains[1][i]), std::abs(gains[0][i]), 1e-14 * std::abs(gains[0][i]));
    EXPECT_TRUE(gains[0][i] == 0.0 || gains[1][i] != gains[0][i]);
  }
}

TEST(PlacedFor, AnOrdinarySchemePlacesForThatFadeAndSolvesItsBeamsOnTheTrueOne) {
  for (const std::string& scheme : every_scheme()) {
    if (scheme == "global" || scheme == "sca-bsum") continue;
    for (const char* error : {"angle_error_rad=0", "angle_error_rad=0.05"}) {
      SCOPED_TRACE(scheme + ' ' + error);
      const Settings keys{"schemes=" + scheme, "realizations=3", "rician_k=1"};
      const Study study = study_with(keys, {kStatistics, error});
      const std::vector<Solution> found = solutions_of(study);
      expect_sound(study, found);
      const std::vector<Solution> on_other =
          solutions_on(study_with(keys), all_of(open_channels(study, true)));
      std::vector<Design> layouts;
      for (std::size_t r = 0; r < found.size(); ++r) {
        EXPECT_TRUE(same_places(found[r], on_other[r]));
        layouts.push_back({found[r].tx_positions, found[r].rx_positions});
      }
      const std::string duplex = scheme == "fp-bsum-hd" ? ":duplex=downlink" : "";
      const Heard refitted = run_with(study_with(keys, {error}),
                                      {"mine:beams=fp:region=12" + duplex, {}, {}, layouts});
      EXPECT_NEAR(refitted.mean(), mean_of(found), 1e-12);
    }
  }
}

TEST(PlacedFor, GlobalReachesItsMeansWithTheBestBeams) {
  for (const auto& [factor, floor] : {std::pair{"rician_k=0", 5.73}, {"rician_k=10", 6.93}}) {
    const Study study = study_with({"schemes=global", "realizations=400", factor, kStatistics});
    const std::vector<Solution> found = solutions_of(study, on_cpu(2));
    EXPECT_GT(mean_of(found), floor);
    std::vector<Design> layouts(found.size());
    for (std::size_t r = 0; r < found.size(); ++r)
      layouts[r] = {found[r].tx_positions, found[r].rx_positions};
    Study fixed = study;
    set_keys(fixed, {"schemes=fpas"});
    EXPECT_NEAR(run_with(fixed, {"mine", {}, {}, layouts}).mean(), mean_of(found), 1e-12);
  }
}

TEST(PlacedFor, EveryAnswerIsSoundOnAnyShape) {
  std::mt19937_64 generator(12);
  for (int trial = 0; trial < 18 && !testing::Test::HasFailure(); ++trial) {
    const Settings settings = random_settings(generator, 4);
    SCOPED_TRACE(testing::PrintToString(settings));
    Study study =
        study_with(settings, {"schemes=global,global:beams=controlled:robust=false,rpa:tries=3",
                              kStatistics, "realizations=2", "max_iterations=10",
                              "objective=" + kRateObjectives[trial % 3]});
    study.scenario.port_spacing = trial % 4 == 0 ? 0.05 : 0;
    study.scenario.refit = trial % 7 == 0;
    if (trial % 5 == 0) set_keys(study, {"robust=true", "tx_distortion_db=-25"});
    if (trial % 10 < 2) set_keys(study, {"gain_error_variance=0.01"});
    expect_sound(study, solutions_of(study));
  }
}

TEST(PlacedFor, AUsersFunctionSeesTheOtherFadeAndItsBeamsAreSolvedAgain) {
  const auto like_fp_bsum = [](const DesignRequest& request) {
    std::vector<Design> designs;
    for (std::size_t i = 0; i < request.channels.size(); ++i) {
      const Solution found = solve(request.scenario, request.channels[i], Scheme::kFpBsum,
                                   request.precision, request.seed, request.numbers[i]);
      designs.push_back({found.tx_positions, found.rx_positions, found.tx_beamformer,
                         found.rx_beamformer, found.uplink_power_w, found.rate});
    }
    return designs;
  };
  for (const char* error : {"gain_error_variance=0", "gain_error_variance=0.01"}) {
    const Study study =
        study_with({"schemes=fp-bsum:beams=best", "realizations=8", kStatistics, error});
    const Heard heard = run_with(study, {"mine", like_fp_bsum}, 3);
    EXPECT_NEAR(heard.mean(), heard.summary.points.front().rate.mean, 1e-12);
    EXPECT_EQ(heard.summary.points.back().beams, "best");
    EXPECT_THAT(heard.said, HasSubstr("only the positions of mine count"));
    EXPECT_THAT(heard.said, Not(HasSubstr("warning")));
  }
}

TEST(PlacedFor, DesignsThatSawTheTrueFadeDrawAWarning) {
  for (const char* factor : {"rician_k=0", "rician_k=10"}) {
    const Settings keys{"schemes=global", "realizations=32", factor};
    const Study study = study_with(keys, {kStatistics});
    for (const bool saw_truth : {true, false}) {
      const std::vector<Solution> solutions =
          solutions_on(study_with(keys), all_of(open_channels(study, !saw_truth)));
      const Scratch scratch;
      const std::string said =
          run_with(study, {"mine", {}, scratch.write("designs.jsonl", lines_of(solutions))}).said;
      EXPECT_EQ(said.find("on the other fade that other") != std::string::npos, saw_truth) << said;
    }
  }
}

TEST(PlacedFor, ARunOnTheOtherFadeItselfDrawsAWarning) {
  const Scratch scratch;
  for (const bool other : {true, false}) {
    const Exit exit =
        shell(scratch, fmt::format("movant draw -n 2 {0} -o c.json --overwrite --set {1} && "
                                   "movant run --channels c.json --set {1}",
                                   other ? "--estimate" : "", kStatistics));
    EXPECT_EQ(exit.status, 0);
    EXPECT_EQ(exit.errors.find("hides nothing") != std::string::npos, other) << exit.errors;
  }
}

TEST(PlacedFor, EvaluateGivesTheRatesOfARunsSolutions) {
  const Scratch scratch;
  const std::string keys = " --set placed_for=statistics --set tx_distortion_db=-30";
  ASSERT_EQ(
      shell(scratch,
            "movant run -n 4 --scheme global,aps:placed_for=fade --out o --save solutions" + keys)
          .status,
      0);
  const Exit scored = shell(scratch, "movant evaluate --solutions o/solutions.jsonl" + keys);
  const Study study = read_study(scratch / "o");
  EXPECT_THAT(scored.out, HasSubstr(fmt::format("{:.6f}", summary_of(study).points[0].rate.mean)));
  EXPECT_THAT(scored.errors, Not(HasSubstr("warning")));
}

}  // namespace
}  // namespace movant::test
