// What the search's two special forms gain over the general ones, on the same lanes.
#include "bench/native.hpp"
#include "bench/sample.hpp"

namespace movant::bench {
namespace {

// The receive side, with the scratch space of its search.
struct Searched {
  Sample<Lanes, kernels::AnySizes> sample{4};
  kernels::Side<Lanes, kernels::AnySizes> side = sample.station().receive();
  kernels::GridLayout at{side.station.shape(), {}, side.scratch().extra};
  kernels::Complexes<Lanes> streams = side.station.complexes(at.trial_streams);

  Searched() { kernels::update_receive_beams(side.station); }
};

template <class Special, class General>
void report_gain(benchmark::State& state, const Special& special, const General& general) {
  report_median(state, "times_general", [&] { return rate_of(special) / rate_of(general); });
}

void score_of_a_place(benchmark::State& state) {
  Searched of;
  const kernels::MmseScore score(of.side, of.at, of.side.streams(), kernels::Ranking::kRates);
  const auto powers = kernels::powers_of(of.side.station);
  score.leave_out(0, {kernels::Errors{}, Lanes(0)});
  report_gain(
      state, [&] { benchmark::DoNotOptimize(lane_of(score(of.streams), 0)); },
      [&] {
        kernels::regularized_inverse(of.side);
        for (int k = 0; k < of.side.users(); ++k)
          benchmark::DoNotOptimize(
              lane_of(kernels::rough_log2(Lanes(1) + powers.sinr({kernels::kReceive, k})), 0));
      });
}

void walk_along_a_row(benchmark::State& state) {
  Searched of;
  kernels::RowWalk walk(of.side, of.at);
  const kernels::Point<Lanes> x{Lanes(0.3), Lanes(0.7)};
  decltype(walk)::set_pitch(of.side, of.at, Lanes(0.25));
  walk.start_at(x);
  report_gain(
      state, [&] { walk.next(of.streams); },
      [&] {
        for (int k = 0; k < of.side.users(); ++k) of.streams[k] = own_paths(of.side, k).at(x);
      });
}

BENCHMARK(score_of_a_place)->Name("special/score")->Iterations(21)->Unit(benchmark::kMillisecond);
BENCHMARK(walk_along_a_row)->Name("special/walk")->Iterations(21)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace movant::bench
