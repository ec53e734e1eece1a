// Comparing an engine with the CPU backend on a few realizations.
#pragma once

#include <string>
#include <vector>

#include "host/schedule/backends.hpp"
#include "host/schedule/campaign.hpp"

namespace movant {

struct Comparison {
  double largest_difference = 0;  // of a rate, relatively
  std::vector<std::string> disagreements;
};

// The first realizations of the campaign's first and last points, for a few iterations.
Comparison compare_with_cpu(const Campaign& campaign, kernels::Engine& engine,
                            const kernels::InstructionSet& cpu);

// Does that for each GPU, and throws with a report if one disagrees.
void check_gpus(const Campaign& campaign, const Engines& engines);

}  // namespace movant
