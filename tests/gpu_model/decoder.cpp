#include "tests/gpu_model/decoder.hpp"

#include <cfenv>
#include <set>

#include "host/util/text.hpp"
#include "tests/gpu_model/operand_parser.hpp"
#include "tests/gpu_model/operations.hpp"

namespace gpu_model {
namespace {

using Modifiers = std::map<std::string_view, int>;

template <class Field>
bool look_up(const Modifiers& modifiers, std::string_view name, Field& field) {
  const auto found = modifiers.find(name);
  if (found != modifiers.end()) field = found->second;
  return found != modifiers.end();
}

// False if it is unknown. A few modifiers are in two tables.
bool apply_modifier(std::string_view name, Instruction& instruction) {
  // clang-format off
  static const Modifiers flags{
      {"FTZ", kFlushes}, {"SAT", kSaturates}, {"NAN", kKeepsNan}, {"F64", kDoublePrecision},
      {"X", kAddsCarry}, {"EX", kComparesUpperHalves}, {"HI", kHighHalf}, {"WIDE", kWideResult},
      {"SX32", kExtendsSign}, {"L", kLeftwards}, {"W", kWraps}, {"SH", kCountsFromTop},
      {"OR", kCombinesByOr}, {"XOR", kCombinesByXor}, {"32", kOneRegister}, {"CLEAR", kClears},
      {"S8", kSigned}, {"S16", kSigned}, {"S32", kSigned}, {"S64", kSigned | kWideInteger},
      {"U8", kUnsigned}, {"U16", kUnsigned}, {"U32", kUnsigned}, {"U64", kUnsigned | kWideInteger}};
  static const Modifiers comparisons{
      {"F", 0}, {"LT", kLess}, {"EQ", kEqual}, {"LE", kLess | kEqual}, {"GT", kGreater},
      {"NE", kLess | kGreater}, {"GE", kGreater | kEqual}, {"NUM", kLess | kEqual | kGreater},
      {"NAN", kUnordered}, {"LTU", kLess | kUnordered}, {"EQU", kEqual | kUnordered},
      {"LEU", kLess | kEqual | kUnordered}, {"GTU", kGreater | kUnordered},
      {"NEU", kLess | kGreater | kUnordered}, {"GEU", kGreater | kEqual | kUnordered},
      {"T", kLess | kEqual | kGreater | kUnordered}};
  static const Modifiers sizes{{"S8", 1}, {"U8", 1}, {"S16", 2}, {"U16", 2}, {"64", 8}, {"128", 16}};
  static const Modifiers first_bits{{"B1", 8}, {"B2", 16}, {"B3", 24}};
  static const Modifiers exponents{{"D8", -3}, {"D4", -2}, {"D2", -1}, {"M2", 1}, {"M4", 2}, {"M8", 3}};
  static const Modifiers roundings{
      {"RM", FE_DOWNWARD}, {"FLOOR", FE_DOWNWARD}, {"RP", FE_UPWARD}, {"CEIL", FE_UPWARD},
      {"RZ", FE_TOWARDZERO}, {"TRUNC", FE_TOWARDZERO}};
  // Defaults, hints for the caches, and other names for a general form.
  static const std::set<std::string_view> without_effect{
      "AND", "E", "F32", "LUT", "NODEC", "NOINC", "NTZ", "R", "REL", "EXCLUSIVE",
      "CONSTANT", "CTA", "EF", "EL", "GPU", "LU", "SM", "STRONG", "SYS", "U",
      "IADD", "MOV", "SHL"};
  // clang-format on
  std::uint32_t flag = 0;
  const bool is_flag = look_up(flags, name, flag);
  instruction.flags |= flag;
  return look_up(comparisons, name, instruction.comparison) ||
         look_up(sizes, name, instruction.bytes) || is_flag ||
         look_up(first_bits, name, instruction.first_bit) ||
         look_up(exponents, name, instruction.exponent) ||
         look_up(roundings, name, instruction.rounding) || without_effect.contains(name);
}

const Operation* find_operation(const std::string& name) {
  static const Operations known = [] {
    Operations all;
    for (const auto group :
         {float_operations, integer_operations, bit_operations, memory_operations, warp_operations})
      all.merge(group());
    return all;
  }();
  const auto found = known.find(name);
  return found == known.end() ? nullptr : &found->second;
}

// Null if it, or one of its modifiers, is unknown.
const Operation* read_mnemonic(std::string_view mnemonic, Instruction& instruction) {
  const std::vector<std::string> parts = movant::split(mnemonic, '.');
  if (parts.empty()) return nullptr;
  // A uniform instruction is the ordinary one, on registers that are the same in every lane.
  const bool uniform = parts[0].starts_with('U');
  const std::string opcode = parts[0].substr(uniform ? 1 : 0);
  const Operation* operation = nullptr;
  for (auto modifier = parts.begin() + 1; modifier != parts.end(); ++modifier) {
    const bool known = apply_modifier(*modifier, instruction);
    const Operation* kind =
        operation == nullptr ? find_operation(opcode + '.' + *modifier) : nullptr;
    if (kind == nullptr && !known) return nullptr;
    if (kind != nullptr) operation = kind;
  }
  if (operation == nullptr) operation = find_operation(opcode);
  if (operation == nullptr) return nullptr;
  instruction.unit = uniform ? Unit::kUniform : operation->unit;
  if (instruction.unit == Unit::kSpecial && instruction.has(kDoublePrecision))
    instruction.unit = Unit::kDouble;
  return operation;
}

bool read_operands(std::string_view text, Instruction& instruction) {
  for (std::string& piece : movant::split(text, ',')) {
    std::erase(piece, ' ');
    const std::optional<Operand> operand = parse_operand(piece);
    if (!operand) return false;
    if (operand->kind == Operand::Kind::kPredicate &&
        instruction.operands.size() == instruction.results)
      ++instruction.results;
    instruction.operands.push_back(*operand);
  }
  return true;
}

std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find(' '));
  text = movant::trimmed(text.substr(word.size()));
  return word;
}

}  // namespace

Instruction decode(std::string_view text, Control control) {
  Instruction instruction;
  instruction.control = control;
  if (text.starts_with('@')) {
    const std::optional<Operand> guard = parse_operand(take_word(text).substr(1));
    if (!guard || guard->kind != Operand::Kind::kPredicate) return instruction;
    instruction.guard = guard->index;
    instruction.guard_inverted = guard->inverted;
  }
  const std::string_view mnemonic = take_word(text);
  std::string operands(text);
  if (mnemonic.starts_with("DEPBAR")) {
    // The model does not count what a scoreboard has pending, and so waits for all of it.
    instruction.control.waits_for = (1U << kScoreboards) - 1;
    operands.clear();
  } else if ((mnemonic.starts_with("RET") || mnemonic.starts_with("BRX")) &&
             operands.find(' ') != operands.npos) {
    operands[operands.rfind(' ')] = ',';  // their offset has none before it
  }
  const Operation* operation = read_mnemonic(mnemonic, instruction);
  if (operation != nullptr && read_operands(operands, instruction))
    instruction.execute = operation->execute;
  return instruction;
}

}  // namespace gpu_model
