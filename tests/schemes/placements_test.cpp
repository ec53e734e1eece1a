// Closed-form beams and the field's placements, against plain Eigen and brute force.
#include "reference/checks/placements.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reference/geometry.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using Eigen::Matrix2Xd;

// A solution beside the plain model of its channel.
struct Scored {
  Scored(const Study& study, const Solution& solution)
      : scenario(study.scenario),
        system(scenario, draw_channels(scenario, study.seed, solution.realization)),
        design(reference::design_of(solution)) {}

  // With one side's antennas elsewhere.
  [[nodiscard]] double with(bool transmit, const Matrix2Xd& positions) const {
    return reference::closed_form(scenario, system, transmit ? positions : design.tx_positions,
                                  transmit ? design.rx_positions : positions)
        .rate;
  }
  // The best that moving one antenna to a free port can give.
  [[nodiscard]] double best_single_move(const Matrix2Xd& ports, bool transmit) const {
    const Matrix2Xd& now = transmit ? design.tx_positions : design.rx_positions;
    double best = 0;
    for (Eigen::Index n = 0; n < now.cols(); ++n) {
      for (const auto& port : ports.colwise()) {
        Matrix2Xd moved = now;
        moved.col(n) = port;
        if (!reference::is_crowded(scenario, moved, n, port))
          best = std::max(best, with(transmit, moved));
      }
    }
    return best;
  }

  Scenario scenario;
  reference::System system;
  reference::Design design;
};

Matrix2Xd grid_of(int columns, int rows, double pitch) {
  Matrix2Xd ports(2, columns * rows);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column)
      ports.col(row * columns + column) << pitch * (column - (columns - 1) / 2.0),
          pitch * (row - (rows - 1) / 2.0);
  }
  return ports;
}

std::vector<Matrix2Xd> subsets_of(const Matrix2Xd& ports, int count) {
  std::vector<Matrix2Xd> subsets;
  std::vector<int> chosen(ports.cols());
  std::fill_n(chosen.begin(), count, 1);
  do {
    Matrix2Xd& subset = subsets.emplace_back(2, count);
    for (int port = 0, n = 0; port < ports.cols(); ++port) {
      if (chosen[port] == 1) subset.col(n++) = ports.col(port);
    }
  } while (std::prev_permutation(chosen.begin(), chosen.end()));
  return subsets;
}

void expect_closed_form(const Scenario& scenario, const Channels& channels,
                        const Solution& solution) {
  const reference::System system(scenario, channels);
  const reference::Design found = reference::design_of(solution);
  const auto [expected, rate] =
      reference::closed_form(scenario, system, found.tx_positions, found.rx_positions);
  EXPECT_NEAR(solution.rate, rate, 1e-9);
  EXPECT_LE((found.tx_beamformer - expected.tx_beamformer).norm(),
            1e-9 * std::sqrt(system.downlink_power));
  EXPECT_EQ(found.uplink_powers, expected.uplink_powers);
}

TEST(ClosedForms, MatchEigenOnRandomShapes) {
  std::mt19937_64 generator(11);
  for (int trial = 0; trial < 90; ++trial) {
    const Settings settings = random_settings(generator, 6);
    Study study = study_with(settings, {"schemes=rpa", "realizations=3", "precision=double"});
    Scenario& scenario = study.scenario;
    scenario.paths += 6;  // so that H_D is well conditioned
    scenario.beams = std::array{Beams::kMrt, Beams::kZf, Beams::kRzf}.at(trial % 3);
    if (scenario.beams == Beams::kZf && scenario.downlink_users > scenario.tx_antennas) continue;
    SCOPED_TRACE(fmt::format("trial {}: {}", trial, fmt::join(settings, " ")));
    for (const Solution& solution : solutions_of(study))
      expect_closed_form(scenario, draw_channels(scenario, study.seed, solution.realization),
                         solution);
  }
}

TEST(ClosedForms, ZeroForcingTakesThePseudoInverseOfASingularChannel) {
  Scenario scenario;
  scenario.beams = Beams::kZf;
  Channels channels = draw_channels(scenario, 1, 0);
  channels.downlink[1] = channels.downlink[0];
  for (auto& gain : channels.downlink[1].gains) gain *= 2;
  const Solution solution = solve(scenario, channels, Scheme::kFpas);
  expect_closed_form(scenario, channels, solution);
  EXPECT_NEAR(solve(scenario, channels, Scheme::kFpas, Precision::kSingle).rate, solution.rate,
              1e-3);
}

TEST(BestBeams, AreNeverBelowFpsAndBeatItRunOn) {
  const Study study =
      study_with({"schemes=fpas,fpas:beams=best,fpas:tolerance=1e-6", "realizations=300"});
  const std::vector<Solution> solutions = solutions_of(study);
  expect_sound(study, solutions);
  double lead = 0;
  for (std::size_t i = 0; i < solutions.size(); i += 3) {
    EXPECT_GE(solutions[i + 1].rate, solutions[i].rate);
    EXPECT_EQ(solutions[i + 1].tx_positions, solutions[i].tx_positions);
    lead += (solutions[i + 1].rate - solutions[i + 2].rate) / 300;
  }
  EXPECT_GT(lead, 0.11);
}

