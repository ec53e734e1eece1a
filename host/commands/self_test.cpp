#include "host/commands/self_test.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/io/channels/channel_checks.hpp"
#include "host/run/self_check.hpp"
#include "host/run/worker.hpp"
#include "host/study/keys.hpp"
#include "host/util/text.hpp"
#include "kernels/cpu/cpu_engine.hpp"
#include "kernels/cuda/devices.hpp"
#include "reference/geometry.hpp"
#include "reference/solver.hpp"

namespace movant {
namespace {

std::vector<Vector2> random_start(const Scenario& scenario, int antennas,
                                  std::mt19937_64& generator) {
  const Eigen::Matrix2Xd positions = reference::random_positions(scenario, antennas, generator);
  std::vector<Vector2> start;
  for (const auto& position : positions.colwise()) start.push_back({position.x(), position.y()});
  return start;
}

void compare_with_reference(kernels::Engine& engine, const std::vector<std::string>& settings,
                            SelfTestResult& result) {
  constexpr int kRealizations = 5;
  Study study;
  set_keys(study, settings);
  set_keys(study, {"order=cyclic", "projection=full", "tolerance=0", "max_iterations=4"});
  const Scenario& scenario = study.scenario;
  std::mt19937_64 generator(1);
  std::vector<Channels> drawn;
  ChannelSource given;
  for (int r = 0; r < kRealizations; ++r) {
    Channels& channels = drawn.emplace_back(reference::random_channels(scenario, generator));
    channels.tx_start = random_start(scenario, scenario.tx_antennas, generator);
    channels.rx_start = random_start(scenario, scenario.rx_antennas, generator);
    validate_channels(channels, given.extent);
  }
  given.get = [&](std::int64_t realization) { return drawn[realization]; };
  const Job job = open_job(study, given, 0, 1);
  const std::vector<Outcome> found = Worker(job, engine, {}).solve({0, kRealizations}).outcomes;
  for (int r = 0; r < kRealizations; ++r) {
    const double expected =
        reference::solve(scenario, drawn[r], reference::Rule::kBsum, generator).trace.back();
    const double difference = std::abs(found[r].rate / expected - 1);
    result.largest_difference = std::max(result.largest_difference, difference);
    if (difference <= (study.precision == Precision::kSingle ? 5e-3 : 1e-6)) continue;
    result.problems.push_back(fmt::format("{}: realization {}: rate {} against {}",
                                          joined(settings, " "), r, found[r].rate, expected));
  }
}

void compare_schemes(kernels::Engine& engine, const std::vector<std::string>& settings,
                     SelfTestResult& result) {
  Study study;
  set_keys(study, settings);
  study.schemes = all_schemes();
  const Comparison comparison =
      compare_with_cpu(open_job(study, Notice{}), engine, chosen_instruction_set());
  result.largest_difference = std::max(result.largest_difference, comparison.largest_difference);
  for (const std::string& disagreement : comparison.disagreements)
    result.problems.push_back(joined(settings, " ") + ": " + disagreement);
}

template <class Open>
void test_engine(const std::string& subject, bool is_chosen_cpu, const Open& open,
                 std::vector<SelfTestResult>& results) {
  SelfTestResult plain{subject, "plain Eigen fp-bsum", 0, {}};
  SelfTestResult schemes{
      subject, fmt::format("cpu {}, every scheme", chosen_instruction_set().name), 0, {}};
  try {
    const std::unique_ptr<kernels::Engine> engine = open();
    for (const char* precision : {"precision=single", "precision=double"}) {
      for (const char* antennas : {"antennas=1", "antennas=4", "antennas=9", "antennas=33"})
        compare_with_reference(*engine, {precision, antennas, "region=6"}, plain);
      if (is_chosen_cpu) continue;
      compare_schemes(*engine, {precision}, schemes);
      compare_schemes(
          *engine,
          {precision, "tx_antennas=5", "rx_antennas=3", "downlink_users=3", "uplink_users=2"},
          schemes);
    }
  } catch (const std::runtime_error& error) {
    plain.problems.emplace_back(error.what());
    schemes.problems.emplace_back("not run to its end");
  }
  results.push_back(plain);
  if (!is_chosen_cpu) results.push_back(schemes);
}

}  // namespace

std::vector<SelfTestResult> run_self_test() {
  std::vector<SelfTestResult> results;
  for (const kernels::InstructionSet* set : kernels::usable_instruction_sets()) {
    test_engine(
        fmt::format("cpu {}", set->name), set == &chosen_instruction_set(),
        [&] { return std::make_unique<kernels::CpuEngine>(*set); }, results);
  }
  for (const cuda::Device& device : cuda::take_inventory().devices) {
    for (const bool library : {false, true}) {
      test_engine(
          fmt::format("GPU {} {}", device.index, library ? "library" : "fused"), false,
          [&] {
            return cuda::open_engine(
                {device, library ? cuda::RouteChoice::kLibrary : cuda::RouteChoice::kFused, 1});
          },
          results);
    }
  }
  return results;
}

}  // namespace movant
