#include "host/machine/throughput.hpp"

#include <algorithm>

#include "host/scenario/limits.hpp"
#include "host/schedule/stopwatch.hpp"
#include "reference/solver.hpp"

namespace movant {

double throughput(Study study, const Resources& resources, double seconds) {
  RunOptions options;
  options.resources = resources;
  options.resources.notice = nullptr;
  options.resources.progress = nullptr;
  // The short runs that find the size also warm the caches, and load a GPU's kernels.
  for (double count = std::max(32, resources.batch);;) {
    study.realizations = std::min(static_cast<std::int64_t>(count), limits::kRealizations);
    const double taken = run(study, options).points.front().seconds;
    if (taken >= seconds) return static_cast<double>(*study.realizations) / taken;
    count *= std::clamp(1.2 * seconds / taken, 1.5, 30.0);
  }
}

double baseline_throughput(const Scenario& scenario, double seconds) {
  std::mt19937_64 generator(1);
  const Stopwatch stopwatch;
  double count = 0;
  do {
    reference::solve(scenario, reference::random_channels(scenario, generator), true, generator);
    ++count;
  } while (stopwatch.seconds() < seconds);
  return count / stopwatch.seconds();
}

}  // namespace movant
