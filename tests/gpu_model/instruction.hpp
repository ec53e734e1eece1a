// A kernel's sm_89 machine code, decoded for the model.
#pragma once

#include <optional>

#include "tests/gpu_model/lanes.hpp"

namespace gpu_model {

// The uniform registers and predicates follow the ordinary ones. They are the same in every lane.
inline constexpr int kZeroRegister = 255;
inline constexpr int kFirstUniformRegister = 256;
inline constexpr int kUniformRegisters = 64;
inline constexpr int kTruePredicate = 7;
inline constexpr int kFirstUniformPredicate = 8;
inline constexpr int kPredicates = 16;
inline constexpr int kConvergenceBarriers = 16;
inline constexpr int kScoreboards = 6;
inline constexpr int kInstructionBytes = 16;

enum class Special { kZero, kThread, kBlock, kLane, kLanesBelowThis, kAllPredicates };

struct Operand {
  enum class Kind : std::uint8_t {
    kImmediate,
    kRegister,
    kPredicate,
    kConstant,
    kAddress,
    kSpecial,
    kBarrier
  };

  Kind kind = Kind::kImmediate;
  bool negated = false;
  bool absolute = false;
  bool inverted = false;
  std::uint8_t shift = 0;  // down to a register's upper half or bytes

  // Of an address or a constant: index × scale + uniform + value.
  std::uint8_t bank = 0;
  std::uint8_t scale = 1;
  bool narrow = false;  // the index is one register, even in a 64-bit address
  std::uint16_t uniform = kZeroRegister;

  std::uint16_t index = kZeroRegister;  // of a register, predicate, Special or barrier
  std::int64_t value = 0;
};

// Where an instruction executes, which decides its timing.
enum class Unit : std::uint8_t {
  kSingle,
  kDouble,
  kSpecial,   // reciprocals, roots and conversions
  kAlu,       // integers, comparisons, selections and moves
  kMultiply,  // IMAD, which ptxas also uses for moves
  kUniform,
  kLoad,  // global or generic, as is the next
  kStore,
  kShared,
  kLocal,
  kShuffle,
  kControl,
  kOther,
};
inline constexpr std::array kUnitNames{"fp32",    "fp64",    "special", "alu",    "imad",
                                       "uniform", "load",    "store",   "shared", "local",
                                       "shuffle", "control", "other"};

// The modifiers of a mnemonic that are not values.
enum Flag : std::uint32_t {
  kFlushes = 1U << 0U,
  kSaturates = 1U << 1U,
  kKeepsNan = 1U << 2U,
  kAddsCarry = 1U << 3U,
  kComparesUpperHalves = 1U << 4U,
  kHighHalf = 1U << 5U,
  kWideResult = 1U << 6U,
  kExtendsSign = 1U << 7U,
  kLeftwards = 1U << 8U,
  kWraps = 1U << 9U,
  kSigned = 1U << 10U,
  kUnsigned = 1U << 11U,
  kWideInteger = 1U << 12U,
  kDoublePrecision = 1U << 13U,
  kOneRegister = 1U << 14U,
  kCombinesByOr = 1U << 15U,
  kCombinesByXor = 1U << 16U,
  kClears = 1U << 17U,
  kCountsFromTop = 1U << 18U,
};

// A comparison is the set of outcomes for which it holds.
enum Outcome : std::uint8_t { kLess = 1, kEqual = 2, kGreater = 4, kUnordered = 8 };

template <class T>
bool satisfies(Word comparison, T a, T b) {
  const Word outcome = a < b ? kLess : a == b ? kEqual : a > b ? kGreater : kUnordered;
  return (comparison & outcome) != 0;
}

// ptxas schedules the code, and leaves these with each instruction. One of unknown latency holds a
// scoreboard, and those that depend on it wait for that.
struct Control {
  static constexpr std::uint8_t kNone = kScoreboards;

  std::uint8_t stall = 1;  // cycles until the warp's next instruction
  std::uint8_t until_written = kNone;
  std::uint8_t until_read = kNone;
  std::uint8_t waits_for = 0;  // a bit for each scoreboard
};

class Step;
using Execute = void (*)(Step&);

struct Instruction {
  Execute execute = nullptr;  // null if it is unknown, which is a Fault only if it is reached
  std::vector<Operand> operands;
  Unit unit = Unit::kOther;
  Control control;
  std::uint8_t guard = kTruePredicate;
  bool guard_inverted = false;
  std::uint8_t results = 1;  // the first operand, and the predicates right after it

  std::uint32_t flags = 0;
  std::uint8_t comparison = 0;
  std::uint8_t bytes = 4;       // of an access, or of an integer that is converted
  std::uint8_t first_bit = 0;   // where P2R puts the predicates
  std::int16_t exponent = 0;    // FMUL scales by this power of two
  std::optional<int> rounding;  // as for fesetround(), unless it is to nearest

  // Any of them.
  [[nodiscard]] bool has(std::uint32_t wanted) const { return (flags & wanted) != 0; }
};

struct Kernel {
  int registers = 0;  // of a thread
  int shared_bytes = 0;
  int stack_bytes = 0;
  std::vector<char> constants;  // bank 2
  std::vector<Instruction> code;
  std::vector<std::string> text;  // of each instruction
};

}  // namespace gpu_model
