// Comparing an engine with the CPU backend on a few realizations.
#pragma once

#include <string>
#include <vector>

#include "host/run/backends.hpp"
#include "host/run/job.hpp"

namespace movant {

struct Comparison {
  double largest_difference = 0;  // of a rate, relatively
  std::vector<std::string> disagreements;
  bool same_problems = true;  // by their upper bounds, which rounding hardly moves
};

// The first realizations of the job's first and last points, for a few iterations.
Comparison compare_with_cpu(const Job& job, kernels::Engine& engine,
                            const kernels::InstructionSet& cpu);

// Does that for each GPU, and throws with a report if one is at fault. An extreme scenario
// magnifies rounding, so a GPU that agrees on an ordinary one of the same sizes only gets a
// warning.
void check_gpus(const Job& job, const Engines& engines, const Notice& notice);

}  // namespace movant
