// What a warp holds, and the execution of its next instruction. Nothing here knows of time.
#pragma once

#include "tests/gpu_model/address_spaces.hpp"
#include "tests/gpu_model/paths.hpp"

namespace gpu_model {

// Where an instruction's lanes went in memory, for its timing.
struct Access {
  Mask lanes = 0;                // none if it made no access
  Space space = Space::kGlobal;  // of the last lane
  bool writes = false;
  int bytes = 0;
  Lanes<Wide> addresses{};  // within the space
};

struct Warp {
  static constexpr int kWidestOperand = 4;

  Warp(unsigned block_index, unsigned first, Mask lanes, std::span<char> shared_memory,
       int stack_bytes);

  // Executes the running path's next instruction, and returns the lanes that passed its guard.
  Mask execute(const Instruction& instruction, AddressSpaces& spaces, Access& access);

  alignas(
      64) std::array<Words, kFirstUniformRegister + kUniformRegisters + kWidestOperand> registers{};
  std::array<Mask, kPredicates> predicates{};
  Paths paths;
  unsigned block;
  unsigned first_thread;  // within the block
  std::span<char> shared;
  std::vector<char> stacks;  // one lane's after another's
};

}  // namespace gpu_model
