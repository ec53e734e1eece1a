// How long a job's work should take, by operation counts.
#pragma once

#include "host/run/job.hpp"

namespace movant {

// On one CPU core.
double core_seconds(const Job& job);
// Of one unit's schemes.
double unit_seconds(const Job& job, std::int64_t unit);

// The longest launch on a GPU that cannot be split.
double longest_launch_seconds(const Job& job);

}  // namespace movant
