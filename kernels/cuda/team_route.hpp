// The host's side of the teams: how many run, and the queue that they share from launch to launch.
#pragma once

#include "kernels/cuda/launchers.hpp"

namespace movant::cuda {

class TeamRoute {
 public:
  TeamRoute(const Stream& stream, int device);

  // Runs the whole pipeline, which must have its Converge, on every slot.
  void solve(const kernels::Batch& batch, const Pipeline& pipeline, const TeamSize& size,
             kernels::StopRequest stop);

  // One iteration for each of the listed slots.
  void iterate(const kernels::Batch& batch, const kernels::IterationSettings& settings,
               const TeamSize& size, int* slots, int count);

  void release_memory() { list_.release(); }

 private:
  // It sets the queue's tiles and counts.
  void launch(const kernels::Batch& batch, const Pipeline& pipeline, const TeamSize& size,
              TeamQueue& queue);
  [[nodiscard]] TeamGrid full_grid(const TeamSize& size) const;

  const Stream& stream_;
  int multiprocessors_;
  int kilohertz_;
  int shared_bytes_;  // of a multiprocessor
  int most_block_bytes_;
  int reserved_bytes_;  // for each block
  Buffer list_, counts_;
  Buffer counts_on_host_{Memory::kPinned};
};

}  // namespace movant::cuda
