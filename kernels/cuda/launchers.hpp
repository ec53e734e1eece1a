// The launches, as plain C++ sees them. Each only queues work on the wave's stream.
#pragma once

#include "kernels/cuda/pipeline.hpp"
#include "kernels/cuda/runtime.hpp"
#include "kernels/cuda/team_sizes.hpp"

namespace movant::cuda {

// A kernel is compiled to run this many threads on a multiprocessor, with 168 registers each.
inline constexpr int kResidentThreads = 384;
// The teams' kernel runs at most this many, with 255.
inline constexpr int kResidentTeamThreads = 256;
inline constexpr int kMostTeamBlockWarps = 4;

// The threads of one launch.
struct Wave {
  cudaStream_t stream;
  int first;
  int end;

  [[nodiscard]] int size() const { return end - first; }
};

// A thread for each slot. The first two are for the steps that a pipeline does not take.
void launch_step(const Wave& wave, const kernels::Batch& batch, const kernels::TransferStep& step);
void launch_step(const Wave& wave, const kernels::Batch& batch, const kernels::ExactStep& step);
template <class Steps>  // Opening or Closing
void launch_steps(const Wave& wave, const kernels::Batch& batch, const Pipeline& pipeline);

template <class Real>
struct SolverSteps {
  // A thread or a crew for each slot, which runs the step's parts from `first_part` up to
  // `end_part`.
  static void launch_step(const Wave& wave, const kernels::Batch& batch,
                          const kernels::SolverStep& step, int first_part, int end_part);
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

// The slots that teams work through. The first `fresh` places hold the slots of those numbers,
// whose pipeline has not started. Later places are in `list`, and a slot that is cut short is put
// back there.
struct TeamQueue {
  struct Counts {
    int taken;  // places, from `first` on; it may pass the end
    int put_back;
  };

  int* list;  // a ring
  int capacity;
  int fresh;
  int first, end;              // the places of this launch
  int passes;                  // after so many, a warp takes no more tiles and cuts its slots short
  int tile_passes = 0;         // what a tile's records count as
  bool one_iteration = false;  // of each slot, which is not put back
  int tile = 0;                // places that a warp takes at a time; a power of two
  Counts* counts = nullptr;

  [[nodiscard]] MOVANT_INLINE int& listed(int place) const {
    return list[(place - fresh) % capacity];
  }
  [[nodiscard]] MOVANT_INLINE int slot_at(int place) const {
    return place < fresh ? place : listed(place);
  }
};

struct TeamGrid {
  TeamSize size;
  int warps;
  int block_warps;
  int most_block_bytes;  // of shared memory, on this device
};

void launch_teams(cudaStream_t stream, const kernels::Batch& batch, const Pipeline& pipeline,
                  const TeamGrid& grid, const TeamQueue& queue);

// Lists the slots that are still running, and returns how many there are. Waits for the stream.
int list_running(const Stream& stream, const kernels::Batch& batch, int* live, Buffer& scratch);

// The CUDA status of loading this build's kernels on the current device.
cudaError_t probe_kernels();

}  // namespace movant::cuda
