// What `user_region` promises.
#include <fmt/format.h>

#include <numbers>

#include "host/statistics/measures.hpp"
#include "host/study/design_faults.hpp"
#include "tests/support/designs.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

// The greatest |h|² of one user at one fixed antenna, over a grid of its square.
double highest_gain(const UserPaths& user, const Vector2& antenna, double side) {
  constexpr int kGridSteps = 300;
  double highest = 0;
  for (int row = 0; row <= kGridSteps; ++row) {
    for (int column = 0; column <= kGridSteps; ++column) {
      const Vector2 u{side * column / kGridSteps - side / 2, side * row / kGridSteps - side / 2};
      std::complex<double> h;
      for (std::size_t l = 0; l < user.gains.size(); ++l) {
        const double turns = user.directions[l][0] * antenna[0] +
                             user.directions[l][1] * antenna[1] +
                             user.user_directions[l][0] * u[0] + user.user_directions[l][1] * u[1];
        h += user.gains[l] * std::polar(1.0, -2 * std::numbers::pi * turns);
      }
      highest = std::max(highest, std::norm(h));
    }
  }
  return highest;
}

TEST(MovingUsers, OneUserFindsTheBestPlaceOfAFineGrid) {
  for (const bool downlink : {true, false}) {
    const Study study = study_with({"schemes=fpas:beams=best,fpas:objective=least-power",
                                    "antennas=1", "users=1", "user_region=2", "realizations=24",
                                    downlink ? "uplink_users=0" : "downlink_users=0"});
    const std::vector<Solution> solutions = solutions_of(study);
    for (std::size_t i = 0; i < solutions.size(); i += 2) {
      const Channels channels = draw_channels(study.scenario, 1, solutions[i].realization);
      const double gain =
          highest_gain((downlink ? channels.downlink : channels.uplink)[0], {0, 0}, 2);
      const double snr = gain * (downlink ? 1e13 : 1e10);
      EXPECT_NEAR(solutions[i].rate / std::log2(1 + snr), 1, 1e-3) << i / 2;
      EXPECT_NEAR(std::pow(10, solutions[i + 1].power_dbm / 10 + 9) * gain, 1, 1e-3) << i / 2;
    }
  }
}

TEST(MovingUsers, ReachTheirFiguresAtTheDefaults) {
  const Summary summary = summary_of(
      study_with({"schemes=fpas:beams=best,global", "user_region=2", "realizations=400"}));
  EXPECT_GT(summary.points[0].rate.mean, 6.88);
  EXPECT_GT(summary.points[1].rate.mean, 7.97);
}

TEST(MovingUsers, NeverLoseAndMostlyGainUnderEveryObjective) {
  for (const std::string& objective : words_of_enum<Objective>()) {
    for (const char* scheme : {"global", "fpas:beams=best", "aps:beams=best:port_spacing=1"}) {
      SCOPED_TRACE(objective + " " + scheme);
      const Study study = study_with({fmt::format("schemes={0},{0}:user_region=1", scheme),
                                      "objective=" + objective, "realizations=8", "users=2",
                                      "antennas=3", "region=2"});
      const std::vector<Solution> solutions = solutions_of(study);
      expect_sound(study, solutions);
      const auto merit = [&](const Solution& solution) {
        double value = 0;
        with_member(solution, measure_of(study.scenario.objective).solution,
                    [&](const auto& found) { value = std::optional<double>(found).value(); });
        return objective == "least-power" ? -value : value;
      };
      int gains = 0;
      for (std::size_t i = 0; i < solutions.size(); i += 2) {
        EXPECT_GE(merit(solutions[i + 1]), merit(solutions[i]) - 1e-9);
        gains += merit(solutions[i + 1]) > merit(solutions[i]) + 0.01 ? 1 : 0;
      }
      EXPECT_GE(gains, 6);
    }
  }
}

TEST(MovingUsers, AreSoundOnAnyShapeBesideOtherKeys) {
  std::mt19937_64 generator(7);
  const std::vector<Settings> others{
      {},
      {"angle_error_rad=0.1", "gain_error_variance=0.01", "refit=true"},
      {"tx_distortion_db=-30", "robust=true"},
      {"gain_error_variance=0.02", "robust=true"},
      {"precision=double", "effort=2"}};
  for (int trial = 0; trial < 15; ++trial) {
    const Settings shape = random_settings(generator, 4);
    SCOPED_TRACE(fmt::format("{} {}", trial, fmt::join(shape, " ")));
    Study study = study_with(shape, others[trial % others.size()]);
    set_keys(study, {"schemes=global,rpa:beams=best", "realizations=2", "user_region=0.7",
                     "objective=" + kRateObjectives[trial % 3]});
    expect_sound(study, solutions_of(study));
  }
  const Study study =
      study_with({"schemes=fp-bsum:beams=best,global:beams=zf,global:port_spacing=0.5",
                  "user_region=30", "realizations=2"});
  expect_sound(study, solutions_of(study));
}

