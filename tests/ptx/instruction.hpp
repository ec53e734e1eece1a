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
// One register of every lane. An instruction reads only the low bits that its type has.
using Register = std::array<std::uint64_t, kLanes>;

template <class Action>
void for_each_lane(Mask lanes, const Action& action) {
  for (; lanes != 0; lanes &= lanes - 1) action(std::countr_zero(lanes));
}

enum class Kind { kCompute, kLoad, kStore, kBranch, kCall, kBarrier };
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
};

struct Variable {
  int address;  // the register that holds it
  Space space;  // a function's parameters are local; only a kernel's are kParameter
  int offset;
  int bytes;
};

enum class Special { kThread, kBlockSize, kBlock, kGridSize, kLane, kLanesFromThis };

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
