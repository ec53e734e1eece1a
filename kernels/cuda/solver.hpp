// The launchers of the solver's steps, and of the fused route. Several .cu files instantiate them,
// so that they compile side by side.
#pragma once

#include <algorithm>

#include "kernels/cuda/launch.hpp"
#include "kernels/steps/iteration.hpp"

namespace movant::cuda {

template <class Real, class Known, class Step>
struct StepBody {
  kernels::Batch batch;
  Step step;
  int first_part, end_part, parts;

  __device__ void operator()(int slot) const {
    if (first_part == 0) batch.resume(slot, workspace_of<Real>(batch, slot));
    for (int part = first_part; part < end_part; ++part)
      step(station_of<Real, Known>(batch, slot), batch.plan.seed, part);
    if (end_part == parts) batch.suspend(slot, workspace_of<Real>(batch, slot));
  }
};

// The whole convergence loop. Live slots are gathered into neighbouring workspaces, so that a
// warp's loads coalesce however scattered its slots are.
template <class Real, class Known>
struct FusedBody {
  kernels::Batch batch;
  kernels::IterationSettings settings;
  const int* live;
  int iterations;

  __device__ void operator()(int index) const {
    const auto station = station_of<Real, Known>(batch, index);
    batch.resume(live[index], workspace_of<Real>(batch, index));
    kernels::Iteration<Real, Known> iteration(station, settings, batch.plan.seed);
    for (int done = 0; done < iterations && station.running();
         done += iteration.at(kernels::kBetweenIterations) ? 1 : 0)
      iteration.pass();
    batch.suspend(live[index], workspace_of<Real>(batch, index));
  }
};

// Compile-time sizes are built for single precision only: double is slow on a GPU either way.
template <class Real, bool Worthwhile = true, class Launch>
void with_sizes(const kernels::Batch& batch, const Launch& action) {
  if constexpr (Worthwhile && kernels::kIsSingle<Real>) {
    if (kernels::DefaultArrays::describe(batch.plan.layout.shape)) {
      action(kernels::DefaultArrays{});
      return;
    }
  }
  action(kernels::AnySizes{});
}

template <class Real>
void SolverSteps<Real>::launch_step(const Wave& wave, const kernels::Batch& batch,
                                    const kernels::SolverStep& step, int parts) {
  std::visit(
      [&](const auto& kernel) {
        const int all = kernel.parts(batch.plan.layout.shape);
        using Step = std::decay_t<decltype(kernel)>;
        constexpr bool kLong =
            std::is_same_v<Step, kernels::GridSearch> || std::is_same_v<Step, kernels::Polish>;
        with_sizes<Real, kLong>(batch, [&](auto known) {
          using Body = StepBody<Real, decltype(known), Step>;
          for (int first = 0; first < all; first += parts)
            launch(wave, Body{batch, kernel, first, std::min(first + parts, all), all});
        });
      },
      step);
}

template <class Real>
void FusedRoute<Real>::launch_iterations(const Wave& wave, const kernels::Batch& batch,
                                         const int* live,
                                         const kernels::IterationSettings& settings,
                                         int iterations) {
  with_sizes<Real>(batch, [&](auto known) {
    launch(wave, FusedBody<Real, decltype(known)>{batch, settings, live, iterations});
  });
}

}  // namespace movant::cuda
