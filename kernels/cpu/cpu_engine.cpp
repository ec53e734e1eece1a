#include "kernels/cpu/cpu_engine.hpp"

#include <algorithm>
#include <bit>
#include <new>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace movant::kernels {
namespace {

// Muted users' terms decay towards zero, and subnormal numbers are slow. The mode is put back
// because the thread may be the caller's.
class FlushSubnormals {
 public:
  FlushSubnormals() : saved_(mode()) { set_mode(saved_ | kFlushBits); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals() { set_mode(saved_); }

 private:
#if defined(__x86_64__)
  using Mode = unsigned;
  static constexpr Mode kFlushBits = 0x8040;
  static Mode mode() { return _mm_getcsr(); }
  static void set_mode(Mode bits) { _mm_setcsr(bits); }
#else
  using Mode = std::uint64_t;
  static constexpr Mode kFlushBits = Mode{1} << 24U;
  static Mode mode() {
    Mode bits = 0;
    asm volatile("mrs %0, fpcr" : "=r"(bits));
    return bits;
  }
  static void set_mode(Mode bits) { asm volatile("msr fpcr, %0" : : "r"(bits)); }
#endif
  Mode saved_;
};

Tiling pack_tiling(int width) { return {std::countr_zero(static_cast<unsigned>(width)), false}; }

template <class Line>
void* reserve(std::vector<Line>& buffer, std::size_t bytes) {
  const std::size_t lines = bytes / sizeof(Line) + 1;
  if (buffer.size() < lines) {
    buffer = std::vector<Line>();
    buffer.resize(lines);
  }
  return buffer.data();
}

}  // namespace

std::vector<const InstructionSet*> usable_instruction_sets() {
  std::vector<const InstructionSet*> sets;
#if defined(__x86_64__)
  // The compiler's test, unlike xsimd 8's, also asks whether the system saves the wide registers.
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    sets.push_back(&kAvx512Set);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) sets.push_back(&kAvx2Set);
#endif
  sets.push_back(&kBaselineSet);
  return sets;
}

// Lanes idle while a batch's last realizations finish, so a batch is many packs long, within a
// memory budget.
Appetite CpuEngine::appetite() const {
  return {std::size_t{16} << 20U, 128 * set_.single.width, false};
}

void CpuEngine::open(const Plan& plan, int count, std::span<const double> conditions,
                     std::span<const double> given) {
  const std::size_t widest = set_.single.width;
  const std::size_t slots = (count + widest - 1) / widest * widest;
  batch_.plan = plan;
  batch_.count = count;
  batch_.segments = static_cast<int>(conditions.size()) / plan.record.conditions_size;
  batch_.record_tiling = pack_tiling(set_.twice.width);
  batch_.state_tiling = pack_tiling(lanes(plan).width);
  batch_.conditions = conditions.data();
  batch_.given = given.data();
  try {
    batch_.records = static_cast<double*>(reserve(records_, slots * plan.record_bytes()));
    batch_.states = reserve(states_, slots * plan.state_bytes());
    batch_.workspaces = reserve(workspace_, widest * plan.workspace_bytes());
    outputs_.resize(static_cast<std::size_t>(count) * plan.output_size);
  } catch (const std::bad_alloc&) {
    throw OutOfMemory("the host is out of memory");
  }
  batch_.outputs = outputs_.data();
}

void CpuEngine::run(const TransferStep& step) {
  const FlushSubnormals flush;
  std::visit(
      [&](const auto& transfer) {
        for (int slot = 0; slot < batch_.count; ++slot) {
          if (batch_.plan.single) {
            transfer.template run<float>(batch_, slot);
          } else {
            transfer.template run<double>(batch_, slot);
          }
        }
      },
      step);
}

void CpuEngine::run(const ExactStep& step) {
  const FlushSubnormals flush;
  set_.run_exact(batch_, step);
}

void CpuEngine::run(const SolverStep& step) {
  const FlushSubnormals flush;
  lanes(batch_.plan).run(batch_, step);
}

bool CpuEngine::advance(const IterationSettings& settings, int budget) {
  const FlushSubnormals flush;
  return lanes(batch_.plan).advance(batch_, settings, budget, lane_use_);
}

std::span<const double> CpuEngine::results() { return outputs_; }

}  // namespace movant::kernels
