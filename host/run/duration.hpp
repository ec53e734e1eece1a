// Telling the user, before any work, that a job will take long.
#pragma once

#include <optional>

#include "host/run/job.hpp"
#include "movant/run.hpp"

namespace movant {

// `threads` is 0 on a GPU. For a job that is one of many, `whole_core_seconds` is that of them all.
void mention_duration(const Job& job, std::int64_t units_done, int threads,
                      std::optional<double> whole_core_seconds, const Resources& resources);

}  // namespace movant
