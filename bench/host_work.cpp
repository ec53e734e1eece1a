// What the host spends on a row when the kernels take no time, as beside a very fast GPU.
#include <fmt/format.h>
#include <unistd.h>

#include <ctime>

#include "bench/measures.hpp"
#include "host/run/collector.hpp"
#include "host/run/scheduler.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant::bench {
namespace {

// Solves a few realizations once, and then gives their rows for every batch.
class IdleEngine final : public kernels::Engine {
 public:
  explicit IdleEngine(const Job& job) {
    kernels::CpuEngine real(chosen_instruction_set());
    Worker(job, real, {}).solve({0, 256});
    const std::span<const double> solved = real.results();
    sample_.assign(solved.begin(), solved.end());
  }

  [[nodiscard]] kernels::BatchLimits batch_limits() const override {
    return {std::size_t{1} << 32U, 1 << 16, true, kernels::kWarpSize};
  }
  void open(const kernels::Plan& plan, int count, std::span<const double> /*conditions*/,
            std::span<const double> /*given*/) override {
    size_ = static_cast<std::size_t>(count) * plan.output_size;
    while (rows_.size() < size_) rows_.insert(rows_.end(), sample_.begin(), sample_.end());
  }
  void run(const kernels::TransferStep& /*step*/) override {}
  void run(const kernels::ExactStep& /*step*/) override {}
  void run(const kernels::SolverStep& /*step*/) override {}
  void converge(const kernels::IterationSettings& /*settings*/) override {}
  bool iterate(const kernels::IterationSettings& /*settings*/) override { return false; }
  [[nodiscard]] bool any_running() override { return false; }
  std::span<const double> results() override { return std::span(rows_).first(size_); }

 private:
  std::vector<double> sample_, rows_;
  std::size_t size_ = 0;
};

struct RowCost {
  double wall, processor;  // in microseconds
};

RowCost row_cost(const RunOptions& options, std::int64_t rows) {
  Study study;
  study.realizations = rows;
  Job job = open_job(study, Notice{});
  if (options.save_solutions) job.detail = Detail::kDesign;
  Engines engines{{}, "cuda", "", {}, 2, usable_cores()};
  for (int stream = 0; stream < 2; ++stream)
    engines.all.push_back(std::make_unique<IdleEngine>(job));
  Manifest manifest;
  manifest.study = job.work_list.study();
  manifest.solutions = options.save_solutions;
  manifest.seconds.resize(1);

  const Stopwatch stopwatch;
  const std::clock_t start = std::clock();
  Collector collector(job, options, manifest);
  Scheduler scheduler(job, 0, engines.workers(), 0,
                      [&](const ChunkResult& result) { collector.commit(result); });
  work(job, engines, {!options.out.empty(), options.save_solutions}, scheduler);
  scheduler.rethrow_failure();
  collector.finish();
  const double each = 1e6 / static_cast<double>(rows);
  return {each * stopwatch.seconds(),
          each * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC};
}

void host_work(benchmark::State& state, bool solutions) {
  RunOptions saving;
  saving.out = std::filesystem::temp_directory_path() / fmt::format("movant-bench-{}", getpid());
  saving.save_solutions = solutions;
  RowCost cost{};
  report_median(state, "time_over_unsaved", [&] {
    cost = row_cost(saving, solutions ? 100000 : 2000000);
    std::filesystem::remove_all(saving.out);
    return cost.wall / row_cost({}, 2000000).wall;
  });
  state.counters["wall_us"] = cost.wall;
  state.counters["processor_us"] = cost.processor;
}

BENCHMARK_CAPTURE(host_work, out, false)->Iterations(3)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(host_work, solutions, true)->Iterations(3)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace movant::bench
