// The launchers of the solver's steps, and of the fused route. Several .cu files instantiate them,
// so that they compile side by side.
#pragma once

#include "kernels/cuda/crew_steps.hpp"
#include "kernels/steps/iteration.hpp"

namespace movant::cuda {

// A thread for each slot.
template <class Real, class Known, class Step>
struct StepBody {
  kernels::Batch batch;
  Step step;
  int first_part, end_part, parts;

  __device__ __forceinline__ void operator()(int slot) const {
    if (first_part == 0) resume<Real>(batch, slot, slot);
    for (int part = first_part; part < end_part; ++part)
      step(station_of<Real, Known>(batch, slot), batch.plan.seed, part);
    if (end_part == parts) suspend<Real>(batch, slot, slot);
  }
};

// The convergence loop, where teams cannot run it. Each thread has a queue of live slots, and takes
// the next as soon as one finishes. It copies that into its own workspace, so a warp's loads
// coalesce however scattered its slots are.
template <class Real>
struct FusedBody {
  kernels::Batch batch;
  kernels::IterationSettings settings;
  Queues queues;

  __device__ __forceinline__ void operator()(int index) const {
    const auto station = station_of<Real>(batch, index);
    kernels::Iteration<Real, kernels::AnySizes> iteration(station, settings, batch.plan.seed);
    int place = index;
    int wanted = 0;  // iterations, of the slot at `place`
    for (int passes = queues.passes; passes > 0 && place < queues.count; --passes) {
      if (wanted == 0) {
        resume<Real>(batch, queues.live[place], index);
        wanted = queues.iterations;
      }
      iteration.pass();
      if (iteration.at(kernels::kBetweenIterations)) wanted = station.running() ? wanted - 1 : 0;
      if (wanted == 0 || passes == 1) suspend<Real>(batch, queues.live[place], index);
      if (wanted == 0) place += queues.threads;
    }
  }
};

// Compile-time sizes are built for single precision only: double is slow on a GPU either way.
template <class Real, bool Worthwhile, class Launch>
void with_sizes(const kernels::Batch& batch, const Launch& action) {
  if constexpr (Worthwhile && kernels::kIsSingle<Real>) {
    if (kernels::DefaultSizes::describe(batch.plan.layout.shape)) {
      action(kernels::DefaultSizes{});
      return;
    }
  }
  action(kernels::AnySizes{});
}

template <class Real>
void SolverSteps<Real>::launch_step(const Wave& wave, const kernels::Batch& batch,
                                    const kernels::SolverStep& step, int first_part, int end_part) {
  std::visit(
      [&](const auto& kernel) {
        using Step = std::decay_t<decltype(kernel)>;
        constexpr bool kLong = CrewStep<Step> || std::is_same_v<Step, kernels::ChooseUsers>;
        with_sizes<Real, kLong>(batch, [&](auto known) {
          using Known = decltype(known);
          if constexpr (CrewStep<Step>) {
            launch_crews<Real, Known>(wave, batch, kernel, first_part, end_part);
          } else {
            const int all = kernel.parts(batch.plan.layout.shape);
            launch(wave, StepBody<Real, Known, Step>{batch, kernel, first_part, end_part, all});
          }
        });
      },
      step);
}

template <class Real>
void FusedRoute<Real>::launch_iterations(cudaStream_t stream, const kernels::Batch& batch,
                                         const kernels::IterationSettings& settings,
                                         const Queues& queues) {
  launch({stream, 0, queues.threads}, FusedBody<Real>{batch, settings, queues});
}

}  // namespace movant::cuda
