// Each kernel on SIMD lanes, in turn with its plain double-precision counterpart.
#include "bench/native.hpp"
#include "bench/sample.hpp"

namespace movant::bench {
namespace {

using Realizations = Sample<Lanes, kernels::AnySizes>;

void compare(benchmark::State& state, void (*kernel)(Realizations&), Plain (*make_plain)(int)) {
  const auto antennas = static_cast<int>(state.range(0));
  Realizations sample(antennas);
  const Plain plain = make_plain(antennas);
  double ours = 0;
  double theirs = 0;
  for ([[maybe_unused]] auto turn : state) {
    ours += kLanes * rate_of([&] { kernel(sample); });
    theirs += rate_of(plain);
  }
  state.counters["per_second"] = ours / static_cast<double>(state.iterations());
  state.counters["times_plain"] = ours / theirs;
}

void draw(Realizations& sample) { kernels::draw_channel(sample.record()); }
void fields(Realizations& sample) { kernels::update_fields(sample.station()); }
void rate(Realizations& sample) {
  benchmark::DoNotOptimize(lane_of(kernels::measure_rate(sample.station()), 0));
}
void receiver(Realizations& sample) { kernels::update_receive_beams(sample.station()); }

// From the same positions every time.
void sweep(Realizations& sample) {
  const auto side = sample.station().transmit();
  kernels::Point<Lanes> start[kernels::kMaxAntennas];
  for (int n = 0; n < side.antennas(); ++n) start[n] = side.positions()[n];
  kernels::sweep_antennas<kernels::MovementRules>(side, Realizations::kSettings, sample.random(),
                                                  kernels::every_lane<Lanes>());
  for (int n = 0; n < side.antennas(); ++n) {
    side.positions()[n] = start[n];
    kernels::sample_paths(side, start[n], side.fields().row(n), side.si_phasors().row(n));
  }
}

void eigensolver(Realizations& sample) {
  const auto side = sample.station().transmit();
  kernels::orthogonalize(
      kernels::take_square_root(columns_of(side), side.factor(), side.spectrum()));
}

void some_sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("antennas")
      ->Arg(4)
      ->Arg(8)
      ->Arg(16)
      ->Iterations(20)
      ->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(compare, draw, draw, plain_draw)
    ->ArgName("antennas")
    ->Arg(4)
    ->Iterations(20)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compare, fields, fields, plain_fields)->Apply(some_sizes);
BENCHMARK_CAPTURE(compare, rate, rate, plain_rate)->Apply(some_sizes);
BENCHMARK_CAPTURE(compare, receiver, receiver, plain_receiver)->Apply(some_sizes);
BENCHMARK_CAPTURE(compare, sweep, sweep, plain_sweep)->Apply(some_sizes);
BENCHMARK_CAPTURE(compare, eigensolver_beside_eigen, eigensolver, eigen_eigensolver)
    ->Apply(some_sizes);
BENCHMARK_CAPTURE(compare, eigensolver_beside_lapack, eigensolver, lapack_eigensolver)
    ->Apply(some_sizes);

}  // namespace
}  // namespace movant::bench