TEST(MovingUsers, ARefitLeavesThemWhereTheEstimatePutThem) {
  const std::vector<Solution> solutions =
      solutions_of(study_with({"schemes=fpas,fpas:refit=true", "beams=best", "user_region=1",
                               "angle_error_rad=0.2", "realizations=4"}));
  for (std::size_t i = 0; i < solutions.size(); i += 2) {
    EXPECT_EQ(solutions[i].downlink_user_positions, solutions[i + 1].downlink_user_positions);
    EXPECT_GT(solutions[i + 1].rate, solutions[i].rate);
  }
}

TEST(MovingUsers, TheirDirectionsChangeNoOtherDraw) {
  const Settings keys{"angle_error_rad=0.1", "realizations=1"};
  const Channels truth = open_channels(study_with(keys, {"user_region=1"})).get(0);
  for (const bool estimate : {false, true}) {
    const Channels fixed = open_channels(study_with(keys), estimate).get(0);
    const Channels moving = open_channels(study_with(keys, {"user_region=1"}), estimate).get(0);
    EXPECT_TRUE(fixed.uplink[1].user_directions.empty());
    EXPECT_EQ(moving.uplink[1].gains, fixed.uplink[1].gains);
    EXPECT_EQ(moving.uplink[1].directions, fixed.uplink[1].directions);
    EXPECT_NE(moving.uplink[1].user_directions, moving.uplink[1].directions);
    EXPECT_EQ(moving.uplink[1].user_directions != truth.uplink[1].user_directions, estimate);
  }
}

TEST(MovingUsers, StayWhereADesignPutsThem) {
  const Study study = study_with({"schemes=fpas:beams=best", "user_region=2", "realizations=6"});
  const std::vector<Solution> own = solutions_of(study);
  // Whole designs, positions with their users', and positions alone take turns.
  GivenScheme scheme{"mine"};
  for (const Solution& solution : own) {
    Design& design = scheme.designs.emplace_back(design_in(solution));
    if (solution.realization % 3 > 0) design = {design.tx_positions, design.rx_positions};
    if (solution.realization % 3 == 1)
      design.downlink_user_positions = design.uplink_user_positions =
          std::vector(4, Vector2{0.1, -1});
  }
  std::vector<Solution> scored;
  RunOptions options;
  options.on_solution = [&](const Solution& solution) {
    if (solution.label == "mine") scored.push_back(solution);
  };
  run_with(study, scheme, 0, options);
  for (std::size_t r = 0; r < own.size(); ++r) {
    EXPECT_EQ(scored.at(r).downlink_user_positions, r % 3 == 1
                                                        ? scheme.designs[r].downlink_user_positions
                                                        : own[r].downlink_user_positions);
    const Channels channels = draw_channels(study.scenario, 1, own[r].realization);
    EXPECT_NEAR(evaluate_design(study.scenario, channels, design_in(scored[r])).rate,
                scored[r].rate, 1e-9);
    EXPECT_NEAR(evaluate_design(study.scenario, channels, scheme.designs[r]).rate, scored[r].rate,
                r % 3 == 0 ? 1e-9 : 0.15);
  }
  const Heard tighter = run_with(study_with({"schemes=fpas", "realizations=6"}), scheme);
  EXPECT_EQ(tighter.summary.points[1].failed, 4);
  EXPECT_THAT(tighter.said, HasSubstr("is outside its square, as user_region = 0"));
}

TEST(MovingUsers, RefuseByNameWhatTheyCannotDo) {
  for (const auto& [keys, words] : std::vector<std::pair<Settings, std::string>>{
           {{"schemes=fp-bsum"}, "fp-bsum cannot honour user_region = 1"},
           {{"schemes=pso:beams=controlled"}, "pso cannot honour user_region = 1"},
           {{"bound=tight"}, "bound = tight"},
           {{"placed_for=statistics"}, "placed_for = statistics"},
           {{"robust=true", "angle_error_deg=2"}, "robust = true under angle error"}}) {
    EXPECT_THAT(
        refusal_of([&, keys = keys] {
          summary_of(study_with({"schemes=global", "user_region=1", "realizations=1"}, keys));
        }),
        HasSubstr(words));
  }
  const Study study = study_with({"schemes=global", "user_region=1", "realizations=2"});
  std::vector<Channels> channels = all_of(open_channels(study));
  channels[1].uplink[2].user_directions.clear();
  EXPECT_THAT(refusal_of([&] { solutions_on(study, channels); }),
              HasSubstr("a user of realization 1 lacks user_directions"));
  channels[1].uplink[2].user_directions.resize(8, {0, 30});
  EXPECT_THAT(refusal_of([&] { solutions_on(study, channels); }),
              HasSubstr("uplink user 2: path 0: at the user"));
}

}  // namespace
}  // namespace movant::test
