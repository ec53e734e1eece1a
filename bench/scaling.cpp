// Whole runs on the CPU, each in turn with the run that it is compared with.
#include <fmt/format.h>
#include <unistd.h>

#include <ctime>
#include <numeric>

#include "bench/measures.hpp"
#include "host/commands/throughput.hpp"
#include "host/run/backends.hpp"
#include "host/run/worker.hpp"
#include "kernels/cpu/cpu_engine.hpp"
#include "reference/checks/placements.hpp"

namespace movant::bench {
namespace {

using Settings = std::vector<std::string>;

constexpr double kSliceSeconds = 0.1;

Study study_with(const Settings& settings) {
  Study study;
  set_keys(study, settings);
  return study;
}

RunOptions on_threads(std::int64_t threads) {
  RunOptions options;
  options.resources.backend = Backend::kCpu;
  options.resources.threads = static_cast<int>(threads);
  return options;
}

double seconds_of(const Study& study, const RunOptions& options) {
  const Stopwatch stopwatch;
  run(study, options);
  return stopwatch.seconds();
}

// The time of `fpas` with one outage rate, and so with its users' rates, over that without.
void statistics(benchmark::State& state, bool saves) {
  const Settings plain{"schemes=fpas", fmt::format("realizations={}", state.range(0))};
  Study asked = study_with(plain);
  asked.outage_rates = {4};
  RunOptions options = on_threads(1);
  if (saves)
    options.out = std::filesystem::temp_directory_path() / fmt::format("movant-bench-{}", getpid());
  const auto seconds_for = [&](const Study& study) {
    const double seconds = seconds_of(study, options);
    if (saves) std::filesystem::remove_all(options.out);
    return seconds;
  };
  report_median(state, "time_over_plain",
                [&] { return seconds_for(asked) / seconds_for(study_with(plain)); });
}
BENCHMARK_CAPTURE(statistics, in_memory, false)
    ->Arg(10000)
    ->Arg(100000)
    ->Iterations(31)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(statistics, out, true)
    ->Arg(10000)
    ->Arg(100000)
    ->Iterations(31)
    ->Unit(benchmark::kSecond);

void report_lanes(benchmark::State& state, Study study) {
  kernels::CpuEngine engine(chosen_instruction_set());
  study.realizations = engine.batch_limits().realizations;
  Worker(open_job(study, Notice{}), engine, {}).solve({0, *study.realizations});
  const kernels::LaneUse& use = engine.lane_use();
  state.counters["lanes_occupied"] =
      static_cast<double>(use.occupied) / static_cast<double>(use.executed);
  state.counters["lanes_advancing"] =
      static_cast<double>(use.useful) / static_cast<double>(use.executed);
}

void solve(benchmark::State& state, const Settings& settings) {
  const Study study = study_with(settings);
  double fastest = 0;
  report_median(state, "times_baseline", [&] {
    const PairedThroughput measured =
        paired_throughput(study, on_threads(1).resources, 2 * kSliceSeconds);
    fastest = std::max(fastest, measured.per_second);
    return measured.times_baseline;
  });
  state.counters["per_second"] = fastest;
  if (study.schemes.front() != Scheme::kGlobal) report_lanes(state, study);
}

void scaled(benchmark::State& state, const char* key) {
  solve(state,
        {fmt::format("{}={}", key, state.range(0)),
         std::string_view(key) == "antennas" && state.range(0) > 16 ? "region=8" : "region=4"});
}

// Layouts scored a second by `pso`, its flights included, over those of the same swarm in plain
// Eigen.
void swarm(benchmark::State& state) {
  const Study study = study_with({"schemes=pso", "beams=rzf", "realizations=64"});
  std::mt19937_64 generator(1);
  double fastest = 0;
  report_median(state, "times_baseline", [&] {
    const reference::System system(study.scenario,
                                   reference::random_channels(study.scenario, generator));
    const Stopwatch stopwatch;
    benchmark::DoNotOptimize(reference::particle_swarm(study.scenario, system, generator));
    const double plain = stopwatch.seconds();
    const double ours = seconds_of(study, on_threads(1)) / static_cast<double>(*study.realizations);
    fastest =
        std::max(fastest, study.scenario.particles * (study.scenario.swarm_iterations + 1) / ours);
    return plain / ours;
  });
  state.counters["layouts_per_second"] = fastest;
}

// The processor time to score layouts with `controlled`, over that with `rzf`.
void controlled(benchmark::State& state, const char* objective) {
  constexpr int kRealizations = 64;
  constexpr int kLayouts = 1024;
  Study study = study_with({"schemes=pso", "swarm_iterations=50", "beams=controlled", objective});
  study.realizations = kRealizations;
  const Eigen::ArrayXd places = 2 * Eigen::ArrayXd::Random(2L * 8 * kRealizations * kLayouts);
  std::vector<Channels> drawn(kRealizations);
  for (int r = 0; r < kRealizations; ++r) drawn[r] = draw_channels(study.scenario, 1, r);
  const auto time_with = [&](Beams beams) {
    Scenario scenario = study.scenario;
    study.scenario.score = scenario.beams = beams;
    const std::clock_t start = std::clock();
    if (state.range(0) == 0) {
      run(study, on_threads(1));
    } else {
      rates_at(scenario, {kRealizations, [&](std::int64_t r) { return drawn[r]; }},
               {kLayouts, places.data(), &places(places.size() / 2)}, on_threads(1).resources);
    }
    return static_cast<double>(std::clock() - start);
  };
  report_median(state, "time_over_rzf",
                [&] { return time_with(Beams::kControlled) / time_with(Beams::kRzf); });
}

void threads(benchmark::State& state) {
  const Study study = study_with({fmt::format("realizations={}", 10240 * state.range(0))});
  report_median(state, "times_one_thread", [&] {
    return seconds_of(study, on_threads(1)) / seconds_of(study, on_threads(state.range(0)));
  });
}

void realizations(benchmark::State& state) {
  const auto seconds = [](std::int64_t count) {
    return seconds_of(study_with({fmt::format("realizations={}", count)}), on_threads(1));
  };
  report_median(state, "time_over_a_tenth", [&] {
    double tenths = 0;
    for (int part = 0; part < 10; ++part) tenths += seconds(state.range(0) / 10);
    return 10 * seconds(state.range(0)) / tenths;
  });
}

void writing(benchmark::State& state) {
  RunOptions saving = on_threads(1);
  saving.out = std::filesystem::temp_directory_path() / fmt::format("movant-bench-{}", getpid());
  saving.overwrite = true;
  report_median(state, "time_with_out",
                [&] { return seconds_of({}, saving) / seconds_of({}, on_threads(1)); });
  std::filesystem::remove_all(saving.out);
}

void reading(benchmark::State& state, const char* extension) {
  Study given;
  given.channels = std::filesystem::temp_directory_path() /
                   fmt::format("movant-bench-{}.{}", getpid(), extension);
  write_channels({}, given.channels);
  report_median(state, "time_over_drawn",
                [&] { return seconds_of(given, on_threads(1)) / seconds_of({}, on_threads(1)); });
  std::filesystem::remove(given.channels);
}

void peak(benchmark::State& state) {
  const SolverWork work = count_solver_work();
  double greatest = 0;
  report_median(state, "share_of_peak", [&] {
    const double measured = peak_multiply_adds();
    greatest = std::max(greatest, measured);
    return work.operations * throughput({}, on_threads(1).resources, kSliceSeconds) / measured;
  });
  state.counters["operations"] = work.operations;
  state.counters["bytes_an_iteration"] = work.bytes_an_iteration;
  state.counters["peak_per_second"] = greatest;
}

template <int Turns>
void in_turns(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(Turns)->Unit(benchmark::kSecond);
}

void in_swarm_and_rates_at(benchmark::internal::Benchmark* benchmark) {
  in_turns<9>(benchmark->ArgName("rates_at")->Arg(0)->Arg(1));
}

BENCHMARK_CAPTURE(solve, single, Settings{})->Apply(in_turns<7>);
BENCHMARK_CAPTURE(solve, double, Settings{"precision=double"})->Apply(in_turns<7>);
BENCHMARK_CAPTURE(solve, global, Settings{"schemes=global"})->Apply(in_turns<5>);
BENCHMARK_CAPTURE(solve, uneven,
                  Settings{"tx_antennas=5", "rx_antennas=3", "downlink_users=3", "uplink_users=2"})
    ->Apply(in_turns<3>);
BENCHMARK_CAPTURE(scaled, antennas, "antennas")
    ->RangeMultiplier(2)
    ->Range(1, 64)
    ->Apply(in_turns<1>);
BENCHMARK_CAPTURE(scaled, users, "users")->Arg(1)->Arg(2)->Arg(8)->Arg(16)->Apply(in_turns<1>);
BENCHMARK_CAPTURE(scaled, paths, "paths")->Arg(2)->Arg(32)->Arg(128)->Apply(in_turns<1>);
BENCHMARK(swarm)->Apply(in_turns<7>);
BENCHMARK_CAPTURE(controlled, sum_rate, "objective=sum-rate")->Apply(in_swarm_and_rates_at);
BENCHMARK_CAPTURE(controlled, proportional, "objective=proportional")->Apply(in_swarm_and_rates_at);
BENCHMARK_CAPTURE(controlled, max_min, "objective=max-min")->Apply(in_swarm_and_rates_at);
BENCHMARK(threads)->RangeMultiplier(2)->Range(2, std::max(2, usable_cores()))->Apply(in_turns<7>);
BENCHMARK(realizations)->Arg(10000)->Arg(100000)->Apply(in_turns<3>);
BENCHMARK(writing)->Apply(in_turns<9>);
BENCHMARK_CAPTURE(reading, csv, "csv")->Apply(in_turns<3>);
BENCHMARK_CAPTURE(reading, json, "json")->Apply(in_turns<3>);
BENCHMARK(peak)->Apply(in_turns<5>);

}  // namespace
}  // namespace movant::bench
