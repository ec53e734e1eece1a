#include "kernels/cpu/cpu_engine.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <new>

#include "kernels/cpu/subnormal_mode.hpp"

namespace movant::kernels {
namespace {

Subnormals solver_subnormals(const Plan& plan) {
  return plan.single ? Subnormals::kFlushed : Subnormals::kKept;
}

Tiling pack_tiling(int width) { return {std::countr_zero(static_cast<unsigned>(width)), false}; }

struct WideSet {
  const char* name;
  bool runs_here;
  const InstructionSet* code;  // null if this build lacks it
};

// Fastest first. The compiler's test, unlike xsimd 8's, also asks whether the system saves the wide
// registers.
std::vector<WideSet> wide_sets() {
  std::vector<WideSet> sets;
#if defined(__x86_64__)
  sets = {
      {"avx512", __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"), nullptr},
      {"avx2", __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"), nullptr}};
#endif
#if defined(MOVANT_WITH_AVX512)
  sets[0].code = &kAvx512Set;
#endif
#if defined(MOVANT_WITH_AVX2)
  sets[1].code = &kAvx2Set;
#endif
  return sets;
}

}  // namespace

std::vector<const InstructionSet*> usable_instruction_sets() {
  std::vector<const InstructionSet*> sets;
  for (const WideSet& set : wide_sets()) {
    if (set.runs_here && set.code != nullptr) sets.push_back(set.code);
  }
  sets.push_back(&kBaselineSet);
  return sets;
}

const char* faster_set_not_built() {
  for (const WideSet& set : wide_sets()) {
    if (set.runs_here) return set.code == nullptr ? set.name : nullptr;
  }
  return nullptr;
}

// Lanes idle while a batch's last realizations finish, so a batch is many packs long, within a
// memory budget.
BatchLimits CpuEngine::batch_limits() const {
  return {std::size_t{16} << 20U, 128 * set_.single.width, false, set_.single.width};
}

void CpuEngine::open(const Plan& plan, int count, std::span<const double> conditions,
                     std::span<const double> given) {
  const std::size_t widest = set_.single.width;
  const std::size_t slots = (count + widest - 1) / widest * widest;
  queued_.clear();
  is_spared_.assign(slots / widest, false);
  batch_.plan = plan;
  batch_.count = count;
  batch_.segments = static_cast<int>(conditions.size()) / plan.record.conditions_size;
  batch_.record_tiling = pack_tiling(set_.double_precision.width);
  batch_.state_tiling = pack_tiling(lanes(plan).width);
  batch_.conditions = conditions.data();
  batch_.given = given.data();
  try {
    batch_.records = static_cast<double*>(records_.reserve(slots * plan.record_bytes()));
    batch_.states = states_.reserve(slots * plan.state_bytes());
    batch_.workspaces = workspace_.reserve(widest * plan.workspace_bytes());
    outputs_.resize(static_cast<std::size_t>(count) * plan.output_size);
  } catch (const std::bad_alloc&) {
    throw OutOfMemory("the host is out of memory");
  }
  batch_.outputs = outputs_.data();
  // The lanes past the last slot compute too, and must not find an earlier batch's stale marks.
  if constexpr (kChecked) std::memset(batch_.states, 0, slots * plan.state_bytes());
}

void CpuEngine::run(const TransferStep& step) { queued_.emplace_back(step); }
void CpuEngine::run(const ExactStep& step) { queued_.emplace_back(step); }
void CpuEngine::run(const SolverStep& step) { queued_.emplace_back(step); }

void CpuEngine::converge(const IterationSettings& settings) {
  advance(settings, std::numeric_limits<int>::max());
}

bool CpuEngine::iterate(const IterationSettings& settings) { return advance(settings, 1); }

bool CpuEngine::advance(const IterationSettings& settings, int budget) {
  run_queued();
  const SubnormalMode mode(solver_subnormals(batch_.plan));
  const bool running = lanes(batch_.plan).advance(batch_, settings, budget, lane_use_, stop());
  stop().honour();
  return running;
}

bool CpuEngine::is_running(int slot) const {
  return batch_.plan.single ? batch_.running<float>(slot) : batch_.running<double>(slot);
}

bool CpuEngine::any_running() {
  run_queued();
  for (int slot = 0; slot < batch_.count; ++slot) {
    if (is_running(slot)) return true;
  }
  return false;
}

void CpuEngine::spare_finished(bool spare) {
  run_queued();
  is_spared_.assign(is_spared_.size(), spare);
  for (int slot = 0; spare && slot < batch_.count; ++slot) {
    if (is_running(slot)) is_spared_[slot / set_.single.width] = false;
  }
}

std::span<const double> CpuEngine::results() {
  run_queued();
  return outputs_;
}

void CpuEngine::run_queued() {
  const SubnormalMode mode(Subnormals::kKept);
  for (int first = 0; first < batch_.count; first += set_.single.width) {
    if (is_spared_[first / set_.single.width]) continue;
    const int end = std::min(first + set_.single.width, batch_.count);
    for (const auto& queued : queued_) {
      std::visit([&](const auto& step) { run_on(first, end, step); }, queued);
      stop().honour();
    }
  }
  queued_.clear();
}

void CpuEngine::run_on(int first, int end, const TransferStep& step) const {
  std::visit(
      [&](const auto& transfer) {
        for (int slot = first; slot < end; ++slot) transfer(batch_, slot);
      },
      step);
}

void CpuEngine::run_on(int first, int end, const ExactStep& step) const {
  set_.run_exact(batch_, first, end, step);
}

void CpuEngine::run_on(int first, int end, const SolverStep& step) const {
  const SubnormalMode mode(solver_subnormals(batch_.plan));
  lanes(batch_.plan).run(batch_, first, end, step, stop());
}

}  // namespace movant::kernels
