#include "kernels/cuda/team_route.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "kernels/cuda/workload.hpp"

namespace movant::cuda {

TeamRoute::TeamRoute(const Stream& stream, int device)
    : stream_(stream),
      multiprocessors_(device_attribute(cudaDevAttrMultiProcessorCount, device)),
      kilohertz_(device_attribute(cudaDevAttrClockRate, device)),
      shared_bytes_(device_attribute(cudaDevAttrMaxSharedMemoryPerMultiprocessor, device)),
      most_block_bytes_(device_attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin, device)),
      reserved_bytes_(device_attribute(cudaDevAttrReservedSharedMemoryPerBlock, device)) {}

// Small blocks give way to the other stream's as they run dry, but each has shared memory reserved.
TeamGrid TeamRoute::full_grid(const TeamSize& size) const {
  const auto resident = [&](int block_warps) {
    const int bytes = block_warps * size.warp_bytes;
    const int blocks = bytes <= most_block_bytes_ ? shared_bytes_ / (bytes + reserved_bytes_) : 0;
    return std::min(blocks * block_warps, kResidentTeamThreads / kernels::kWarpSize);
  };
  int block_warps = 1;
  for (int larger = 2; larger <= kMostTeamBlockWarps; larger *= 2)
    if (resident(larger) > resident(block_warps)) block_warps = larger;
  return {size, resident(block_warps) * multiprocessors_, block_warps, most_block_bytes_};
}

void TeamRoute::launch(const kernels::Batch& batch, const Pipeline& pipeline, const TeamSize& size,
                       TeamQueue& queue) {
  TeamGrid grid = full_grid(size);
  const int count = queue.end - queue.first;
  // A short queue is spread over all the warps, and a long one fills each warp's threads.
  queue.tile =
      std::clamp(static_cast<int>(std::bit_floor(static_cast<unsigned>(count / grid.warps))),
                 size.teams_in_warp(), kernels::kWarpSize);
  const int block_places = grid.block_warps * queue.tile;
  grid.warps = std::min(grid.warps, (count + block_places - 1) / block_places * grid.block_warps);
  queue.counts = counts_.reserve<TeamQueue::Counts>(1);
  MOVANT_CHECK(cudaMemsetAsync(queue.counts, 0, sizeof *queue.counts, stream_.get()));
  launch_teams(stream_.get(), batch, pipeline, grid, queue);
}

void TeamRoute::solve(const kernels::Batch& batch, const Pipeline& pipeline, const TeamSize& size,
                      kernels::StopRequest stop) {
  const kernels::Shape& shape = batch.plan.layout.shape;
  // A launch reads at most a batch of places, and adds at most as many.
  const int capacity = 2 * batch.count;
  TeamQueue queue{.list = list_.reserve<int>(capacity),
                  .capacity = capacity,
                  .fresh = batch.count,
                  .first = 0,
                  .end = batch.count,
                  .passes = team_passes(shape, size, kilohertz_),
                  .tile_passes = kTeamTilePasses};
  auto* counts = counts_on_host_.reserve<TeamQueue::Counts>(1);
  while (queue.first < queue.end) {
    launch(batch, pipeline, size, queue);
    MOVANT_CHECK(cudaMemcpyAsync(counts, queue.counts, sizeof *counts, cudaMemcpyDeviceToHost,
                                 stream_.get()));
    stream_.synchronize();
    stop.honour();
    queue.first = std::min(queue.first + counts->taken, queue.end);
    queue.end += counts->put_back;
    if (queue.first < queue.fresh + capacity) continue;
    queue.first -= capacity;
    queue.end -= capacity;
  }
}

// An iteration cannot be cut short, so the slots are.
void TeamRoute::iterate(const kernels::Batch& batch, const kernels::IterationSettings& settings,
                        const TeamSize& size, int* slots, int count) {
  Pipeline pipeline;
  pipeline.add(Converge{settings});
  const int most = full_grid(size).warps * size.teams_in_warp() *
                   team_iterations(batch.plan.layout.shape, size, kilohertz_);
  for (int first = 0; first < count; first += most) {
    TeamQueue queue{.list = slots,
                    .capacity = count,
                    .fresh = 0,
                    .first = first,
                    .end = std::min(first + most, count),
                    .passes = std::numeric_limits<int>::max(),
                    .one_iteration = true};
    launch(batch, pipeline, size, queue);
  }
}

}  // namespace movant::cuda
