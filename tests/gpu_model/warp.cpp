#include "tests/gpu_model/warp.hpp"

#include <cfenv>

#include "tests/gpu_model/step.hpp"

namespace gpu_model {
namespace {

class ScopedRounding {
 public:
  explicit ScopedRounding(int mode) { std::fesetround(mode); }
  ScopedRounding(const ScopedRounding&) = delete;
  ScopedRounding& operator=(const ScopedRounding&) = delete;
  ~ScopedRounding() { std::fesetround(FE_TONEAREST); }
};

}  // namespace

Warp::Warp(unsigned block_index, unsigned first, Mask lanes, std::span<char> shared_memory,
           int stack_bytes)
    : paths(lanes),
      block(block_index),
      first_thread(first),
      shared(shared_memory),
      stacks(std::size_t{kLanes} * stack_bytes) {
  predicates[kTruePredicate] = kAllLanes;
}

Mask Warp::execute(const Instruction& instruction, AddressSpaces& spaces, Access& access) {
  const Mask guard = predicates[instruction.guard];
  const Mask lanes = paths.lanes() & (instruction.guard_inverted ? ~guard : guard);
  paths.advance();
  access.lanes = 0;
  if (lanes == 0) return 0;
  if (instruction.execute == nullptr) throw Fault("an unknown instruction");
  Step step(instruction, *this, spaces, access, lanes);
  if (instruction.rounding) {
    const ScopedRounding rounding(*instruction.rounding);
    instruction.execute(step);
  } else {
    instruction.execute(step);
  }
  return lanes;
}

}  // namespace gpu_model
