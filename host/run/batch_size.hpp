// How many units go into one batch.
#pragma once

#include "host/run/job.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

// The number of units from `first` on, at most `limit`, whose points have the same setups.
std::int64_t packable_units(const Job& job, std::int64_t first, std::int64_t limit);

// The batch that suits an engine at that unit's point, in realizations.
int preferred_batch(const Job& job, std::int64_t unit, const kernels::BatchLimits& batch_limits);

}  // namespace movant
