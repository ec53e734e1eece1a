// The launches, as plain C++ sees them. Each only queues work on the wave's stream.
#pragma once

#include "kernels/cuda/runtime.hpp"
#include "kernels/steps/engine.hpp"

namespace movant::cuda {

// A kernel is compiled to run this many threads on a multiprocessor, with 168 registers each.
inline constexpr int kResidentThreads = 384;
// Or this many, with 255.
inline constexpr int kResidentWideThreads = 256;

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

// Thread i works through live[i], live[i + threads] and so on.
struct Queues {
  const int* live;
  int count;
  int threads;
  int passes;      // of a thread, at most
  int iterations;  // of a slot, at most
};

template <class Real>
struct FusedRoute {
  static void launch_iterations(cudaStream_t stream, const kernels::Batch& batch,
                                const kernels::IterationSettings& settings, const Queues& queues);
};

// Lists the slots that are still running, and returns how many there are. Waits for the stream.
int list_running(const Stream& stream, const kernels::Batch& batch, int* live, Buffer& scratch);

// The CUDA status of loading this build's kernels on the current device.
cudaError_t probe_kernels();

}  // namespace movant::cuda
