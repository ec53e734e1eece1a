// How long a job's work should take, by operation counts.
#pragma once

#include "host/run/job.hpp"

namespace movant {

// On one CPU core.
double core_seconds(const Job& job);
// Of one unit's schemes.
double unit_seconds(const Job& job, std::int64_t unit);

// Says how long the rest of a job will take, if that is long. `threads` is 0 on a GPU.
void mention_duration(const Job& job, double one_core_seconds, std::int64_t units_done, int threads,
                      const Notice& notice);

// The longest launch on a GPU that cannot be split.
double longest_launch_seconds(const Job& job);

}  // namespace movant
