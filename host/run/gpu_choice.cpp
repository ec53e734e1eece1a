#include "host/run/gpu_choice.hpp"

#include <algorithm>

#include "host/util/messages.hpp"

namespace movant {
namespace {

// Estimates: of the driver's start, the contexts and the self-check, and of compiling the PTX.
constexpr double kStartSeconds = 1;
constexpr double kCompileSeconds = 60;

// The GPUs in the order of preference, or those that must all work.
std::vector<cuda::Device> candidates(const Resources& resources, std::vector<cuda::Device> all,
                                     LocalRank rank) {
  if (resources.devices.empty()) {
    std::rotate(all.begin(), all.begin() + rank.index % std::ssize(all), all.end());
    return all;
  }
  std::vector<cuda::Device> listed;
  for (const int gpu : resources.devices) {
    if (gpu >= std::ssize(all))
      refuse("--devices: there is no GPU {}; this machine has {}", gpu, all.size());
    listed.push_back(all[gpu]);
  }
  if (rank.count > 1) return {listed[rank.index % listed.size()]};
  return listed;
}

std::string too_short(double cpu_seconds, const std::string& wait) {
  return fmt::format(
      "this job should take {}, and would end before {} (--backend cuda takes the GPU anyway)",
      cpu_seconds < kStartSeconds ? "under a second" : fmt::format("about {:.0f} s", cpu_seconds),
      wait);
}

}  // namespace

GpuChoice choose_gpus(const Resources& resources, LocalRank rank, double cpu_seconds) {
  const bool free_choice = resources.backend == Backend::kAuto && resources.devices.empty() &&
                           resources.route == Route::kAuto;
  if (free_choice && cpu_seconds < kStartSeconds && cuda::has_driver())
    return {{}, too_short(cpu_seconds, "a GPU has started")};
  const cuda::Inventory inventory = cuda::take_inventory();
  if (inventory.devices.empty()) return {{}, inventory.problem};

  GpuChoice choice;
  for (const cuda::Device& gpu : candidates(resources, inventory.devices, rank)) {
    if (free_choice && gpu.needs_compiling && cpu_seconds < kCompileSeconds) {
      choice.problem = too_short(
          cpu_seconds, fmt::format("the driver has compiled this build's PTX for GPU {}; a build "
                                   "made on this machine needs no such wait",
                                   gpu.index));
    } else if (const std::string problem = start_gpu(gpu, resources.notice); !problem.empty()) {
      choice.problem = fmt::format("GPU {} cannot be used: {}", gpu.index, problem);
      if (!resources.devices.empty()) return {{}, choice.problem};
    } else {
      choice.gpus.push_back(gpu);
      if (resources.devices.empty()) break;
    }
  }
  return choice;
}

std::string start_gpu(const cuda::Device& device, const Notice& notice) {
  if (device.needs_compiling) {
    tell(notice, fmt::format("this build has no machine code for GPU {} (sm_{}), so the driver is "
                             "compiling its PTX. That takes a minute or more, unless the driver "
                             "has kept it from an earlier run",
                             device.index, device.capability));
  }
  return cuda::try_device(device.index);
}

void warn_of_watchdogs(const std::vector<cuda::Device>& gpus, double launch_seconds,
                       const Notice& notice) {
  constexpr double kRiskySeconds = 1;  // half of a watchdog's usual limit
  for (const cuda::Device& gpu : gpus) {
    if (!gpu.has_watchdog || launch_seconds < kRiskySeconds) continue;
    warn(notice, fmt::format("at these sizes one launch may take {:.0f} s, and GPU {} has "
                             "a display's watchdog, which can kill it after about 2 s. Use "
                             "--devices for a card with no display, or --backend cpu",
                             launch_seconds, gpu.index));
  }
}

}  // namespace movant