TEST(AntennaSelection, MatchesBruteForceOnEachSide) {
  for (const Settings& settings : {Settings{}, Settings{"uplink_users=0", "beams=zf"},
                                   Settings{"downlink_users=0", "antennas=5"},
                                   Settings{"users=1", "tx_antennas=2", "rx_antennas=3",
                                            "iui_db=-120", "si_db=-120", "beams=mrt"}}) {
    const Study study =
        study_with({"schemes=as", "realizations=9", "precision=double", "beams=rzf"}, settings);
    for (const Solution& solution : solutions_of(study)) {
      const Scored scored(study, solution);
      for (const bool transmit : {true, false}) {
        const int count = transmit ? study.scenario.tx_antennas : study.scenario.rx_antennas;
        double best = 0;
        for (const Matrix2Xd& subset :
             subsets_of(reference::planar_positions(2 * count, 0.5), count))
          best = std::max(best, scored.with(transmit, subset));
        EXPECT_NEAR(solution.rate, best, 1e-9) << fmt::to_string(settings);
      }
    }
  }
}

TEST(AntennaSelection, ALargeArrayEndsWhereNoExchangeHelps) {
  const Study study = study_with({"schemes=as", "realizations=5", "precision=double", "beams=rzf",
                                  "antennas=9", "duplex=tdd"});
  const std::vector<Solution> solutions = solutions_of(study);
  expect_sound(study, solutions);
  for (const Solution& solution : solutions) {
    for (const bool transmit : {true, false})
      EXPECT_NEAR(
          Scored(study, solution).best_single_move(reference::planar_positions(18, 0.5), transmit),
          solution.rate, 1e-9);
  }
}

TEST(PortSelection, NoSingleMoveImprovesItsAnswer) {
  const std::vector<std::pair<Settings, Matrix2Xd>> cases{
      {{}, grid_of(9, 9, 0.5)},
      {{"users=2", "antennas=2", "si_db=-110", "iui_db=-120", "region=2.2"}, grid_of(5, 5, 0.5)},
      {{"downlink_users=0", "region=2", "region_width=0.3", "port_spacing=0.125"},
       grid_of(3, 17, 0.125)}};
  for (const auto& [settings, ports] : cases) {
    const Study study =
        study_with({"schemes=aps", "realizations=9", "precision=double", "beams=rzf"}, settings);
    for (const Solution& solution : solutions_of(study)) {
      for (const bool transmit : {true, false})
        EXPECT_NEAR(Scored(study, solution).best_single_move(ports, transmit), solution.rate, 1e-9);
    }
  }
}

// The two draw different layouts, so their paired difference is only near 0.
TEST(RandomPlacements, MatchTheMeansOfPlainImplementations) {
  for (const char* scheme : {"schemes=rpa", "schemes=pso"}) {
    const Study study =
        study_with({scheme, "realizations=400", "beams=rzf", "antennas=3", "users=2", "paths=4",
                    "region=2", "iui_db=-105", "tries=40", "particles=12", "swarm_iterations=20"});
    std::mt19937_64 generator(2);
    Eigen::ArrayXd differences(400);
    for (const Solution& solution : solutions_of(study)) {
      const auto plain =
          solution.scheme == Scheme::kRpa ? reference::random_layouts : reference::particle_swarm;
      differences(solution.realization) =
          solution.rate - plain(study.scenario, Scored(study, solution).system, generator);
    }
    const double error = std::sqrt((differences - differences.mean()).square().mean() / 400);
    EXPECT_LT(error, 0.015);
    EXPECT_NEAR(differences.mean(), 0, 3 * error) << scheme;
  }
}

// The mean over the study's realizations of the best of every pair of layouts, under `beams =
// best`.
double exhaustive_rate(Study study, const Matrix2Xd& ports) {
  const Scenario& scenario = study.scenario;
  const std::vector<Matrix2Xd> layouts = subsets_of(ports, scenario.tx_antennas);
  const auto as_start = [](const Matrix2Xd& layout) {
    std::vector<Vector2> start;
    for (const auto& position : layout.colwise()) start.push_back({position.x(), position.y()});
    return start;
  };
  const std::int64_t realizations = study.realizations.value();
  study.realizations.reset();
  set_keys(study, {"schemes=fpas:beams=best"});
  const Scratch scratch;
  double sum = 0;
  for (std::int64_t r = 0; r < realizations; ++r) {
    Channels channels = draw_channels(scenario, study.seed, r);
    std::vector<Channels> given;
    for (std::size_t t = 0; t < (scenario.downlink_users > 0 ? layouts.size() : 1); ++t) {
      for (std::size_t u = 0; u < (scenario.uplink_users > 0 ? layouts.size() : 1); ++u) {
        channels.tx_start = as_start(layouts[t]);
        channels.rx_start = as_start(layouts[u]);
        given.push_back(channels);
      }
    }
    study.channels = scratch.write_channels(given);
    const std::vector<double> rates = rates_of(solutions_of(study));
    sum += *std::max_element(rates.begin(), rates.end());
  }
  return sum / static_cast<double>(realizations);
}

TEST(GlobalOnPorts, IsWithinOnePercentOfAnExhaustiveSearch) {
  const std::vector<std::pair<Settings, Matrix2Xd>> cases{
      {{"antennas=2", "users=2", "region=1", "region_width=0.5"}, grid_of(2, 3, 0.5)},
      {{"antennas=2", "users=4", "region=3", "region_width=0"}, grid_of(1, 7, 0.5)},
      {{"antennas=2", "downlink_users=2", "uplink_users=0", "region=2"}, grid_of(5, 5, 0.5)},
      {{"antennas=3", "downlink_users=0", "uplink_users=3", "region=1.5"}, grid_of(4, 4, 0.5)}};
  for (const auto& [settings, ports] : cases) {
    const Study study =
        study_with({"schemes=global", "realizations=24", "port_spacing=0.5", "paths=5"}, settings);
    EXPECT_NEAR(summary_of(study).points[0].rate.mean / exhaustive_rate(study, ports), 1, 0.005)
        << fmt::to_string(settings);
  }
}

}  // namespace
}  // namespace movant::test
