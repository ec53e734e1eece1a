// `movant info`: what this build can do on this machine.
#include <fmt/format.h>

#include "host/commands/self_test.hpp"
#include "host/io/json_document.hpp"
#include "host/io/json_input.hpp"
#include "host/run/backends.hpp"
#include "host/run/gpu_choice.hpp"
#include "host/study/keys.hpp"
#include "host/study/limits.hpp"
#include "host/util/table.hpp"
#include "host/util/text.hpp"
#include "kernels/cpu/cpu_engine.hpp"
#include "kernels/cuda/devices.hpp"
#include "movant/tools.hpp"

namespace movant {
namespace {

constexpr int kInfoVersion = 1;

#if defined(MOVANT_WITH_MPI)
constexpr bool kHasMpi = true;
#else
constexpr bool kHasMpi = false;
#endif

#if defined(MOVANT_WITH_MATIO)
constexpr bool kHasMatio = true;
#else
constexpr bool kHasMatio = false;
#endif

// Each fact goes into both forms of the report.
struct MachineReport {
  OrderedJson json{
      {"format", "movant-info"}, {"version", kInfoVersion}, {"movant_version", version()}};
  TextTable facts{{"movant", version()}};
  std::string appendix;

  void add_cpu() {
    std::vector<std::string> sets;
    for (const kernels::InstructionSet* set : kernels::usable_instruction_sets())
      sets.emplace_back(set->name);
    const kernels::InstructionSet& set = chosen_instruction_set();
    json["cpu"] = {{"name", cpu_name()},
                   {"cores", usable_cores()},
                   {"instruction_set", set.name},
                   {"instruction_sets", sets},
                   {"single_lanes", set.single.width},
                   {"double_lanes", set.double_precision.width}};
    facts.push_back({"CPU", fmt::format("{}, {} cores", cpu_name(), usable_cores())});
    facts.push_back(
        {"instruction set",
         fmt::format("{}: {} lanes in single precision, {} in double (this CPU and build have {})",
                     set.name, set.single.width, set.double_precision.width, joined(sets, ", "))});
  }

  void add_gpus(const Notice& notice) {
    const cuda::Inventory inventory = cuda::take_inventory();
    json["cuda"] = {{"toolkit", inventory.toolkit},
                    {"problem", inventory.problem},
                    {"devices", OrderedJson::array()}};
    if (!inventory.toolkit.empty()) facts.push_back({"CUDA toolkit", inventory.toolkit});
    if (inventory.devices.empty()) facts.push_back({"GPU", "none, because " + inventory.problem});
    std::vector<std::string> backends{"cpu"};
    for (const cuda::Device& device : inventory.devices) {
      const std::string problem = start_gpu(device, notice);
      if (problem.empty()) backends = {"cuda", "cpu"};
      json["cuda"]["devices"].push_back({{"index", device.index},
                                         {"name", device.name},
                                         {"capability", device.capability},
                                         {"memory_bytes", device.memory},
                                         {"problem", problem}});
      facts.push_back(
          {fmt::format("GPU {}", device.index),
           fmt::format("{}, sm_{}, {} MiB{}", device.name, device.capability, device.memory >> 20U,
                       problem.empty() ? "" : "; cannot be used: " + problem)});
    }
    json["backends"] = backends;
    json["mpi"] = kHasMpi;
    json["matio"] = kHasMatio;
    facts.push_back({"backends", backends.size() == 1
                                     ? "cpu"
                                     : "cuda, cpu; auto takes cuda, except for a short job"});
    facts.push_back({"MPI", kHasMpi ? "yes" : "not in this build; install libopenmpi-dev"});
    facts.push_back(
        {"MATLAB files", kHasMatio ? "yes" : "not in this build; install libmatio-dev"});
  }

  void add_limits_and_keys() {
    json["limits"] = {{"antennas", limits::kAntennas},
                      {"users", limits::kUsers},
                      {"paths", limits::kPaths},
                      {"region", limits::kRegion},
                      {"realizations", limits::kRealizations},
                      {"sweep_points", limits::kSweepPoints},
                      {"effort", limits::kEffort}};
    facts.push_back(
        {"limits",
         fmt::format("{} antennas a side, {} users a direction, {} paths a link, a region of {}",
                     limits::kAntennas, limits::kUsers, limits::kPaths, limits::kRegion)});
    std::string line;
    const char* heading = "keys, with defaults";
    for (const Key& key : all_keys()) {
      const std::string value = key.get(Study{});
      const std::string setting = std::string(key.name) + (value.empty() ? "" : '=' + value);
      json["keys"].push_back(key.name);
      if (line.size() + setting.size() > 72)
        facts.push_back({std::exchange(heading, ""), std::exchange(line, "")});
      line += setting + ' ';
    }
    facts.push_back({heading, line});
  }

  bool add_self_test() {
    TextTable table{{"self-test", "against", "result", "largest difference"}};
    std::string problems;
    for (const SelfTestResult& result : run_self_test()) {
      json["self_test"].push_back({{"subject", result.subject},
                                   {"against", result.against},
                                   {"largest_difference", result.largest_difference},
                                   {"same_bytes", result.same_bytes},
                                   {"problems", result.problems}});
      table.push_back({result.subject, result.against,
                       result.problems.empty() ? "passed" : "FAILED",
                       result.same_bytes ? "identical bytes"
                                         : fmt::format("{:.1e}", result.largest_difference)});
      for (const std::string& problem : result.problems)
        problems += fmt::format("{}: {}\n", result.subject, problem);
    }
    if (json["cuda"]["devices"].empty()) table.push_back({"GPU", "", "skipped", ""});
    appendix = '\n' + as_columns(table, 3) + problems;
    return problems.empty();
  }
};

}  // namespace

bool describe_machine(bool self_test, Format format, std::ostream& report) {
  return describe_machine(self_test, format, report, Notice{});
}

bool describe_machine(bool self_test, Format format, std::ostream& report, const Notice& notice) {
  MachineReport machine;
  machine.add_cpu();
  machine.add_gpus(notice);
  machine.add_limits_and_keys();
  const bool passed = !self_test || machine.add_self_test();
  report << (format == Format::kJson ? json_text(machine.json)
                                     : as_columns(machine.facts, 2) + machine.appendix);
  return passed;
}

}  // namespace movant
