#include "host/run/self_check.hpp"

#include <algorithm>
#include <optional>

#include "host/run/solution_faults.hpp"
#include "host/run/worker.hpp"
#include "host/statistics/measures.hpp"
#include "host/study/quantities.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

// For what is computed in double precision, with no iteration to magnify its rounding.
constexpr double kScoreTolerance = 1e-6;

std::vector<Answer> answers_of(const Job& job, kernels::Engine& engine) {
  ChunkResult result = Worker(job, engine, {.solutions = true}).solve({0, job.work_list.units()});
  std::vector<Answer> answers(result.outcomes.size());
  for (std::size_t i = 0; i < answers.size(); ++i)
    answers[i] = {result.outcomes[i], std::move(result.solutions[i])};
  return answers;
}

double tolerance_of(const Trial& trial) {
  if (trial.is_search()) return 0.25;
  switch (trial.row->beamforming) {
    case kernels::Beamforming::kConvex: return 1e-3;
    case kernels::Beamforming::kFractional: break;
  }
  return trial.precision == Precision::kSingle ? 2e-2 : 1e-5;
}

// What the scheme climbs. Two searches on a wrong channel need not do alike on the true one.
std::optional<double> merit_of(const Trial& trial, const Answer& answer) {
  const SchemeSetup setup = trial.setup();
  const bool misled = setup.for_statistics || setup.distortion != setup.goal.errors.distortion;
  if (misled && trial.is_search()) return std::nullopt;
  if (setup.estimated && trial.is_search())
    return setup.goal.objective == Objective::kSumRate ? answer.solution.expected_rate
                                                       : std::nullopt;
  if (setup.meets_targets()) return answer.outcome.rate;  // which shows how much of them it meets
  return measure_of(setup.goal.objective).value_in(answer.outcome);
}

class Examiner {
 public:
  Examiner(kernels::Engine& engine, const kernels::InstructionSet& cpu, Demand demand)
      : engine_(engine), cpu_(cpu), cpu_engine_(cpu), demand_(demand) {}

  // A trial that fails on both shows nothing.
  void examine(const Trial& trial) {
    const int before = solved_;
    compare_parts(trial);
    if (solved_ == before) compare_parts(trial.ordinary());
  }

  Comparison comparison;

 private:
  void compare_parts(const Trial& trial) {
    const SchemeSetup setup = trial.setup();
    const kernels::Beamforming last = setup.solves_again && setup.beams_iterate()
                                          ? kernels::Beamforming::kFractional
                                          : trial.row->beamforming;
    const bool library =
        trial.iterates() && engine_.takes_library_route(setup.shape, setup.single, last);
    comparison.library_route |= library;
    compare(library ? trial.without_iterations() : trial, demand_);
    if (trial.is_search() && trial.iterates()) {
      compare(trial.without_search(), library ? Demand::kNearness : demand_);
    } else if (library) {
      compare(trial, Demand::kNearness);
    }
  }

  void compare(Trial trial, Demand demand) {
    const bool exactly = demand != Demand::kNearness;
    if (!exactly) trial.scenario.tolerance = 0;  // or rounding could decide when to stop
    if (demand == Demand::kSameBytesWidely) trial = trial.widened();
    const Job job = trial.job();
    const std::vector<Answer> expected = answers_of(job, cpu_engine_);
    const std::vector<Answer> found = answers_of(job, engine_);
    for (std::size_t r = 0; r < expected.size(); ++r) {
      if (expected[r].outcome.failed && found[r].outcome.failed) continue;
      ++solved_;
      const auto report = [&](std::vector<std::string>& list, const std::string& problem) {
        if (!problem.empty())
          list.push_back(fmt::format("{}, realization {}: {}", trial.name, r, problem));
      };
      const std::string difference = first_difference(found[r], expected[r]);
      if (difference.empty()) continue;
      comparison.same_bytes = false;
      comparison.largest_difference =
          std::max(comparison.largest_difference,
                   relative_difference(found[r].outcome.rate, expected[r].outcome.rate));
      report(comparison.faults, exactly ? difference : fault_in(trial, found[r], expected[r]));
      if (!exactly) report(comparison.doubts, doubt_of(trial, found[r], expected[r]));
    }
  }

  [[nodiscard]] std::string fault_in(const Trial& trial, const Answer& found,
                                     const Answer& expected) const {
    if (found.outcome.failed || expected.outcome.failed) return "";
    // The tight bound is proved in the solver's precision.
    if (relative_difference(found.outcome.upper_bound, expected.outcome.upper_bound) >
        (trial.setup().tight_bound ? 2e-5 : kScoreTolerance)) {
      return fmt::format("upper bound {} against {} on the CPU", found.outcome.upper_bound,
                         expected.outcome.upper_bound);
    }
    // At some powers even a score is mostly rounding, which the CPU's own answer then shows.
    std::string fault = unsoundness(trial, found, kScoreTolerance, cpu_);
    if (!fault.empty() && !unsoundness(trial, expected, kScoreTolerance / 1000, cpu_).empty())
      fault.clear();
    return fault;
  }

