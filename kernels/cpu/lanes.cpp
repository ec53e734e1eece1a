// The CPU's launchers: one realization a SIMD lane. This file is compiled once for each instruction
// set, so everything that it instantiates must depend on `Arch` or be inlined; the linker would
// otherwise be free to give a baseline CPU the AVX copy of a function.
#include "kernels/cpu/lanes.hpp"

#include <utility>

#include "kernels/cpu/pack.hpp"
#include "kernels/cpu/refill.hpp"

namespace movant::kernels {
namespace {

#if defined(MOVANT_SET_AVX512)
using Arch = xsimd::avx512f;
#elif defined(MOVANT_SET_AVX2)
using Arch = xsimd::fma3<xsimd::avx2>;
#elif defined(__aarch64__)
using Arch = xsimd::neon64;
#else
using Arch = xsimd::sse2;
#endif

// Compile-time sizes are worth their build time only where speed is expected. In double precision
// only the iterations have them.
#if defined(MOVANT_SET_AVX512) || defined(MOVANT_SET_AVX2) || defined(__aarch64__)
constexpr bool kSpecialize = true;
#else
constexpr bool kSpecialize = false;
#endif

template <class Real>
Real* tile_of(void* buffer, int first_slot, int size) {
  return static_cast<Real*>(buffer) +
         static_cast<std::size_t>(first_slot / Lane<Real>::kWidth) * size;
}

template <class Variant, class Visitor, std::size_t... Index>
MOVANT_INLINE void visit_step(const Variant& step, const Visitor& visitor,
                              std::index_sequence<Index...> /*indices*/) {
  ((step.index() == Index ? visitor(*std::get_if<Index>(&step)) : void()), ...);
}
template <class... Steps, class Visitor>
MOVANT_INLINE void visit_step(const std::variant<Steps...>& step, const Visitor& visitor) {
  visit_step(step, visitor, std::index_sequence_for<Steps...>{});
}

void run_exact(const Batch& batch, int first, int end, const ExactStep& step) {
  using Real = Pack<double, Arch>;
  const Plan& plan = batch.plan;
  visit_step(step, [&](const auto& kernel) {
    for (int slot = first; slot < end; slot += Lane<Real>::kWidth) {
      const Record<Real> record{&plan.layout, &plan.record,
                                tile_of<Real>(batch.records, slot, plan.record.size),
                                static_cast<Real*>(batch.workspaces), plan.seed};
      record.truth().outdate(0, plan.layout.work.size);
      kernel(record, batch.link<Real>(slot));
    }
  });
}

template <class Real, class Known>
void run_tiles(const Batch& batch, int first, int end, const SolverStep& step, StopRequest stop) {
  const Layout& layout = batch.plan.layout;
  auto* work = static_cast<Real*>(batch.workspaces);
  visit_step(step, [&](const auto& kernel) {
    const int parts = kernel.parts(layout.shape);
    for (int slot = first; slot < end; slot += Lane<Real>::kWidth) {
      auto station = Station<Real, Known>::over(
          layout, tile_of<Real>(batch.states, slot, layout.state_size()));
      Real* carried = std::exchange(station.work, work);  // a state has no scratch space
      for (int i = 0; i < layout.work.carried; ++i) work[i] = carried[i];
      station.outdate_scratch();
      for (int part = 0; part < parts && !stop.is_made(); ++part)
        kernel(station, batch.plan.seed, part);
      for (int i = 0; i < layout.work.carried; ++i) carried[i] = work[i];
    }
  });
}

template <class Real>
void run_solver(const Batch& batch, int first, int end, const SolverStep& step, StopRequest stop) {
  if constexpr (kSpecialize && kIsSingle<Real>) {
    if (DefaultSizes::describe(batch.plan.layout.shape))
      return run_tiles<Real, DefaultSizes>(batch, first, end, step, stop);
  }
  run_tiles<Real, AnySizes>(batch, first, end, step, stop);
}

template <class Real>
bool advance(const Batch& batch, const IterationSettings& settings, int budget, LaneUse& use,
             StopRequest stop) {
  if constexpr (kSpecialize) {
    if (DefaultSizes::describe(batch.plan.layout.shape) &&
        settings.beamforming == Beamforming::kFractional) {
      return RefilledPack<Real, DefaultSizes>(batch, budget).advance(settings, use, stop);
    }
  }
  return RefilledPack<Real, AnySizes>(batch, budget).advance(settings, use, stop);
}

template <class Real>
constexpr SolverLanes kLanes{Lane<Real>::kWidth, run_solver<Real>, advance<Real>};

constexpr InstructionSet named(const char* name) {
  constexpr bool kFuses = !std::is_same_v<Arch, xsimd::sse2>;
  return {name, kFuses, kLanes<Pack<float, Arch>>, kLanes<Pack<double, Arch>>, run_exact};
}

}  // namespace

#if defined(MOVANT_SET_AVX512)
constinit const InstructionSet kAvx512Set = named("avx512");
#elif defined(MOVANT_SET_AVX2)
constinit const InstructionSet kAvx2Set = named("avx2");
#elif defined(__aarch64__)
constinit const InstructionSet kBaselineSet = named("neon");
#else
constinit const InstructionSet kBaselineSet = named("sse2");
#endif

}  // namespace movant::kernels
