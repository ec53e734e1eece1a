// One instruction of one warp, with the ways to read and write its operands.
#pragma once

#include <cstring>

#include "tests/gpu_model/warp.hpp"

namespace gpu_model {

inline constexpr Word kSignBit = 0x80000000;

// A subnormal single-precision number becomes zero.
inline Word flushed(Word bits) { return (bits & 0x7F800000U) == 0 ? bits & kSignBit : bits; }

// Operands go by their place in the instruction's text. Operations compute every lane, and only
// the lanes that take part are written.
class Step {
 public:
  Step(const Instruction& executed, Warp& by, AddressSpaces& reachable, Access& made, Mask guarded)
      : instruction(executed),
        warp(by),
        spaces(reachable),
        access(made),
        lanes(guarded),
        written_(executed.unit == Unit::kUniform ? kAllLanes : guarded) {}

  [[nodiscard]] bool has(std::uint32_t flags) const { return instruction.has(flags); }
  [[nodiscard]] int last() const { return static_cast<int>(instruction.operands.size()) - 1; }
  [[nodiscard]] const Operand& operand(int place) const {
    if (place < 0 || place > last()) throw Fault("too few operands");
    return instruction.operands[place];
  }
  [[nodiscard]] bool is(int place, Operand::Kind kind) const { return operand(place).kind == kind; }

  // Without its sign or inversion. A wide operand has further words.
  [[nodiscard]] Words bits(int place, int word = 0) const {
    return read(operand(place), word, [](Word held) { return held; });
  }
  [[nodiscard]] Word first_lanes_bits(int place) const {
    return bits(place)[std::countr_zero(lanes)];
  }
  [[nodiscard]] Lanes<Wide> wide_bits(int place) const {
    return lanewise([](Word low, Wide high) { return high << 32U | low; }, bits(place),
                    bits(place, 1));
  }

  [[nodiscard]] Words integers(int place) const {
    const Operand& source = operand(place);
    const Word flip = source.negated || source.inverted ? ~Word{0} : 0;
    return read(source, 0,
                [=, one = Word{source.negated}](Word held) { return (held ^ flip) + one; });
  }

  [[nodiscard]] Words float_bits(int place, bool flushes) const {
    const Operand& source = operand(place);
    const Word kept = source.absolute ? ~kSignBit : ~Word{0};
    const Word flip = source.negated ? kSignBit : 0;
    if (flushes) return read(source, 0, [=](Word held) { return (flushed(held) & kept) ^ flip; });
    return read(source, 0, [=](Word held) { return (held & kept) ^ flip; });
  }
  [[nodiscard]] Lanes<float> floats(int place) const {
    return reinterpreted<float>(float_bits(place, has(kFlushes)));
  }

  [[nodiscard]] Lanes<double> doubles(int place) const {
    const Operand& source = operand(place);
    const Wide kept = source.absolute ? ~Wide{0} >> 1U : ~Wide{0};
    const Wide flip = source.negated ? Wide{1} << 63U : 0;
    const int shift = source.kind == Operand::Kind::kImmediate ? 32 : 0;
    return lanewise([=](Wide held) { return std::bit_cast<double>((held << shift & kept) ^ flip); },
                    wide_bits(place));
  }

  // A register stands for its sign.
  [[nodiscard]] Mask predicate(int place) const {
    const Operand& source = operand(place);
    const Mask set = source.kind == Operand::Kind::kRegister
                         ? where([](Word held) { return held >= kSignBit; }, bits(place))
                         : warp.predicates.at(source.index);
    return source.inverted ? ~set : set;
  }

  void write(int place, const Words& values, int word = 0) {
    const int index = operand(place).index;
    if (index == kZeroRegister) return;
    Words& target = warp.registers[index + word];
    const Mask chosen = written_;
    for (int lane = 0; lane < kLanes; ++lane)
      target[lane] = (chosen >> lane & 1U) != 0 ? values[lane] : target[lane];
  }

  template <class T>
  void write_wide(int place, const Lanes<T>& values) {
    write(place, lanewise([](T value) -> Word { return std::bit_cast<Wide>(value); }, values));
    write(place,
          lanewise([](T value) -> Word { return std::bit_cast<Wide>(value) >> 32U; }, values), 1);
  }

  void write_predicate(int place, Mask set) { set_predicate(operand(place).index, set); }
  void set_predicate(int index, Mask set) {
    if (index == kTruePredicate) return;
    Mask& target = warp.predicates.at(index);
    target = (target & ~written_) | (set & written_);
  }

  // With the predicate that a comparison takes as a further operand.
  [[nodiscard]] Mask combined(Mask verdict, int place) const {
    const Mask other = predicate(place);
    return has(kCombinesByOr)    ? verdict | other
           : has(kCombinesByXor) ? verdict ^ other
                                 : verdict & other;
  }
  // The two results of "xSETP P, Q, a, b, C".
  void write_verdicts(Mask first, Mask second) {
    const Mask other = combined(second, 4);
    write_predicate(0, combined(first, 4));
    write_predicate(1, other);
  }

  const Instruction& instruction;
  Warp& warp;
  AddressSpaces& spaces;
  Access& access;
  const Mask lanes;  // that passed the guard

 private:
  template <class Change>
  [[nodiscard]] Words read(const Operand& source, int word, const Change& change) const {
    if (source.kind == Operand::Kind::kRegister) {
      const Words& held =
          warp.registers[source.index == kZeroRegister ? source.index : source.index + word];
      return lanewise([&, shift = source.shift](Word whole) { return change(whole >> shift); },
                      held);
    }
    auto value = static_cast<Word>(source.value >> (word == 0 ? 0 : 32));
    if (source.kind == Operand::Kind::kConstant)
      std::memcpy(&value,
                  spaces.constant(source.bank, source.value + sizeof value * word, sizeof value),
                  sizeof value);
    return broadcast(change(value));
  }

  Mask written_;
};

}  // namespace gpu_model
