// A PTX function, decoded for the interpreter.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace ptx {

// Something that the interpreter does not know, or that a kernel must not do.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr int kLanes = 32;

using Mask = std::uint32_t;  // a bit for each lane
inline constexpr Mask kAllLanes = ~Mask{0};
// One register of every lane. An instruction reads only the low bits that its type has.
using Register = std::array<std::uint64_t, kLanes>;

template <class Action>
void for_each_lane(Mask lanes, const Action& action) {
  for (; lanes != 0; lanes &= lanes - 1) action(std::countr_zero(lanes));
}

template <class Condition>
Mask lanes_where(Mask lanes, const Condition& holds) {
  Mask found = 0;
  for_each_lane(lanes, [&](int lane) { found |= static_cast<Mask>(holds(lane)) << lane; });
  return found;
}

// The generic address of a block's shared memory. The host has no memory there.
inline constexpr std::uint64_t kSharedWindow = std::uint64_t{1} << 60U;

// For the last three, lanes meet. Their last operand is the mask of those lanes.
enum class Kind {
  kCompute,
  kLoad,
  kStore,
  kAtomicAdd,
  kBranch,
  kCall,
  kCollective,
  kWarpBarrier,
  kBlockBarrier
};
enum class Space { kGeneric, kGlobal, kLocal, kParameter, kShared };

struct Instruction;
using Compute = void (*)(const Instruction&, Register* registers, Mask lanes);

struct Instruction {
  Kind kind = Kind::kCompute;
  Compute compute = nullptr;
  bool takes_slot = true;  // moves, sign changes and parameters vanish into the machine code

  // Registers. Constants and the addresses of variables have theirs too.
  int guard = -1;
  bool guard_negated = false;
  std::vector<int> results;
  std::vector<int> operands;

  // Of a load or store, which moves one element for each result or operand.
  Space space = Space::kGeneric;
  int address = -1;
  std::int64_t offset = 0;
  int element_bytes = 0;
  bool is_signed = false;
  bool synchronizing = false;  // how Thrust's blocks signal each other, and so no race

  // Of a branch or call.
  std::string label;
  int target = -1;
  int rejoin = -1;  // where the lanes that part here meet again

  std::string text;
};

struct Variable {
  int address;  // the register that holds it
  Space space;  // a function's parameters are local; only a kernel's are kParameter
  int offset;
  int bytes;
};

enum class Special {
  kThread,
  kBlockSize,
  kBlock,
  kGridSize,
  kLane,
  kLanesBelowThis,
  kLanesFromThis,
  kDynamicShared
};

struct Function {
  std::vector<Instruction> code;
  int registers = 0;
  std::vector<std::pair<int, std::uint64_t>> constants;
  std::vector<std::pair<int, Special>> specials;
  std::vector<Variable> variables;  // the parameters come first, and then any result
  int parameters = 0;
  int parameter_bytes = 0;
  int local_bytes = 0;
  int shared_bytes = 0;
};

}  // namespace ptx
