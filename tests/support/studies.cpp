#include "tests/support/studies.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <future>

#include "host/schemes/scheme_setup.hpp"
#include "host/statistics/measures.hpp"
#include "host/study/chosen_scheme.hpp"
#include "host/study/design_faults.hpp"
#include "reference/geometry.hpp"
#include "reference/receivers.hpp"

namespace movant::test {
namespace {

constexpr double kFeasible = 1e-9;

void expect_placed(const Scenario& scenario, const Eigen::Matrix2Xd& positions, int count) {
  ASSERT_EQ(positions.cols(), count);
  const double pitch = scenario.port_spacing;
  for (const int axis : {0, 1}) {
    const double length =
        axis == 0 ? scenario.region_width.value_or(scenario.region) : scenario.region;
    EXPECT_LE(positions.row(axis).cwiseAbs().maxCoeff(), length / 2 + kFeasible);
    for (int n = 0; n < count && pitch > 0; ++n)
      EXPECT_NEAR(
          std::remainder(positions(axis, n) + pitch * std::floor(length / pitch + 1e-9) / 2, pitch),
          0, kFeasible);
  }
  for (int n = 0; n < count; ++n) {
    for (int m = 0; m < n; ++m)
      EXPECT_GE((positions.col(n) - positions.col(m)).norm(),
                std::max(scenario.min_spacing, pitch) - kFeasible);
  }
}

void expect_rising(const std::vector<double>& trace, Precision precision) {
  const double rounding = precision == Precision::kSingle ? 2e-4 : 1e-9;
  for (std::size_t i = 1; i < trace.size(); ++i)
    EXPECT_GE(trace[i], trace[i - 1] - rounding * (1 + trace[i])) << "iteration " << i;
}

void expect_users_in_their_squares(const Scenario& scenario, const Solution& solution) {
  EXPECT_EQ(std::ssize(solution.downlink_user_positions),
            scenario.user_region > 0 ? scenario.downlink_users : 0);
  EXPECT_EQ(std::ssize(solution.uplink_user_positions),
            scenario.user_region > 0 ? scenario.uplink_users : 0);
  for (const auto* users : {&solution.downlink_user_positions, &solution.uplink_user_positions}) {
    for (const auto& [x, y] : *users)
      EXPECT_LE(std::max(std::abs(x), std::abs(y)), scenario.user_region / 2);
  }
}

// With no slack, unless the powers were solved on an estimate.
void expect_targets_as_stated(const Scenario& scenario, const Channels& channels,
                              const Solution& solution) {
  const Design design = design_in(solution);
  Evaluation plain = reference::rates_of(scenario, channels, design);
  reference::judge_targets(
      scenario, channels, design,
      solution.meets_targets && !has_channel_error(scenario) ? 0 : kDefaultSlack, plain);
  EXPECT_EQ(solution.meets_targets, plain.meets_targets);
  EXPECT_THAT(solution.power_dbm, testing::NanSensitiveDoubleNear(plain.power_dbm, 1e-9));
}

}  // namespace

Study study_with(const Settings& settings, const Settings& more) {
  Study study;
  set_keys(study, settings);
  set_keys(study, more);
  return study;
}

Resources on_cpu(int threads, int batch) {
  Resources resources;
  resources.backend = Backend::kCpu;
  resources.threads = threads;
  resources.batch = batch;
  return resources;
}

Summary summary_of(const Study& study, const Resources& resources) {
  RunOptions options;
  options.resources = resources;
  return run(study, options);
}

std::vector<double> means_under(const std::string& objective, const Settings& settings) {
  const Summary summary = summary_of(study_with(settings, {"objective=" + objective}), on_cpu(2));
  std::vector<double> means;
  means.reserve(summary.points.size());
  for (const PointSummary& point : summary.points)
    means.push_back(leading_measure(summary.study).statistic_in(point).mean);
  return means;
}

std::vector<Solution> solutions_of(const Study& study, const Resources& resources) {
  std::vector<Solution> solutions;
  RunOptions options;
  options.resources = resources;
  options.save_trace = true;
  options.on_solution = [&](const Solution& solution) { solutions.push_back(solution); };
  run(study, options);
  return solutions;
}

std::vector<Solution> solutions_on(const Study& study, const std::vector<Channels>& channels) {
  std::vector<Solution> solutions;
  RunOptions options;
  options.resources = on_cpu();
  options.channels = {std::ssize(channels), [&](std::int64_t r) { return channels[r]; }};
  options.on_solution = [&](const Solution& solution) { solutions.push_back(solution); };
  run(study, options);
  return solutions;
}

std::vector<Channels> all_of(const ChannelSet& set) {
  std::vector<Channels> all(set.count);
  for (std::int64_t r = 0; r < set.count; ++r) all[r] = set.get(r);
  return all;
}

std::vector<double> rates_of(const std::vector<Solution>& solutions) {
  std::vector<double> rates(solutions.size());
  std::transform(solutions.begin(), solutions.end(), rates.begin(),
                 [](const Solution& solution) { return solution.rate; });
  return rates;
}

Settings random_settings(std::mt19937_64& generator, int most) {
  const auto between = [&](int low, int high) {
    return low + static_cast<int>(generator() % (high - low + 1));
  };
  const auto one_of = [&](const Settings& words) { return words[generator() % words.size()]; };
  const int tx = between(1, most);
  const int rx = between(1, most);
  const int downlink = between(0, most);
  const int uplink = between(downlink == 0 ? 1 : 0, most);
  std::vector<int> weights{1};
  while (std::ssize(weights) < downlink + uplink) weights.push_back(between(0, 9));
  const double tightest = 0.5 * (std::ceil(std::sqrt(std::max(tx, rx))) - 1);
  return {fmt::format("tx_antennas={}", tx),
          fmt::format("rx_antennas={}", rx),
          fmt::format("downlink_users={}", downlink),
          fmt::format("uplink_users={}", uplink),
          fmt::format("weights={}", fmt::join(weights, ",")),
          fmt::format("region={}", std::max(0.1, tightest + 0.7 * between(0, 4))),
          "min_spacing=" + one_of({"0.5", "0.5", "0.3", "0"}),
          fmt::format("paths={}", between(1, 10)),
          fmt::format("si_paths={}", between(0, 7)),
          fmt::format("downlink_power_dbm={}", between(0, 50)),
          fmt::format("uplink_power_dbm={}", between(0, 25)),
          fmt::format("si_db={}", between(-120, -70)),
          fmt::format("iui_db={}", between(-120, -80)),
          "duplex=" + one_of({"full", "full", "downlink", "tdd"}),
          "start=" + one_of({"rzf", "mrt", "random"}),
          "order=" + one_of({"random", "cyclic"}),
          "projection=" + one_of({"simplified", "full"}),
          fmt::format("seed={}", between(1, 1000))};
}

Channels irregular_channels(const Scenario& scenario, std::mt19937_64& generator) {
  Channels channels = reference::random_channels(scenario, generator);
  for (auto* users : {&channels.downlink, &channels.uplink}) {
    for (UserPaths& user : *users) {
      user.gains.resize(1 + generator() % scenario.paths);
      user.directions.resize(user.gains.size());
    }
  }
  SelfInterference& si = channels.self_interference;
  for (std::size_t a = 1; a < si.response.size(); ++a)
    si.response[0][a] = si.response[a][0] = 0.5 * si.response[a][a];
  if (si.response.size() > 1) {
    si.response.pop_back();
    si.rx_directions.pop_back();
  }
  for (const bool transmit : {true, false}) {
    const Eigen::Matrix2Xd positions = reference::random_positions(
        scenario, transmit ? scenario.tx_antennas : scenario.rx_antennas, generator);
    for (const auto& position : positions.colwise())
      (transmit ? channels.tx_start : channels.rx_start).push_back({position.x(), position.y()});
  }
  return channels;
}

void expect_sound(Scenario scenario, const Channels& channels, const Solution& solution,
                  Precision precision) {
  SCOPED_TRACE(fmt::format("{}, realization {}", name_of(solution.scheme), solution.realization));
  ASSERT_FALSE(solution.failed);
  const ChosenScheme scheme = parse_scheme(solution.label);
  scenario = scheme.scenario_at(scenario);
  if (solution.scheme == Scheme::kFpas || solution.scheme == Scheme::kAs) scenario.port_spacing = 0;
  const bool jumps_to_ports = scenario.port_spacing > 0 && !scheme.row->places_first() &&
                              solution.scheme != Scheme::kGlobal;
  const bool solves_again = !scheme.row->places_first() && scenario.beams != Beams::kAuto;
  const reference::System system(scenario,
                                 reference::at_user_positions(channels, design_in(solution)));
  const reference::Design design = reference::design_of(solution);
  expect_users_in_their_squares(scenario, solution);
  if (scenario.objective == Objective::kLeastPower)
    expect_targets_as_stated(scenario, channels, solution);
  expect_placed(scenario, design.tx_positions, scenario.tx_antennas);
  expect_placed(scenario, design.rx_positions, scenario.rx_antennas);
  EXPECT_LE(design.tx_beamformer.squaredNorm(), system.downlink_power * (1 + kFeasible));
  for (Eigen::Index k = 0; k < design.uplink_powers.size(); ++k) {
    EXPECT_GE(design.uplink_powers(k), 0);
    EXPECT_LE(design.uplink_powers(k), system.uplink_power * (1 + kFeasible));
    EXPECT_NEAR(design.rx_beamformer.col(k).norm(), 1, kFeasible);
  }
  const reference::Sinrs sinrs =
      reference::sinrs(system, reference::ChannelMatrices(system, design), design);
  EXPECT_NEAR(solution.rate, reference::weighted_sum_rate(system, sinrs), 1e-9);
  EXPECT_LE(solution.rate, solution.upper_bound);
  ASSERT_EQ(std::ssize(solution.trace), solution.iterations + 1);
  EXPECT_EQ(solution.trace.back(), solution.rate);
  if (!scenario.refit && !jumps_to_ports && !solves_again && !system.distorts() &&
      scenario.objective == Objective::kSumRate &&
      scenario.angle_error_rad + scenario.angle_error_deg + scenario.gain_error_variance == 0)
    expect_rising(solution.trace, precision);
}

void expect_to_stop(Resources resources, const std::function<void(const Resources&)>& work) {
  const auto stop = std::make_shared<std::atomic<bool>>();
  std::atomic<bool> started = false;
  resources.stop = stop;
  resources.progress = [&](std::int64_t /*done*/, std::int64_t /*total*/) { started = true; };
  std::future<void> running = std::async(std::launch::async, work, resources);
  const auto ends_within = [&](int milliseconds) {
    return running.wait_for(std::chrono::milliseconds(milliseconds)) == std::future_status::ready;
  };
  while (!started && !ends_within(10)) continue;
  ends_within(100);
  *stop = true;
  if (!ends_within(120000)) {
    ADD_FAILURE() << "it does not stop";
    std::abort();
  }
  EXPECT_THAT([&] { running.get(); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("asked to stop")));
}

void expect_sound(const Study& study, const std::vector<Solution>& solutions) {
  ASSERT_EQ(std::ssize(solutions), study.realizations.value() * std::ssize(study.schemes));
  Scenario drawn = study.scenario;
  drawn.user_region = 1;  // any scheme may need the users' directions
  for (const Solution& solution : solutions) {
    expect_sound(study.scenario, draw_channels(drawn, study.seed, solution.realization), solution,
                 study.precision);
  }
}

}  // namespace movant::test
