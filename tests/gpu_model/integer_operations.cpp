// Integer arithmetic. A wide sum is a chain of 32-bit ones, with predicates as their carries.
#include "tests/gpu_model/operations.hpp"
#include "tests/gpu_model/step.hpp"

namespace gpu_model {
namespace {

std::int32_t as_signed(Word bits) { return static_cast<std::int32_t>(bits); }

Words lower_halves(const Lanes<Wide>& values) {
  return lanewise([](Wide value) -> Word { return value; }, values);
}

// A negated term is its complement plus one, and that one counts towards the carry.
void add_term(Lanes<Wide>& sums, const Words& term, const Operand& source) {
  const Word flip = source.negated || source.inverted ? ~Word{0} : 0;
  const Wide one = source.negated ? 1 : 0;
  for (int lane = 0; lane < kLanes; ++lane) sums[lane] += (term[lane] ^ flip) + one;
}

Words carry_in(const Step& step, int place) {
  return spread(step.has(kAddsCarry) ? step.predicate(place) : 0);
}

void write_with_carries(Step& step, const Lanes<Wide>& sums) {
  for (Wide carry = 1; carry < step.instruction.results; ++carry)
    step.write_predicate(carry, where([=](Wide sum) { return sum >> 32U >= carry; }, sums));
  step.write(0, lower_halves(sums));
}

// IADD3 sum, [CARRIES OUT], a, b, c, [CARRIES IN]
void add_three(Step& step) {
  const int first = step.instruction.results;
  if (first == 1 && !step.has(kAddsCarry)) {
    return step.write(0, lanewise([](Word a, Word b, Word c) { return a + b + c; },
                                  step.integers(1), step.integers(2), step.integers(3)));
  }
  Lanes<Wide> sums = lanewise([](Wide a, Wide b) { return a + b; }, carry_in(step, first + 3),
                              carry_in(step, first + 4));
  for (int place = first; place < first + 3; ++place)
    add_term(sums, step.bits(place), step.operand(place));
  write_with_carries(step, sums);
}

// LEA sum, [CARRY OUT], shifted, added, [UPPER HALF OF shifted], count, [CARRY IN]
void shift_and_add(Step& step) {
  const int first = step.instruction.results;
  const bool has_upper_half = step.has(kHighHalf) && !step.has(kExtendsSign);
  const int count_place = first + (has_upper_half ? 3 : 2);
  const auto count = static_cast<int>(step.operand(count_place).value & 31);
  const Words lower = step.bits(first);
  const Words upper = has_upper_half
                          ? step.bits(first + 2)
                          : lanewise([](Word a) -> Word { return as_signed(a) >> 31; }, lower);
  const auto shifted = [count, half = step.has(kHighHalf) ? 32 : 0](Word low, Wide high) -> Word {
    return (high << 32U | low) << count >> half;
  };
  Lanes<Wide> sums = lanewise([](Wide carry) { return carry; }, carry_in(step, count_place + 1));
  add_term(sums, lanewise(shifted, lower, upper), step.operand(first));
  add_term(sums, step.bits(first + 1), step.operand(first + 1));
  write_with_carries(step, sums);
}

// IMAD result, [CARRY OUT], a, b, added, [CARRY IN]
void multiply_add_wide(Step& step) {
  const int first = step.instruction.results;
  const Words a = step.integers(first);
  const Words b = step.integers(first + 1);
  const Lanes<Wide> products =
      step.has(kUnsigned)
          ? lanewise([](Word x, Word y) { return Wide{x} * y; }, a, b)
          : lanewise(
                [](Word x, Word y) -> Wide { return std::int64_t{as_signed(x)} * as_signed(y); }, a,
                b);
  const Operand& added = step.operand(first + 2);
  const Wide flip = added.negated || added.inverted ? ~Wide{0} : 0;
  const Lanes<Wide> partial = lanewise([=](Wide product, Wide c) { return product + (c ^ flip); },
                                       products, step.wide_bits(first + 2));
  const Lanes<Wide> sums =
      lanewise([one = Wide{added.negated}](Wide sum, Word carry) { return sum + one + carry; },
               partial, carry_in(step, first + 3));
  if (first > 1)
    step.write_predicate(1,
                         where(std::less(), partial, products) | where(std::less(), sums, partial));
  if (!step.has(kHighHalf)) return step.write_wide(0, sums);
  step.write(0, lanewise([](Wide sum) -> Word { return sum >> 32U; }, sums));
}

void multiply_add(Step& step) {
  if (step.has(kWideResult | kHighHalf)) return multiply_add_wide(step);
  const int first = step.instruction.results;
  step.write(0, lanewise([](Word a, Word b, Word c, Word carry) { return a * b + c + carry; },
                         step.integers(first), step.integers(first + 1), step.integers(first + 2),
                         carry_in(step, first + 3)));
}

// With this flipped, signed numbers compare as unsigned ones.
Word ordering_bit(const Step& step) { return step.has(kUnsigned) ? 0 : kSignBit; }

// Where upper halves are equal, the verdict is that of the lower halves, in the last operand.
void compare_integers(Step& step) {
  const Words first = step.bits(2);
  const Words second = step.bits(3);
  const auto compare = [flip = ordering_bit(step), comparison = step.instruction.comparison](
                           Word a, Word b) { return satisfies(comparison, a ^ flip, b ^ flip); };
  Mask holds = where(compare, first, second);
  if (step.has(kComparesUpperHalves)) {
    const Mask equal = where(std::equal_to(), first, second);
    holds = (holds & ~equal) | (step.predicate(5) & equal);
  }
  step.write_verdicts(holds, ~holds);
}

// The minimum where the predicate holds, and elsewhere the maximum.
void extreme_of_integers(Step& step) {
  const auto extreme = [flip = ordering_bit(step)](Word least, Word a, Word b) {
    return ((a ^ flip) < (b ^ flip)) == (least != 0) ? a : b;
  };
  step.write(0, lanewise(extreme, spread(step.predicate(3)), step.integers(1), step.integers(2)));
}

void magnitude(Step& step) {
  step.write(0, lanewise([](Word a) { return a >= kSignBit ? -a : a; }, step.bits(1)));
}

}  // namespace

Operations integer_operations() {
  return {{"IADD3", {add_three, Unit::kAlu}},           {"LEA", {shift_and_add, Unit::kAlu}},
          {"IMAD", {multiply_add, Unit::kMultiply}},    {"ISETP", {compare_integers, Unit::kAlu}},
          {"IMNMX", {extreme_of_integers, Unit::kAlu}}, {"IABS", {magnitude, Unit::kAlu}}};
}

}  // namespace gpu_model
