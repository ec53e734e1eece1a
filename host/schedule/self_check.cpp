#include "host/schedule/self_check.hpp"

#include <cmath>
#include <set>

#include "host/scenario/checks.hpp"
#include "host/schedule/worker.hpp"
#include "host/text/words.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

constexpr std::int64_t kCheckedRealizations = 4;
constexpr int kCheckedIterations = 3;

Campaign trial_of(const Campaign& campaign, const Scenario& scenario) {
  Study study = campaign.roster.study();
  study.scenario = scenario;
  study.scenario.max_iterations = kCheckedIterations;
  study.scenario.tolerance = 0;
  study.scenario.effort = 1;
  study.sweeps.clear();
  study.realizations = std::min(study.realizations.value(), kCheckedRealizations);
  // Rounding can send a search to another peak, so the steps beneath it are checked on their own.
  const auto has = [&](Scheme scheme) {
    return std::count(study.schemes.begin(), study.schemes.end(), scheme) > 0;
  };
  if (has(Scheme::kGlobal) && !has(Scheme::kFpBsum)) study.schemes.push_back(Scheme::kFpBsum);
  return {Roster(study, 0, 1), campaign.given, Detail::kScores};
}

double tolerance_of(const Campaign& trial, Scheme scheme) {
  const Scenario& scenario = trial.roster.study().scenario;
  if (scheme == Scheme::kGlobal) {
    // Two searches on a wrong channel need not do alike on the true one.
    return scenario.angle_error_rad + scenario.angle_error_deg + scenario.gain_error_variance > 0
               ? HUGE_VAL
               : 0.25;
  }
  if (scheme == Scheme::kScaBsum) return 1e-3;
  return trial.roster.study().precision == Precision::kSingle ? 2e-2 : 1e-5;
}

}  // namespace

Comparison compare_with_cpu(const Campaign& campaign, kernels::Engine& engine,
                            const kernels::InstructionSet& cpu) {
  kernels::CpuEngine cpu_engine(cpu);
  Comparison comparison;
  for (const std::size_t point : std::set<std::size_t>{0, campaign.roster.points().size() - 1}) {
    const Campaign trial = trial_of(campaign, campaign.roster.points()[point].scenario);
    const Chunk all{0, trial.roster.units()};
    const std::vector<Outcome> expected = Worker(trial, cpu_engine, {}).solve(all).outcomes;
    const std::vector<Outcome> found = Worker(trial, engine, {}).solve(all).outcomes;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      if (expected[i].failed && found[i].failed) continue;
      const Scheme scheme = trial.roster.study().schemes[i % trial.roster.schemes()];
      const double difference =
          std::abs(found[i].rate - expected[i].rate) / (expected[i].rate + 0.01);
      comparison.largest_difference = std::max(comparison.largest_difference, difference);
      if (difference <= tolerance_of(trial, scheme)) continue;
      comparison.disagreements.push_back(
          fmt::format("{}, realization {}: rate {} against {} on the CPU", name_of(scheme),
                      i / trial.roster.schemes(), found[i].rate, expected[i].rate));
    }
  }
  return comparison;
}

void check_gpus(const Campaign& campaign, const Engines& engines) {
  for (std::size_t e = 0; e < engines.gpus.size(); ++e) {
    if (e > 0 && engines.gpus[e] == engines.gpus[e - 1]) continue;
    const Comparison comparison =
        compare_with_cpu(campaign, *engines.all[e], chosen_instruction_set());
    if (comparison.disagreements.empty()) continue;
    throw std::runtime_error(fmt::format(
        "self-check failed: GPU {} disagrees with the CPU after {} iterations, so nothing was "
        "run.\n  {}\n"
        "Use --backend cpu, and report this with the output of `movant info --self-test`.",
        engines.gpus[e], kCheckedIterations, joined(comparison.disagreements, "\n  ")));
  }
}

}  // namespace movant
