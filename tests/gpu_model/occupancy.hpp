// How many blocks of a launch share a multiprocessor, and how much L1 cache they leave.
#pragma once

#include <algorithm>

#include "tests/gpu_model/address_spaces.hpp"
#include "tests/gpu_model/machine.hpp"

namespace gpu_model {

struct Occupancy {
  int blocks;
  int warps_a_block;
  int l1_bytes;
};

inline Occupancy occupancy_of(const Launch& launch) {
  const auto groups = [](int count, int size) { return (count + size - 1) / size; };
  const int warps = groups(static_cast<int>(launch.block_size), kLanes);
  const int registers = groups(launch.kernel.registers, Machine::kRegisterGranule) *
                        Machine::kRegisterGranule * kLanes;
  const int shared =
      launch.shared_bytes() > 0 ? launch.shared_bytes() + Machine::kReservedSharedBytes : 0;

  int blocks = std::min({Machine::kMostBlocks, Machine::kMostWarps / warps,
                         Machine::kRegistersAScheduler / registers * Machine::kSchedulers / warps});
  if (shared > 0) blocks = std::min(blocks, std::ranges::max(Machine::kCarveOuts) / shared);
  if (blocks == 0) throw Fault("a block needs more registers or shared memory than there is");
  const int carved = *std::ranges::lower_bound(Machine::kCarveOuts, blocks * shared);
  return {blocks, warps, Machine::kL1Bytes - carved};
}

}  // namespace gpu_model
