// Choosing a backend, and opening its engines.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "kernels/cpu/lanes.hpp"
#include "kernels/cuda/devices.hpp"
#include "kernels/steps/engine.hpp"
#include "movant/run.hpp"

namespace movant {

struct Engines {
  std::vector<std::unique_ptr<kernels::Engine>> all;
  std::string backend;
  std::string device;
  std::vector<cuda::Device> gpus;  // each has an equal run of the engines; empty on the CPU
  // Two workers take turns with a GPU's engine, so it never waits for text or statistics.
  int workers_each = 1;
  int writers = 1;  // threads among which a worker shares out its formatting

  [[nodiscard]] int workers() const { return workers_each * static_cast<int>(all.size()); }
};

// This process among the ranks of an MPI job that share its machine.
struct LocalRank {
  int index = 0;
  int count = 1;
};

// Says which backend it took, and why if that is not a GPU. `core_seconds` is how long one core
// would take over this process's share of the job.
Engines open_engines(const Resources& resources, LocalRank rank = {},
                     double core_seconds = HUGE_VAL);

// The fastest that this CPU runs, unless the environment variable MOVANT_ISA names another.
const kernels::InstructionSet& chosen_instruction_set();

int usable_cores();
std::string cpu_name();

}  // namespace movant
