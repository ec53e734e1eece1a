// run(), for a study that is one of many.
#pragma once

#include <optional>

#include "movant/run.hpp"

namespace movant {

// The backend is chosen for a job of that many seconds on one core; by default, for this study.
Summary run_part(const Study& study, const RunOptions& options,
                 std::optional<double> job_core_seconds);

}  // namespace movant
