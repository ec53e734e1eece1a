// Realizations a second, drawing included, each measured for at least `seconds`.
#pragma once

#include "movant/run.hpp"

namespace movant {

// Of the study's one scheme at its one point.
double throughput(Study study, const Resources& resources, double seconds);

// Of the plain Eigen `fp-bsum`, on one thread.
double baseline_throughput(const Scenario& scenario, double seconds);

}  // namespace movant
