// The model's figures, as text.
#pragma once

#include <map>

#include "tests/gpu_model/statistics.hpp"
#include "tests/ptx/counters.hpp"

namespace gpu_model {

// Tables of the kernels, and a last line of JSON. `work` also has the kernels that are not timed.
std::string report_of(const std::map<std::string, Statistics>& kernels, const ptx::Counters& work,
                      const Card& card, double realizations);

// A line for each instruction.
std::string profile_of(const Kernel& kernel, const Profile& profile);

}  // namespace gpu_model
