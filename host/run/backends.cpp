#include "host/run/backends.hpp"

#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "host/run/gpu_choice.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"
#include "kernels/cpu/cpu_engine.hpp"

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

int cpu_threads(const Resources& resources, LocalRank rank) {
  if (resources.threads > 0) return resources.threads;
  // Ranks that are not bound to cores of their own share the machine's.
  return std::clamp(static_cast<int>(std::thread::hardware_concurrency()) / rank.count, 1,
                    usable_cores());
}

Engines heeding(const Resources& resources, Engines engines) {
  for (const auto& engine : engines.all) engine->heed({resources.stop.get()});
  return engines;
}

Engines open_cpu(int threads) {
  const kernels::InstructionSet& set = chosen_instruction_set();
  Engines engines{{}, "cpu", fmt::format("{} ({})", cpu_name(), set.name), {}};
  for (int t = 0; t < threads; ++t)
    engines.all.push_back(std::make_unique<kernels::CpuEngine>(set));
  return engines;
}

cuda::RouteChoice choice_of(Route route) {
  if (route == Route::kAuto) return cuda::RouteChoice::kFaster;
  return route == Route::kFused ? cuda::RouteChoice::kFused : cuda::RouteChoice::kLibrary;
}

Engines open_gpus(const std::vector<cuda::Device>& gpus, Route route, int threads) {
  Engines engines{{}, "cuda", "", gpus, 2, threads};
  std::vector<std::string> names;
  for (const cuda::Device& gpu : gpus) {
    names.push_back(fmt::format("{} (GPU {})", gpu.name, gpu.index));
    for (int e = 0; e < kEnginesPerGpu; ++e)
      engines.all.push_back(cuda::open_engine({gpu, choice_of(route), kEnginesPerGpu}));
  }
  engines.device = joined(names, "; ");
  return engines;
}

}  // namespace

Engines open_engines(const Resources& resources, LocalRank rank, double core_seconds) {
  check_resources(resources);
  const int threads = cpu_threads(resources, rank);
  std::string why_not_gpu;
  if (resources.backend != Backend::kCpu) {
    const GpuChoice choice = choose_gpus(resources, rank, core_seconds / threads);
    if (!choice.gpus.empty()) {
      Engines engines = heeding(resources, open_gpus(choice.gpus, resources.route, threads));
      tell(resources.notice, "backend: cuda, on " + engines.device, NoticeKind::kRoutine);
      return engines;
    }
    if (resources.backend == Backend::kCuda)
      throw std::runtime_error("the CUDA backend cannot run: " + choice.problem +
                               "; use --backend cpu");
    why_not_gpu = "; no GPU, because " + choice.problem;
  } else if (resources.route != Route::kAuto || !resources.devices.empty()) {
    why_not_gpu = "; --route and --devices have no effect with --backend cpu";
  }
  Engines engines = heeding(resources, open_cpu(threads));
  tell(resources.notice,
       fmt::format("backend: cpu, {} thread{} on {}{}", threads, threads == 1 ? "" : "s",
                   engines.device, why_not_gpu),
       NoticeKind::kRoutine);
  if (const char* faster = kernels::faster_set_not_built()) {
    tell(resources.notice, fmt::format("this CPU is faster with {}, which this build lacks; build "
                                       "on this machine, or with the preset portable",
                                       faster));
  }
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
  refuse(
      "MOVANT_ISA: {} is not one that this CPU runs and this build has: {}; the preset portable "
      "builds them all",
      in_quotes(wanted), joined(names, ", "));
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
