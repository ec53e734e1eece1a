// The CPU backend's engine.
#pragma once

#include <vector>

#include "kernels/cpu/lanes.hpp"
#include "kernels/cpu/pages.hpp"

namespace movant::kernels {

// The instruction sets that this build has and this CPU can run, fastest first.
std::vector<const InstructionSet*> usable_instruction_sets();

// The name of this CPU's fastest set if the build lacks it, or else null.
const char* faster_set_not_built();

class CpuEngine final : public Engine {
 public:
  explicit CpuEngine(const InstructionSet& set) : set_(set) {}

  [[nodiscard]] BatchLimits batch_limits() const override;
  void open(const Plan& plan, int count, std::span<const double> conditions,
            std::span<const double> given) override;
  void run(const TransferStep& step) override;
  void run(const ExactStep& step) override;
  void run(const SolverStep& step) override;
  void converge(const IterationSettings& settings) override;
  bool iterate(const IterationSettings& settings) override;
  [[nodiscard]] bool any_running() override;
  void spare_finished(bool spare) override;
  std::span<const double> results() override;

  [[nodiscard]] const LaneUse& lane_use() const { return lane_use_; }

 private:
  bool advance(const IterationSettings& settings, int budget);
  [[nodiscard]] bool is_running(int slot) const;

  // Steps wait until their results are needed. Then all of them run on one pack of slots after
  // another, so that a pack stays in the cache from step to step.
  void run_queued();
  void run_on(int first, int end, const TransferStep& step) const;
  void run_on(int first, int end, const ExactStep& step) const;
  void run_on(int first, int end, const SolverStep& step) const;

  [[nodiscard]] const SolverLanes& lanes(const Plan& plan) const {
    return plan.single ? set_.single : set_.double_precision;
  }

  const InstructionSet& set_;
  Batch batch_{};
  std::vector<std::variant<TransferStep, ExactStep, SolverStep>> queued_;
  std::vector<bool> is_spared_;  // by pack
  Pages records_, states_, workspace_;
  std::vector<double> outputs_;
  LaneUse lane_use_;
};

}  // namespace movant::kernels
