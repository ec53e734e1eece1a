// A cycle model of one sm_89 multiprocessor, with its share of a card's L2 cache and memory. It
// executes the machine code, and times it by ptxas's stall counts and scoreboards.
#pragma once

#include "tests/gpu_model/memory_timing.hpp"

namespace gpu_model {

class Multiprocessor {
 public:
  explicit Multiprocessor(const Card& card) : memory_(card) {}

  // Runs every block of the launch here, and adds to the kernel's profile. Throws a Fault that
  // names the instruction, if one is unknown, or if its access is misaligned or out of bounds.
  Statistics run(const Launch& launch, Profile& profile);

 private:
  MemoryTiming memory_;
  Cycle now_ = 0;
};

}  // namespace gpu_model
