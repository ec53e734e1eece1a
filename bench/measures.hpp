// What the benchmarks share.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "host/util/stopwatch.hpp"
#include "kernels/data/layout.hpp"

namespace movant::bench {

// One kernel's work for one realization, at the default scenario with this many antennas.
using Plain = std::function<void()>;

inline kernels::Shape shape_with(int antennas) {
  return {{antennas, antennas}, {4, 4}, {8, 8}, {6, 6}, true};
}

Plain plain_draw(int antennas);
Plain plain_fields(int antennas);
Plain plain_rate(int antennas);
Plain plain_receiver(int antennas);
Plain plain_sweep(int antennas);
Plain eigen_eigensolver(int antennas);
Plain lapack_eigensolver(int antennas);

// Single-precision multiply-adds a second on one thread, counting each lane.
double peak_multiply_adds();

// Of `fp-bsum` at the defaults, in single precision.
struct SolverWork {
  double operations;          // additions, multiplications and multiply-adds, a realization
  double bytes_an_iteration;  // to and from the workspace, if no value stayed in a register
};
SolverWork count_solver_work();

// Reports the median of what `measure` gives.
template <class Measure>
void report_median(benchmark::State& state, const char* name, const Measure& measure) {
  std::vector<double> values;
  for ([[maybe_unused]] auto turn : state) values.push_back(measure());
  std::sort(values.begin(), values.end());
  state.counters[name] = values[values.size() / 2];
}

// Calls a second, over a few milliseconds.
template <class Action>
double rate_of(const Action& action) {
  const Stopwatch stopwatch;
  double calls = 0;
  for (; stopwatch.seconds() < 0.005; calls += 16) {
    for (int i = 0; i < 16; ++i) action();
    benchmark::ClobberMemory();
  }
  return calls / stopwatch.seconds();
}

}  // namespace movant::bench
