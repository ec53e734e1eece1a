// What can be wrong with a trial's solution, beyond the reach of rounding.
#pragma once

#include <cmath>
#include <string>

#include "host/run/trials.hpp"
#include "kernels/cpu/lanes.hpp"

namespace movant {

// All that an engine says of one realization.
struct Answer {
  Row outcome;
  Solution solution;
};

// The first value whose bytes differ, with both readings. Empty if there is none.
std::string first_difference(const Answer& found, const Answer& on_cpu);

// The constraint that its design breaks, or the rate that is not its design's to within a relative
// `tolerance`. Empty if it is sound.
std::string unsoundness(const Trial& trial, const Answer& answer, double tolerance,
                        const kernels::InstructionSet& cpu);

// Rates near zero are compared absolutely.
inline double relative_difference(double found, double expected) {
  return std::abs(found - expected) / (expected + 0.01);
}

}  // namespace movant
