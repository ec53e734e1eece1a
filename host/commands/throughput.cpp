#include "host/commands/throughput.hpp"

#include <algorithm>

#include "host/study/limits.hpp"
#include "host/util/stopwatch.hpp"
#include "reference/solver.hpp"

namespace movant {

namespace {

double seconds_of(const Study& study, const Resources& resources) {
  RunOptions options;
  options.resources = resources;
  options.resources.notice = nullptr;
  options.resources.progress = nullptr;
  return run(study, options).points.front().seconds;
}

// Grows the study until it lasts that long, and returns its time. The short runs also warm the
// caches, and load a GPU's kernels.
double lengthen(Study& study, const Resources& resources, double seconds) {
  for (double count = std::max(32, resources.batch);;) {
    study.realizations = std::min(static_cast<std::int64_t>(count), limits::kRealizations);
    const double taken = seconds_of(study, resources);
    if (taken >= seconds) return taken;
    count *= std::clamp(1.2 * seconds / taken, 1.5, 30.0);
  }
}

double median_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

}  // namespace

double throughput(Study study, const Resources& resources, double seconds) {
  const double taken = lengthen(study, resources, seconds);
  return static_cast<double>(*study.realizations) / taken;
}

PairedThroughput paired_throughput(Study study, const Resources& resources, double seconds) {
  constexpr int kPairs = 3;
  std::vector<double> rates;
  std::vector<double> ratios;
  for (int pair = 0; pair < kPairs; ++pair) {
    const double taken =
        pair == 0 ? lengthen(study, resources, seconds / 2) : seconds_of(study, resources);
    rates.push_back(static_cast<double>(*study.realizations) / taken);
    ratios.push_back(rates.back() / baseline_throughput(study.scenario, seconds / 4));
  }
  return {median_of(rates), median_of(ratios)};
}

double baseline_throughput(const Scenario& scenario, double seconds) {
  std::mt19937_64 generator(1);
  const Stopwatch stopwatch;
  double count = 0;
  do {
    reference::solve(scenario, reference::random_channels(scenario, generator),
                     reference::Rule::kBsum, generator);
    ++count;
  } while (stopwatch.seconds() < seconds);
  return count / stopwatch.seconds();
}

}  // namespace movant
