// Whether a job goes to GPUs, and to which.
#pragma once

#include <string>
#include <vector>

#include "host/run/backends.hpp"
#include "kernels/cuda/devices.hpp"

namespace movant {

struct GpuChoice {
  std::vector<cuda::Device> gpus;
  std::string problem;  // why there are none
};

// The listed GPUs, or else the first that works. The ranks on one machine take one each, in turn.
// If the choice is left to it, it takes none for a job that the CPU would finish first.
GpuChoice choose_gpus(const Resources& resources, LocalRank rank, double cpu_seconds);

// As cuda::try_device(), and first says so if the driver has to compile the kernels.
std::string start_gpu(const cuda::Device& device, const Notice& notice);

// Warns of each GPU whose watchdog could kill a launch of that length.
void warn_of_watchdogs(const std::vector<cuda::Device>& gpus, double launch_seconds,
                       const Notice& notice);

}  // namespace movant
