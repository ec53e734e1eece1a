// The CPU's launchers: one realization a SIMD lane. This file is compiled once for each instruction
// set, so everything that it instantiates must depend on `Arch` or be inlined; the linker would
// otherwise be free to give a baseline CPU the AVX copy of a function.
#include "kernels/cpu/lanes.hpp"

#include "kernels/cpu/pack.hpp"
#include "kernels/iteration.hpp"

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

// Compile-time sizes are worth their build time only where speed is expected.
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
      kernel(Record<Real>{&plan.layout, &plan.record,
                          tile_of<Real>(batch.records, slot, plan.record.size),
                          static_cast<Real*>(batch.workspaces), plan.seed});
    }
  });
}

template <class Real, class Known>
void run_tiles(const Batch& batch, int first, int end, const SolverStep& step) {
  const Layout& layout = batch.plan.layout;
  auto* workspace = static_cast<Real*>(batch.workspaces);
  const auto station = Station<Real, Known>::over(layout, workspace);
  visit_step(step, [&](const auto& kernel) {
    const int parts = kernel.parts(layout.shape);
    for (int slot = first; slot < end; slot += Lane<Real>::kWidth) {
      Real* state = tile_of<Real>(batch.states, slot, layout.state_size());
      for (int i = 0; i < layout.state_size(); ++i) workspace[i] = state[i];
      for (int part = 0; part < parts; ++part) kernel(station, batch.plan.seed, part);
      for (int i = layout.problem.size; i < layout.state_size(); ++i) state[i] = workspace[i];
    }
  });
}

// Iterates a pack of realizations, and refills each lane as its realization finishes.
template <class Real, class Known>
bool advance_with_refill(const Batch& batch, const IterationSettings& settings, int budget,
                         LaneUse& use) {
  using Scalar = ScalarOf<Real>;
  constexpr int kWidth = Lane<Real>::kWidth;
  constexpr int kIdle = -1;
  const auto station =
      Station<Real, Known>::over(batch.plan.layout, static_cast<Real*>(batch.workspaces));
  const auto lane_strand = [&](int lane) {
    return Strand<Scalar>{static_cast<Scalar*>(batch.workspaces) + lane, 2 * kWidth, kWidth};
  };
  Iteration<Real, Known> iteration(station, settings, batch.plan.seed);
  int slots[kWidth];
  int budgets[kWidth] = {};
  for (int& slot : slots) slot = kIdle;
  int next = 0;
  bool unfinished = false;
  while (true) {
    int busy = 0;
    for (int lane = 0; lane < kWidth; ++lane) {
      Scalar& status = lane_of(station.progress(kStatus), lane);
      Scalar& stage = lane_of(station.progress(kStage), lane);
      if (slots[lane] != kIdle && stage == Scalar(kBetweenIterations) &&
          (status != Scalar(kRunning) || --budgets[lane] == 0)) {
        unfinished = unfinished || status == Scalar(kRunning);
        batch.suspend(slots[lane], lane_strand(lane));
        slots[lane] = kIdle;
      }
      for (; slots[lane] == kIdle && next < batch.count; ++next) {
        if (!batch.running<Scalar>(next)) continue;
        batch.resume(next, lane_strand(lane));
        slots[lane] = next;
        budgets[lane] = budget;
      }
      if (slots[lane] == kIdle) {
        status = Scalar(kConverged);  // an idle lane must not prolong any loop
        stage = Scalar(kBetweenIterations);
      } else {
        ++busy;
      }
    }
    if (busy == 0) break;
    iteration.pass();
  }
  use.occupied += iteration.use.occupied;
  use.useful += iteration.use.useful;
  use.executed += iteration.use.executed;
  return unfinished;
}

template <class Real>
void run_solver(const Batch& batch, int first, int end, const SolverStep& step) {
  if constexpr (kSpecialize) {
    if (DefaultSizes::describe(batch.plan.layout.shape))
      return run_tiles<Real, DefaultSizes>(batch, first, end, step);
  }
  run_tiles<Real, AnySizes>(batch, first, end, step);
}

template <class Real>
bool advance(const Batch& batch, const IterationSettings& settings, int budget, LaneUse& use) {
  if constexpr (kSpecialize) {
    if (DefaultSizes::describe(batch.plan.layout.shape) &&
        settings.beamforming == Beamforming::kFractional) {
      return advance_with_refill<Real, DefaultSizes>(batch, settings, budget, use);
    }
  }
  return advance_with_refill<Real, AnySizes>(batch, settings, budget, use);
}

template <class Real>
constexpr SolverLanes kLanes{Lane<Real>::kWidth, run_solver<Real>, advance<Real>};

constexpr InstructionSet named(const char* name) {
  return {name, kLanes<Pack<float, Arch>>, kLanes<Pack<double, Arch>>, run_exact};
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
