#include "tests/gpu_model/operand_parser.hpp"

#include <charconv>
#include <map>

namespace gpu_model {
namespace {

// Each method takes what it knows from the front of the text, and says whether there was any.
class OperandParser {
 public:
  explicit OperandParser(std::string_view text) : rest_(text) {}

  std::optional<Operand> parse() {
    if (take_immediate()) return finished(Operand::Kind::kImmediate);
    operand_.inverted = take("!") || take("~");
    operand_.negated = take("-");
    operand_.absolute = take("|");
    if (take("c[") && take_immediate() && take("]")) {
      operand_.bank = operand_.value;
      return take_address() ? finished(Operand::Kind::kConstant) : std::nullopt;
    }
    if (take_address()) return finished(Operand::Kind::kAddress);
    if (take_special()) return finished(Operand::Kind::kSpecial);
    if (take_register(operand_.index)) {
      if (operand_.absolute) take("|");
      take_part();
      return finished(Operand::Kind::kRegister);
    }
    if (take_predicate()) return finished(Operand::Kind::kPredicate);
    if (take_numbered("B", 0, kConvergenceBarriers, operand_.index))
      return finished(Operand::Kind::kBarrier);
    return std::nullopt;
  }

 private:
  std::optional<Operand> finished(Operand::Kind kind) {
    if (operand_.absolute) take("|");
    operand_.kind = kind;
    return rest_.empty() ? std::optional(operand_) : std::nullopt;
  }

  bool take(std::string_view start) {
    if (!rest_.starts_with(start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  template <class Number>
  bool take_number(Number& number, int base) {
    const auto [end, error] =
        std::from_chars(rest_.data(), rest_.data() + rest_.size(), number, base);
    rest_.remove_prefix(end - rest_.data());
    return error == std::errc{};
  }

  bool take_immediate() {
    const bool negative = take("-0x");
    if (!(negative || take("0x")) || !take_number(operand_.value, 16)) return false;
    if (negative) operand_.value = -operand_.value;
    return true;
  }

  bool take_numbered(std::string_view family, int first, int count, std::uint16_t& index) {
    std::uint16_t number = 0;
    if (!take(family) || !take_number(number, 10) || number >= count) return false;
    index = first + number;
    return true;
  }

  bool take_register(std::uint16_t& index) {
    index = kZeroRegister;
    return take("RZ") || take("URZ") || take_numbered("R", 0, kZeroRegister, index) ||
           take_numbered("UR", kFirstUniformRegister, kUniformRegisters, index);
  }

  void take_part() {
    if (take(".SIGN")) return;  // implied where a register stands for a predicate
    std::uint16_t part = 0;
    if (take_numbered(".H", 0, 2, part)) operand_.shift = 16 * part;
    if (take_numbered(".B", 0, 4, part)) operand_.shift = 8 * part;
  }

  bool take_predicate() {
    operand_.index = kTruePredicate;
    return take("PT") || take("UPT") || take_numbered("P", 0, kTruePredicate, operand_.index) ||
           take_numbered("UP", kFirstUniformPredicate, kTruePredicate, operand_.index);
  }

  bool take_special() {
    static const std::map<std::string_view, Special> known{{"SRZ", Special::kZero},
                                                           {"SR_TID.X", Special::kThread},
                                                           {"SR_CTAID.X", Special::kBlock},
                                                           {"SR_LANEID", Special::kLane},
                                                           {"SR_LTMASK", Special::kLanesBelowThis},
                                                           {"PR", Special::kAllPredicates}};
    const auto found = known.find(rest_);
    if (found == known.end()) return false;
    operand_.index = static_cast<std::uint16_t>(found->second);
    return take(found->first);
  }

  // As in "[R2.X8+UR4+-0x10]".
  bool take_address() {
    if (!take("[")) return false;
    operand_.value = 0;
    do {
      if (take_immediate()) continue;
      if (!take_register(rest_.starts_with('U') ? operand_.uniform : operand_.index)) return false;
      take(".64");
      if (take(".U32")) operand_.narrow = true;
      if (take(".X") && !take_number(operand_.scale, 10)) return false;
    } while (take("+"));
    return take("]");
  }

  std::string_view rest_;
  Operand operand_;
};

}  // namespace

std::optional<Operand> parse_operand(std::string_view text) { return OperandParser(text).parse(); }

}  // namespace gpu_model
