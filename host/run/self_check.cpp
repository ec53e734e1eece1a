#include "host/run/self_check.hpp"

#include <cmath>
#include <set>

#include "host/run/batch_plan.hpp"
#include "host/run/worker.hpp"
#include "host/schemes/placement_steps.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

constexpr std::int64_t kCheckedRealizations = 4;
constexpr int kCheckedIterations = 3;

bool is_search(const SchemeSetup& setup) {
  return setup.searches() || !setup.goal.is_plain() || scored_layouts(setup) > 0;
}

// One scheme, with its own keys already in the scenario.
Job trial_of(const Job& job, const ChosenScheme& scheme, const Scenario& scenario) {
  Study study = job.work_list.study();
  study.precision = scheme.precision_in(study);
  study.schemes = {scheme.row->scheme};
  study.scheme_texts.clear();
  // Rounding can send a search to another peak, so the steps beneath it are checked on their own.
  if (is_search(setup_of(job, scheme, scenario)))
    set_schemes(study, fmt::format("{},fp-bsum:objective=sum-rate:robust=false", scheme.row->name));
  study.scenario = scenario;
  study.scenario.max_iterations = kCheckedIterations;
  study.scenario.tolerance = 0;
  study.scenario.effort = 1;
  for (const auto count : {&Scenario::tries, &Scenario::particles, &Scenario::swarm_iterations})
    study.scenario.*count = std::min(scenario.*count, kCheckedIterations);
  study.sweeps.clear();
  study.realizations = std::min(study.realizations.value(), kCheckedRealizations);
  return {WorkList(study, 0, 1), job.given, Detail::kScores};
}

double tolerance_of(const SchemeSetup& setup) {
  // Two searches on a wrong channel need not do alike on the true one.
  if (is_search(setup)) return setup.estimated ? HUGE_VAL : 0.25;
  switch (setup.iteration.beamforming) {
    case kernels::Beamforming::kConvex: return 1e-3;
    case kernels::Beamforming::kFractional: break;
  }
  return setup.single ? 2e-2 : 1e-5;
}

// Random channels at the paper's powers, with the scenario's sizes and one sweep an iteration.
Job ordinary_trial_of(const Job& job, const ChosenScheme& scheme, const Scenario& scenario) {
  Scenario ordinary;
  for (const auto count :
       {&Scenario::tx_antennas, &Scenario::rx_antennas, &Scenario::downlink_users,
        &Scenario::uplink_users, &Scenario::paths, &Scenario::si_paths})
    ordinary.*count = scenario.*count;
  ordinary.inner_tolerance = 1;
  Job trial = trial_of(job, scheme, ordinary);
  trial.given.reset();
  return trial;
}

void compare(const Job& trial, kernels::Engine& engine, kernels::Engine& cpu,
             Comparison& comparison) {
  const Chunk all{0, trial.work_list.units()};
  const std::vector<Outcome> expected = Worker(trial, cpu, {}).solve(all).outcomes;
  const std::vector<Outcome> found = Worker(trial, engine, {}).solve(all).outcomes;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (expected[i].failed && found[i].failed) continue;
    const ChosenScheme& scheme = trial.work_list.schemes()[i % trial.work_list.scheme_count()];
    const auto differ = [&](const char* quantity, double Outcome::*value) {
      comparison.disagreements.push_back(fmt::format(
          "{}, realization {}: {} {} against {} on the CPU", scheme.name,
          i / trial.work_list.scheme_count(), quantity, found[i].*value, expected[i].*value));
    };
    if (std::abs(found[i].upper_bound - expected[i].upper_bound) >
        1e-6 * (expected[i].upper_bound + 0.01)) {
      comparison.same_problems = false;
      differ("upper bound", &Outcome::upper_bound);
    }
    const double difference =
        std::abs(found[i].rate - expected[i].rate) / (expected[i].rate + 0.01);
    comparison.largest_difference = std::max(comparison.largest_difference, difference);
    if (!(difference <= tolerance_of(setup_of(trial, scheme, trial.work_list.study().scenario))))
      differ("rate", &Outcome::rate);
  }
}

Comparison compare_ends(const Job& job, kernels::Engine& engine, const kernels::InstructionSet& cpu,
                        Job (*make_trial)(const Job&, const ChosenScheme&, const Scenario&)) {
  kernels::CpuEngine cpu_engine(cpu);
  Comparison comparison;
  const std::vector<StudyPoint>& points = job.work_list.points();
  for (const std::size_t point : std::set<std::size_t>{0, points.size() - 1}) {
    for (const ChosenScheme& scheme : job.work_list.schemes()) {
      if (scheme.row->is_given()) continue;
      compare(make_trial(job, scheme, scheme.scenario_at(points[point].scenario)), engine,
              cpu_engine, comparison);
    }
  }
  return comparison;
}

}  // namespace

Comparison compare_with_cpu(const Job& job, kernels::Engine& engine,
                            const kernels::InstructionSet& cpu) {
  return compare_ends(job, engine, cpu, trial_of);
}

void check_gpus(const Job& job, const Engines& engines, const Notice& notice) {
  for (std::size_t g = 0; g < engines.gpus.size(); ++g) {
    kernels::Engine& engine = *engines.all[g * engines.all.size() / engines.gpus.size()];
    const int gpu = engines.gpus[g].index;
    const Comparison found = compare_with_cpu(job, engine, chosen_instruction_set());
    if (found.disagreements.empty()) continue;
    if (!found.same_problems ||
        !compare_ends(job, engine, chosen_instruction_set(), ordinary_trial_of)
             .disagreements.empty()) {
      throw std::runtime_error(fmt::format(
          "self-check failed: GPU {} disagrees with the CPU after {} iterations, so nothing was "
          "run.\n  {}\n"
          "Use --backend cpu, and report this with the output of `movant info --self-test`.",
          gpu, kCheckedIterations, joined(found.disagreements, "\n  ")));
    }
    tell(notice,
         fmt::format("warning: this scenario magnifies rounding. GPU {} agrees with the CPU on an "
                     "ordinary one, but differs here after {} iterations ({}). --precision double "
                     "--route fused is the most accurate",
                     gpu, kCheckedIterations, found.disagreements.front()));
  }
}

}  // namespace movant
