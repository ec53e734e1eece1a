// Realizations a second, drawing included, each measured for at least `seconds`.
#pragma once

#include "movant/run.hpp"

namespace movant {

// Of the study's one scheme at its one point.
double throughput(Study study, const Resources& resources, double seconds);

// Of the plain Eigen `fp-bsum`, on one thread.
double baseline_throughput(const Scenario& scenario, double seconds);

struct PairedThroughput {
  double per_second;
  double times_baseline;
};

// The medians of short runs that alternate with the baseline's, so that both meet the same machine.
PairedThroughput paired_throughput(Study study, const Resources& resources, double seconds);

}  // namespace movant
