// Comparing an engine with the CPU backend on a few realizations.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/run/backends.hpp"
#include "host/run/job.hpp"

namespace movant {

enum class Demand {
  kNearness,  // sound solutions, with rates near the CPU's
  kSameBytes,
  kSameBytesWidely,  // on more realizations, for a job that has few trials
};

struct Comparison {
  double largest_difference = 0;  // of a rate, relatively
  bool same_bytes = true;
  bool library_route = false;       // in any trial
  std::vector<std::string> faults;  // which rounding cannot explain
  std::vector<std::string> doubts;  // past a tolerance, where the two round otherwise
};

// The one that rounds as a GPU does, if this CPU and build have any, whatever MOVANT_ISA says.
const kernels::InstructionSet& reference_instruction_set();

// Solves the job's trials on both. The library route's iterations need only be near.
Comparison compare_with_cpu(const Job& job, kernels::Engine& engine,
                            const kernels::InstructionSet& cpu, Demand demand);

// Does that for each GPU, and throws with a report if one is at fault. An extreme scenario
// magnifies rounding, so doubts that an ordinary one of the same sizes does not raise are only a
// warning.
void check_gpus(const Job& job, const Engines& engines, const Notice& notice,
                const kernels::InstructionSet& cpu = reference_instruction_set());

// As that, for rates in double precision that involve no iteration or search.
void check_gpu_rates(const Engines& engines,
                     const std::function<std::vector<double>(kernels::Engine&)>& rates_on);

}  // namespace movant
