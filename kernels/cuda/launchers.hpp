// The launches, as plain C++ sees them. Each only queues work on the wave's stream.
#pragma once

#include "kernels/cuda/runtime.hpp"
#include "kernels/steps/engine.hpp"

namespace movant::cuda {

// Every kernel is compiled to run at least this many threads on a multiprocessor.
inline constexpr int kResidentThreads = 384;

// The threads of one launch.
struct Wave {
  cudaStream_t stream;
  int first;
  int end;

  [[nodiscard]] int size() const { return end - first; }
};

// A thread for each slot.
void launch_step(const Wave& wave, const kernels::Batch& batch, const kernels::TransferStep& step);
void launch_step(const Wave& wave, const kernels::Batch& batch, const kernels::ExactStep& step);

template <class Real>
struct SolverSteps {
  // A thread for each slot, with `parts` of the step in each launch.
  static void launch_step(const Wave& wave, const kernels::Batch& batch,
                          const kernels::SolverStep& step, int parts);
};

template <class Real>
struct FusedRoute {
  // A thread for each entry of `live`, for up to `iterations`.
  static void launch_iterations(const Wave& wave, const kernels::Batch& batch, const int* live,
                                const kernels::IterationSettings& settings, int iterations);
};

// Lists the slots that are still running, and returns how many there are. Waits for the stream.
int list_running(const Stream& stream, const kernels::Batch& batch, int* live, Buffer& scratch);

// The CUDA status of loading this build's kernels on the current device.
cudaError_t probe_kernels();

}  // namespace movant::cuda
