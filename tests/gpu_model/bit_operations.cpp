// Moves, logic, shifts and bit fields.
#include <algorithm>

#include "tests/gpu_model/operations.hpp"
#include "tests/gpu_model/step.hpp"
#include "tests/ptx/bits.hpp"

namespace gpu_model {
namespace {

void move_bits(Step& step) { step.write(0, step.bits(1)); }

// Each bit of the result is the table's entry for the three bits in its place.
auto truth_table(Word table) {
  return [=](Word a, Word b, Word c) {
    const auto entry = [=](int index) { return -(table >> index & 1U); };
    const auto pick = [](Word choice, Word yes, Word no) {
      return (choice & yes) | (~choice & no);
    };
    return pick(a, pick(b, pick(c, entry(7), entry(6)), pick(c, entry(5), entry(4))),
                pick(b, pick(c, entry(3), entry(2)), pick(c, entry(1), entry(0))));
  };
}

// LOP3 [WHETHER NOT ZERO], result, a, b, c, table, OR'ED INTO THE PREDICATE
void logic(Step& step) {
  const int result = step.is(0, Operand::Kind::kPredicate) ? 1 : 0;
  const Words bits =
      lanewise(truth_table(step.operand(result + 4).value), step.integers(result + 1),
               step.integers(result + 2), step.integers(result + 3));
  if (result == 1)
    step.write_predicate(0, step.predicate(6) | where([](Word word) { return word != 0; }, bits));
  step.write(result, bits);
}

// PLOP3 P, Q, A, B, C, table of P, table of Q
void predicate_logic(Step& step) {
  const std::array inputs{step.predicate(2), step.predicate(3), step.predicate(4)};
  for (const int result : {0, 1})
    step.write_predicate(result, std::apply(truth_table(step.operand(5 + result).value), inputs));
}

// SHF result, lower half, count, upper half
void funnel_shift(Step& step) {
  const Word width = step.has(kWideInteger) ? 64 : 32;
  const Word count_bits = step.has(kWraps) ? width - 1 : ~Word{0};
  const int half = step.has(kHighHalf) ? 32 : 0;
  const auto write = [&](const auto& shift) {
    const auto shifted = [&](Word low, Word count, Wide high) -> Word {
      return shift(high << 32U | low, Wide{std::min(count & count_bits, width)}) >> half;
    };
    step.write(0, lanewise(shifted, step.bits(1), step.bits(2), step.bits(3)));
  };
  if (step.has(kLeftwards)) {
    write([](Wide both, Wide count) { return count < 64 ? both << count : 0; });
  } else if (step.has(kSigned)) {
    write([](std::int64_t both, Wide count) { return both >> std::min<Wide>(count, 63); });
  } else {
    write([](Wide both, Wide count) { return count < 64 ? both >> count : 0; });
  }
}

void count_ones(Step& step) {
  step.write(0, lanewise([](Word a) -> Word { return std::popcount(a); }, step.integers(1)));
}

void find_leading_one(Step& step) {
  const auto place = [from_top = step.has(kCountsFromTop)](Word a) -> Word {
    return a == 0 ? -1 : from_top ? std::countl_zero(a) : 31 - std::countl_zero(a);
  };
  step.write(0, lanewise(place, step.integers(step.instruction.results)));
}

void reverse_bits(Step& step) { step.write(0, lanewise(ptx::reversed, step.integers(1))); }

void extend_low_bits(Step& step) {
  const auto extended = [is_unsigned = step.has(kUnsigned)](Word a, Word count) -> Word {
    return is_unsigned ? ptx::bit_field(a, 0, count)
                       : ptx::bit_field(static_cast<std::int32_t>(a), 0, count);
  };
  step.write(0, lanewise(extended, step.bits(1), step.bits(2)));
}

// PRMT result, lower half, selector, upper half
void permute_bytes(Step& step) {
  const auto permuted = [](Word low, Word selector, Word high) {
    return ptx::permuted(low, high, selector);
  };
  step.write(0, lanewise(permuted, step.bits(1), step.bits(2), step.bits(3)));
}

// P2R result, PR, the other bits, mask of predicates
void pack_predicates(Step& step) {
  Words packed = step.bits(2);
  for (int index = 0; index < kTruePredicate; ++index) {
    if ((step.operand(3).value >> index & 1) == 0) continue;
    const int place = step.instruction.first_bit + index;
    packed = lanewise([=](Word word, Word bit) { return (word & ~(1U << place)) | bit << place; },
                      packed, spread(step.warp.predicates[index]));
  }
  step.write(0, packed);
}

// R2P PR, packed, mask of predicates
void unpack_predicates(Step& step) {
  for (int index = 0; index < kTruePredicate; ++index) {
    if ((step.operand(2).value >> index & 1) != 0)
      step.set_predicate(index, where([=](Word word) { return word >> index & 1U; }, step.bits(1)));
  }
}

}  // namespace

Operations bit_operations() {
  return {{"MOV", {move_bits, Unit::kAlu}},         {"LOP3", {logic, Unit::kAlu}},
          {"PLOP3", {predicate_logic, Unit::kAlu}}, {"SHF", {funnel_shift, Unit::kAlu}},
          {"POPC", {count_ones, Unit::kAlu}},       {"FLO", {find_leading_one, Unit::kAlu}},
          {"BREV", {reverse_bits, Unit::kAlu}},     {"SGXT", {extend_low_bits, Unit::kAlu}},
          {"PRMT", {permute_bytes, Unit::kAlu}},    {"P2R", {pack_predicates, Unit::kAlu}},
          {"R2P", {unpack_predicates, Unit::kAlu}}};
}

}  // namespace gpu_model
