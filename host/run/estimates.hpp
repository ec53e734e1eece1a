// How long a job's work should take, by operation counts.
#pragma once

#include "host/run/job.hpp"

namespace movant {

// On one CPU core.
double core_seconds(const Job& job);

// The longest launch on a GPU that cannot be split.
double longest_launch_seconds(const Job& job);

}  // namespace movant
