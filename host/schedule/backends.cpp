#include "host/schedule/backends.hpp"

#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "host/scenario/limits.hpp"
#include "host/text/words.hpp"
#include "kernels/cpu/cpu_engine.hpp"
#include "kernels/cuda/devices.hpp"

namespace movant {
namespace {

// While one engine's results are copied back and written out, the other keeps the device busy.
constexpr int kEnginesPerGpu = 2;

void check_resources(const Resources& resources) {
  if (resources.threads < 0 || resources.threads > limits::kThreads)
    refuse("--threads: {} is not from 1 to {}", resources.threads, limits::kThreads);
  if (resources.batch < 0 || resources.batch > limits::kBatch)
    refuse("--batch: {} is not from 1 to {}", resources.batch, limits::kBatch);
  for (const int device : resources.devices) {
    if (device < 0) refuse("--devices: {} is not a device number", device);
    if (std::count(resources.devices.begin(), resources.devices.end(), device) > 1)
      refuse("--devices: {} is listed twice", device);
  }
}

Engines open_cpu(const Resources& resources, LocalRank rank) {
  int threads = resources.threads > 0 ? resources.threads : usable_cores();
  // Ranks that are not bound to cores of their own share the machine's.
  if (resources.threads == 0)
    threads =
        std::clamp(static_cast<int>(std::thread::hardware_concurrency()) / rank.count, 1, threads);
  const kernels::InstructionSet& set = chosen_instruction_set();
  Engines engines{{}, "cpu", fmt::format("{} ({})", cpu_name(), set.name), {}};
  for (int t = 0; t < threads; ++t)
    engines.all.push_back(std::make_unique<kernels::CpuEngine>(set));
  return engines;
}

struct GpuChoice {
  std::vector<int> gpus;
  std::string problem;  // why there are none
};

// The listed GPUs, or else the first that works. The ranks on one machine take one each, in turn.
GpuChoice choose_gpus(const Resources& resources, const cuda::Inventory& inventory,
                      LocalRank rank) {
  if (inventory.devices.empty()) return {{}, inventory.problem};
  const auto problem_of = [](int gpu) {
    const std::string problem = cuda::try_device(gpu);
    return problem.empty() ? problem : fmt::format("GPU {} cannot be used: {}", gpu, problem);
  };
  std::vector<int> gpus = resources.devices;
  if (gpus.empty()) {
    std::string problem;
    for (std::size_t i = 0; i < inventory.devices.size(); ++i) {
      const auto gpu = static_cast<int>((rank.index + i) % inventory.devices.size());
      problem = problem_of(gpu);
      if (problem.empty()) return {{gpu}, ""};
    }
    return {{}, problem};
  }
  for (const int gpu : gpus) {
    if (gpu >= std::ssize(inventory.devices))
      refuse("--devices: there is no GPU {}; this machine has {}", gpu, inventory.devices.size());
  }
  if (rank.count > 1) gpus = {gpus[rank.index % gpus.size()]};
  for (const int gpu : gpus) {
    if (const std::string problem = problem_of(gpu); !problem.empty()) return {{}, problem};
  }
  return {gpus, ""};
}

int fused_limit(Route route) {
  if (route == Route::kAuto) return cuda::kDefaultFusedLimit;
  return route == Route::kFused ? limits::kAntennas : 0;
}

Engines open_gpus(const Resources& resources, const cuda::Inventory& inventory,
                  const std::vector<int>& gpus) {
  Engines engines{{}, "cuda", "", {}};
  std::vector<std::string> names;
  for (const int gpu : gpus) {
    names.push_back(fmt::format("{} (GPU {})", inventory.devices[gpu].name, gpu));
    for (int e = 0; e < kEnginesPerGpu; ++e) {
      engines.all.push_back(cuda::open_engine(
          {gpu, fused_limit(resources.route), resources.route == Route::kLibrary, kEnginesPerGpu}));
      engines.gpus.push_back(gpu);
    }
  }
  engines.device = joined(names, "; ");
  return engines;
}

}  // namespace

Engines open_engines(const Resources& resources, LocalRank rank) {
  check_resources(resources);
  std::string why_not_gpu;
  if (resources.backend != Backend::kCpu) {
    const cuda::Inventory inventory = cuda::take_inventory();
    const GpuChoice choice = choose_gpus(resources, inventory, rank);
    if (!choice.gpus.empty()) {
      Engines engines = open_gpus(resources, inventory, choice.gpus);
      tell(resources.notice, "backend: cuda, on " + engines.device);
      return engines;
    }
    if (resources.backend == Backend::kCuda)
      throw std::runtime_error("the CUDA backend cannot run: " + choice.problem +
                               "; use --backend cpu");
    why_not_gpu = "; no GPU, because " + choice.problem;
  }
  Engines engines = open_cpu(resources, rank);
  tell(resources.notice,
       fmt::format("backend: cpu, {} thread{} on {}{}", engines.all.size(),
                   engines.all.size() == 1 ? "" : "s", engines.device, why_not_gpu));
  return engines;
}

const kernels::InstructionSet& chosen_instruction_set() {
  const auto sets = kernels::usable_instruction_sets();
  const char* wanted = std::getenv("MOVANT_ISA");
  if (wanted == nullptr || *wanted == 0) return *sets.front();
  if (lower_case(wanted) == "baseline") return *sets.back();
  std::vector<std::string> names;
  for (const kernels::InstructionSet* set : sets) {
    if (names.emplace_back(set->name) == lower_case(wanted)) return *set;
  }
  refuse("MOVANT_ISA: {} is not one that this CPU runs: {}", in_quotes(wanted),
         joined(names, ", "));
}

int usable_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

std::string cpu_name() {
  std::ifstream cpuinfo("/proc/cpuinfo");
  for (std::string line; std::getline(cpuinfo, line);) {
    if (line.starts_with("model name"))
      return std::string(trimmed(line.substr(line.find(':') + 1)));
  }
  return "CPU";
}

}  // namespace movant