  static std::string doubt_of(const Trial& trial, const Answer& found, const Answer& expected) {
    if (found.outcome.failed) return "it failed, but not on the CPU";
    if (expected.outcome.failed) return "it failed on the CPU alone";
    if (found.outcome.meets_targets && expected.outcome.meets_targets &&
        trial.setup().meets_targets()) {
      const double power = found.outcome.power_dbm;
      const double on_cpu = expected.outcome.power_dbm;
      return relative_difference(watts(power), watts(on_cpu)) <= tolerance_of(trial)
                 ? ""
                 : fmt::format("power {} against {} on the CPU", power, on_cpu);
    }
    const std::optional<double> merit = merit_of(trial, found);
    const std::optional<double> on_cpu = merit_of(trial, expected);
    if (!merit || !on_cpu || relative_difference(*merit, *on_cpu) <= tolerance_of(trial)) return "";
    return fmt::format("rate {} against {} on the CPU", *merit, *on_cpu);
  }

  kernels::Engine& engine_;
  const kernels::InstructionSet& cpu_;
  kernels::CpuEngine cpu_engine_;
  Demand demand_;
  int solved_ = 0;
};

kernels::Engine& first_engine_of(const Engines& engines, std::size_t gpu) {
  return *engines.all[gpu * engines.all.size() / engines.gpus.size()];
}

[[noreturn]] void fail_check(const cuda::Device& gpu, std::vector<std::string> problems) {
  constexpr std::size_t kMostShown = 12;
  if (problems.size() > kMostShown) {
    problems[kMostShown - 1] = fmt::format("and {} more", problems.size() - kMostShown + 1);
    problems.resize(kMostShown);
  }
  throw std::runtime_error(fmt::format(
      "self-check failed: GPU {} disagrees with the CPU, so nothing was run.\n  {}\n"
      "Use --backend cpu, and report this with the output of `movant info --self-test`.",
      gpu.index, joined(problems, "\n  ")));
}

}  // namespace

const kernels::InstructionSet& reference_instruction_set() {
  return *kernels::usable_instruction_sets().front();
}

Comparison compare_with_cpu(const Job& job, kernels::Engine& engine,
                            const kernels::InstructionSet& cpu, Demand demand) {
  Examiner examiner(engine, cpu, demand);
  for (const Trial& trial : trials_of(job, engine)) examiner.examine(trial);
  return examiner.comparison;
}

void check_gpus(const Job& job, const Engines& engines, const Notice& notice,
                const kernels::InstructionSet& cpu) {
  const Demand demand = cpu.fuses_multiply_add ? Demand::kSameBytesWidely : Demand::kNearness;
  for (std::size_t g = 0; g < engines.gpus.size(); ++g) {
    kernels::Engine& engine = first_engine_of(engines, g);
    const Comparison found = compare_with_cpu(job, engine, cpu, demand);
    if (!found.faults.empty()) fail_check(engines.gpus[g], found.faults);
    if (found.library_route) {
      tell(notice, fmt::format("GPU {} takes the library route, which rounds otherwise than the "
                               "CPU; --route fused does not",
                               engines.gpus[g].index));
    }
    if (found.doubts.empty()) continue;
    Examiner again(engine, cpu, demand);
    for (const Trial& trial : trials_of(job, engine)) again.examine(trial.ordinary());
    if (!again.comparison.faults.empty() || !again.comparison.doubts.empty())
      fail_check(engines.gpus[g], found.doubts);
    warn(notice,
         fmt::format("this scenario magnifies rounding. GPU {} agrees with the CPU on an "
                     "ordinary one, but differs here after {} iterations ({}). --precision double "
                     "--route fused is the most accurate",
                     engines.gpus[g].index, kTrialIterations, found.doubts.front()));
  }
}

void check_gpu_rates(const Engines& engines,
                     const std::function<std::vector<double>(kernels::Engine&)>& rates_on) {
  if (engines.gpus.empty()) return;
  const kernels::InstructionSet& cpu = reference_instruction_set();
  const double tolerance = cpu.fuses_multiply_add ? 0 : 1e-3;
  kernels::CpuEngine cpu_engine(cpu);
  const std::vector<double> expected = rates_on(cpu_engine);
  for (std::size_t g = 0; g < engines.gpus.size(); ++g) {
    const std::vector<double> found = rates_on(first_engine_of(engines, g));
    for (std::size_t i = 0; i < expected.size(); ++i) {
      if (!std::isfinite(found[i]) && !std::isfinite(expected[i])) continue;
      if (!(relative_difference(found[i], expected[i]) <= tolerance))
        fail_check(engines.gpus[g],
                   {fmt::format("rate {} against {} on the CPU", found[i], expected[i])});
    }
  }
}

}  // namespace movant
