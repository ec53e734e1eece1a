#include "host/commands/self_test.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/io/channels/channel_checks.hpp"
#include "host/run/self_check.hpp"
#include "host/run/worker.hpp"
#include "host/study/keys.hpp"
#include "host/util/text.hpp"
#include "kernels/cpu/cpu_engine.hpp"
#include "kernels/cuda/devices.hpp"
#include "kernels/cuda/team_sizes.hpp"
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
  const std::vector<Row> found = Worker(job, engine, {}).solve({0, kRealizations}).outcomes;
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

std::vector<std::string> sizes(int tx_antennas, int rx_antennas, int downlink_users,
                               int uplink_users) {
  return {fmt::format("tx_antennas={}", tx_antennas), fmt::format("rx_antennas={}", rx_antennas),
          fmt::format("downlink_users={}", downlink_users),
          fmt::format("uplink_users={}", uplink_users)};
}

// An uneven shape that needs each of a GPU's teams, and one that is too large for any.
std::vector<std::vector<std::string>> sizes_for_every_team() {
#define MOVANT_SIZE(antennas, users) std::pair{antennas, users},
  constexpr std::array kTeams{MOVANT_TEAM_SIZES(MOVANT_SIZE)};
#undef MOVANT_SIZE
  std::vector<std::vector<std::string>> shapes;
  shapes.reserve(kTeams.size() + 1);
  for (const auto& [antennas, users] : kTeams)
    shapes.push_back(sizes(antennas, antennas / 2 + 1, users - 2, users));
  shapes.push_back(sizes(std::ranges::max(kTeams).first + 1, 2, 2, 2));
  return shapes;
}

// Every path of the self-interference couples with every other.
ChannelSource channels_with_dense_si(const Scenario& scenario) {
  std::mt19937_64 generator(2);
  Channels channels = reference::random_channels(scenario, generator);
  SelfInterference& si = channels.self_interference;
  for (std::size_t a = 0; a < si.response.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b)
      si.response[a][b] = si.response[b][a] = 0.5 * (si.response[a][a] - si.response[b][b]);
  }
  return source_of({2, [channels](std::int64_t /*realization*/) { return channels; }});
}

class SchemeTest {
 public:
  SchemeTest(kernels::Engine& engine, Demand demand, SelfTestResult& result)
      : engine_(engine), demand_(demand), result_(result) {}

  void run(Precision precision) {
    precision_ = precision;
    compare({});
    compare(sizes(5, 3, 3, 2));
    compare({kFairAndRobust, "antennas=2", "users=2", "paths=3", "si_paths=2", "region=1",
             "angle_error_rad=0.05", "gain_error_variance=0.01", "realizations=2"});
    compare({kInPractice, "antennas=2", "users=2", "paths=3", "si_paths=2", "region=1",
             "tx_distortion_db=-30", "rx_distortion_db=-40", "realizations=2"});
    compare({kTargetsAndUsers, "antennas=2", "users=2", "paths=3", "si_paths=2", "region=1",
             "realizations=2"});
    compare({kLoops, "realizations=2"}, true);
    if (precision != Precision::kSingle) return;
    for (std::vector<std::string> settings : sizes_for_every_team()) {
      settings.insert(settings.end(), {kLoops, "paths=15", "si_paths=15", "realizations=2"});
      compare(settings);
    }
  }

 private:
  static constexpr const char* kLoops = "schemes=fpas,fp-bsum,fp-gd,fp-sca";
  static constexpr const char* kFairAndRobust =
      "schemes=global:objective=max-min,fpas:objective=proportional:bound=tight,global:robust=true,"
      "fpas:objective=max-min:robust=true,rpa:tries=2:objective=max-min,fp-bsum:beams=controlled";
  static constexpr const char* kInPractice =
      "schemes=fp-bsum:placed_for=statistics,global:robust=true,global:placed_for=statistics";
  static constexpr const char* kTargetsAndUsers =
      "schemes=global:objective=least-power,rpa:tries=2:objective=least-power,fpas:beams=best:user_"
      "region=1";

  // Of every scheme, unless the settings name some.
  void compare(std::vector<std::string> settings, bool dense_si = false) {
    settings.insert(settings.begin(), fmt::format("precision={}", name_of(precision_)));
    Study study;
    study.schemes = all_schemes();
    set_keys(study, settings);
    const Job job = dense_si ? open_job(study, channels_with_dense_si(study.scenario), 0, 1)
                             : open_job(study, Notice{});
    const Comparison found = compare_with_cpu(job, engine_, reference_instruction_set(), demand_);
    result_.largest_difference = std::max(result_.largest_difference, found.largest_difference);
    result_.same_bytes = result_.same_bytes && found.same_bytes;
    std::erase_if(settings, [](const std::string& key) { return key.starts_with("schemes="); });
    for (const auto* problems : {&found.faults, &found.doubts}) {
      for (const std::string& problem : *problems)
        result_.problems.push_back(fmt::format("{}{}: {}", joined(settings, " "),
                                               dense_si ? ", with a dense S" : "", problem));
    }
  }

  kernels::Engine& engine_;
  Demand demand_;
  SelfTestResult& result_;
  Precision precision_ = Precision::kSingle;
};

struct Subject {
  std::string name;
  bool is_reference;
  bool fuses_multiply_add;
};

template <class Open>
void test_engine(const Subject& subject, const Open& open, std::vector<SelfTestResult>& results) {
  const kernels::InstructionSet& cpu = reference_instruction_set();
  const Demand demand =
      subject.fuses_multiply_add && cpu.fuses_multiply_add ? Demand::kSameBytes : Demand::kNearness;
  SelfTestResult plain{subject.name, "plain Eigen fp-bsum", 0, {}};
  SelfTestResult schemes{subject.name, fmt::format("cpu {}, every scheme", cpu.name), 0, {}, true};
  try {
    const std::unique_ptr<kernels::Engine> engine = open();
    for (const Precision precision : {Precision::kSingle, Precision::kDouble}) {
      for (const char* antennas : {"antennas=1", "antennas=4", "antennas=9", "antennas=33"}) {
        compare_with_reference(
            *engine, {fmt::format("precision={}", name_of(precision)), antennas, "region=6"},
            plain);
      }
      if (subject.is_reference) continue;
      SchemeTest(*engine, demand, schemes).run(precision);
    }
  } catch (const std::runtime_error& error) {
    plain.problems.emplace_back(error.what());
    schemes.problems.emplace_back("not run to its end");
    schemes.same_bytes = false;
  }
  results.push_back(plain);
  if (!subject.is_reference) results.push_back(schemes);
}

}  // namespace

std::vector<SelfTestResult> run_self_test() {
  std::vector<SelfTestResult> results;
  for (const kernels::InstructionSet* set : kernels::usable_instruction_sets()) {
    test_engine(
        {fmt::format("cpu {}", set->name), set == &reference_instruction_set(),
         set->fuses_multiply_add},
        [&] { return std::make_unique<kernels::CpuEngine>(*set); }, results);
  }
  for (const cuda::Device& device : cuda::take_inventory().devices) {
    for (const bool library : {false, true}) {
      test_engine(
          {fmt::format("GPU {} {}", device.index, library ? "library" : "fused"), false, true},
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
