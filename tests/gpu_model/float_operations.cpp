// Single and double precision, and conversions. The host's rounding mode is the instruction's.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "tests/gpu_model/operations.hpp"
#include "tests/gpu_model/step.hpp"

namespace gpu_model {
namespace {

constexpr Word kNanBits = 0x7FFFFFFF;  // the only NaN that single precision gives

void write_floats(Step& step, Lanes<float> values) {
  if (step.has(kSaturates))
    values = lanewise([](float x) { return x > 0 ? std::min(x, 1.0F) : 0.0F; }, values);
  const Word kept_of_subnormal = step.has(kFlushes) ? kSignBit : ~Word{0};
  const auto finished = [=](float x) {
    const auto bits = std::bit_cast<Word>(x);
    return std::isnan(x) ? kNanBits : flushed(bits) | (bits & kept_of_subnormal);
  };
  step.write(0, lanewise(finished, values));
}

void add_floats(Step& step) {
  write_floats(step, lanewise(std::plus(), step.floats(1), step.floats(2)));
}

void multiply_floats(Step& step) {
  Lanes<float> first = step.floats(1);
  if (const int exponent = step.instruction.exponent; exponent != 0)
    first = lanewise(std::multiplies(), first, broadcast(std::ldexp(1.0F, exponent)));
  write_floats(step, lanewise(std::multiplies(), first, step.floats(2)));
}

constexpr auto kFused = [](auto a, auto b, auto c) { return std::fma(a, b, c); };

void multiply_add_floats(Step& step) {
  write_floats(step, lanewise(kFused, step.floats(1), step.floats(2), step.floats(3)));
}

void select(Step& step) {
  const bool flushes = step.has(kFlushes);
  step.write(0, lanewise([](Word first, Word a, Word b) { return first != 0 ? a : b; },
                         spread(step.predicate(3)), step.float_bits(1, flushes),
                         step.float_bits(2, flushes)));
}

// The minimum where the predicate holds, and elsewhere the maximum. −0 is below +0.
void extreme_of_floats(Step& step) {
  const auto extreme = [keeps_nan = step.has(kKeepsNan)](Word least, float a, float b) {
    if (keeps_nan && std::isunordered(a, b)) return kNanBits;
    const bool a_is_lower = a < b || (a == b && std::signbit(a));
    const bool takes_a = !std::isnan(a) && (std::isnan(b) || a_is_lower == (least != 0));
    return std::bit_cast<Word>(takes_a ? a : b);
  };
  step.write(0, lanewise(extreme, spread(step.predicate(3)), step.floats(1), step.floats(2)));
}

template <class T>
Mask compared(const Step& step, const Lanes<T>& first, const Lanes<T>& second) {
  return where(
      [comparison = step.instruction.comparison](T a, T b) { return satisfies(comparison, a, b); },
      first, second);
}

void compare_floats(Step& step) {
  const Mask holds = compared(step, step.floats(2), step.floats(3));
  step.write_verdicts(holds, ~holds);
}

void compare_to_one_or_zero(Step& step) {
  const Mask holds = step.combined(compared(step, step.floats(1), step.floats(2)), 3);
  step.write(0, lanewise([](Word bit) { return bit * std::bit_cast<Word>(1.0F); }, spread(holds)));
}

// Whether a division must take its slow path, to keep clear of overflow and subnormal numbers.
void check_division(Step& step) {
  const auto is_risky = [](Word dividend, Word divisor) {
    const int top = static_cast<int>(dividend >> 23U & 255U) - 127;
    const int bottom = static_cast<int>(divisor >> 23U & 255U) - 127;
    return top <= -103 || top >= 128 || bottom <= -126 || bottom >= 125 || top - bottom <= -125 ||
           top - bottom >= 127;
  };
  step.write_predicate(0, where(is_risky, step.bits(1), step.bits(2)));
}

// The card's own approximations are not published. Divisions and roots refine theirs until they
// round correctly, so the exact value serves as well.
template <double (*Exact)(double)>
void approximate(Step& step) {
  const auto value = [](Word x) {
    return flushed(std::bit_cast<Word>(static_cast<float>(Exact(std::bit_cast<float>(x)))));
  };
  step.write(0, lanewise(value, step.float_bits(1, true)));
}

// From and to the upper half of a double.
template <double (*Exact)(double)>
void approximate_upper_half(Step& step) {
  const auto flush = [](Word half) { return (half & 0x7FF00000U) == 0 ? half & kSignBit : half; };
  const auto value = [&](Word x) {
    return flush(std::bit_cast<Wide>(Exact(std::bit_cast<double>(Wide{flush(x)} << 32U))) >> 32U);
  };
  step.write(0, lanewise(value, step.float_bits(1, false)));
}

double reciprocal(double x) { return 1 / x; }
double root(double x) { return std::sqrt(x); }
double reciprocal_root(double x) { return 1 / std::sqrt(x); }
double logarithm(double x) { return std::log2(x); }
double power_of_two(double x) { return std::exp2(x); }
double to_22_bits(double x) { return std::nearbyint(x * 0x1p22) * 0x1p-22; }
double sine(double turns) { return to_22_bits(std::sin(2 * std::numbers::pi * turns)); }
double cosine(double turns) { return to_22_bits(std::cos(2 * std::numbers::pi * turns)); }

template <class Arithmetic>
void combine_doubles(Step& step) {
  step.write_wide(0, lanewise(Arithmetic(), step.doubles(1), step.doubles(2)));
}

void multiply_add_doubles(Step& step) {
  step.write_wide(0, lanewise(kFused, step.doubles(1), step.doubles(2), step.doubles(3)));
}

void compare_doubles(Step& step) {
  const Mask holds = compared(step, step.doubles(2), step.doubles(3));
  step.write_verdicts(holds, ~holds);
}

// Whether the first is the extreme, and whether both are NaN.
template <class Order>
void compare_for_extreme(Step& step) {
  const Lanes<double> first = step.doubles(2);
  const Lanes<double> second = step.doubles(3);
  step.write_verdicts(
      where([](double a, double b) { return std::isnan(b) || Order()(a, b); }, first, second),
      where([](double a, double b) { return std::isnan(a) && std::isnan(b); }, first, second));
}

Lanes<double> widened(const Lanes<float>& values) {
  return lanewise([](float x) -> double { return x; }, values);
}

Lanes<float> narrowed(const Lanes<double>& values) {
  return lanewise([](double x) { return static_cast<float>(x); }, values);
}

template <class Integer, class Held>
void write_converted(Step& step, const Lanes<Held>& held) {
  if (step.has(kDoublePrecision)) {
    step.write_wide(
        0, lanewise([](Held x) { return static_cast<double>(static_cast<Integer>(x)); }, held));
  } else {
    write_floats(
        step, lanewise([](Held x) { return static_cast<float>(static_cast<Integer>(x)); }, held));
  }
}

template <class Signed, class Held>
void convert_either_sign(Step& step, const Lanes<Held>& held) {
  if (step.has(kUnsigned)) return write_converted<std::make_unsigned_t<Signed>>(step, held);
  write_converted<Signed>(step, held);
}

void convert_from_integer(Step& step) {
  if (step.has(kWideInteger)) return convert_either_sign<std::int64_t>(step, step.wide_bits(1));
  switch (step.instruction.bytes) {
    case 1: return convert_either_sign<std::int8_t>(step, step.integers(1));
    case 2: return convert_either_sign<std::int16_t>(step, step.integers(1));
    default: return convert_either_sign<std::int32_t>(step, step.integers(1));
  }
}

Lanes<double> rounded_to_whole(const Step& step) {
  return lanewise([](double x) { return std::nearbyint(x); },
                  step.has(kDoublePrecision) ? step.doubles(1) : widened(step.floats(1)));
}

void round_to_whole(Step& step) {
  if (step.has(kDoublePrecision)) return step.write_wide(0, rounded_to_whole(step));
  write_floats(step, narrowed(rounded_to_whole(step)));
}

template <class Integer>
Lanes<std::make_unsigned_t<Integer>> saturated(const Lanes<double>& values) {
  using Range = std::numeric_limits<Integer>;
  const auto convert = [](double x) -> std::make_unsigned_t<Integer> {
    if (std::isnan(x)) return sizeof(Integer) == 8 ? Wide{1} << 63U : 0;
    if (x >= static_cast<double>(Range::max())) return Range::max();
    return static_cast<Integer>(std::max<double>(x, Range::min()));
  };
  return lanewise(convert, values);
}

void convert_to_integer(Step& step) {
  const Lanes<double> whole = rounded_to_whole(step);
  if (step.has(kWideInteger)) {
    step.write_wide(0,
                    step.has(kUnsigned) ? saturated<Wide>(whole) : saturated<std::int64_t>(whole));
  } else {
    step.write(0, step.has(kUnsigned) ? saturated<Word>(whole) : saturated<std::int32_t>(whole));
  }
}

void convert_to_double(Step& step) { step.write_wide(0, widened(step.floats(1))); }
void convert_to_single(Step& step) { write_floats(step, narrowed(step.doubles(1))); }

}  // namespace

Operations float_operations() {
  return {{"FADD", {add_floats, Unit::kSingle}},
          {"FMUL", {multiply_floats, Unit::kSingle}},
          {"FFMA", {multiply_add_floats, Unit::kSingle}},
          {"FSEL", {select, Unit::kAlu}},
          {"SEL", {select, Unit::kAlu}},
          {"FMNMX", {extreme_of_floats, Unit::kAlu}},
          {"FSETP", {compare_floats, Unit::kAlu}},
          {"FSET.BF", {compare_to_one_or_zero, Unit::kAlu}},
          {"FCHK", {check_division, Unit::kSpecial}},
          {"MUFU.RCP", {approximate<reciprocal>, Unit::kSpecial}},
          {"MUFU.RSQ", {approximate<reciprocal_root>, Unit::kSpecial}},
          {"MUFU.SQRT", {approximate<root>, Unit::kSpecial}},
          {"MUFU.LG2", {approximate<logarithm>, Unit::kSpecial}},
          {"MUFU.EX2", {approximate<power_of_two>, Unit::kSpecial}},
          {"MUFU.SIN", {approximate<sine>, Unit::kSpecial}},
          {"MUFU.COS", {approximate<cosine>, Unit::kSpecial}},
          {"MUFU.RCP64H", {approximate_upper_half<reciprocal>, Unit::kSpecial}},
          {"MUFU.RSQ64H", {approximate_upper_half<reciprocal_root>, Unit::kSpecial}},
          {"DADD", {combine_doubles<std::plus<>>, Unit::kDouble}},
          {"DMUL", {combine_doubles<std::multiplies<>>, Unit::kDouble}},
          {"DFMA", {multiply_add_doubles, Unit::kDouble}},
          {"DSETP", {compare_doubles, Unit::kDouble}},
          {"DSETP.MAX", {compare_for_extreme<std::greater<>>, Unit::kDouble}},
          {"DSETP.MIN", {compare_for_extreme<std::less<>>, Unit::kDouble}},
          {"I2F", {convert_from_integer, Unit::kSpecial}},
          {"I2FP", {convert_from_integer, Unit::kAlu}},
          {"F2I", {convert_to_integer, Unit::kSpecial}},
          {"FRND", {round_to_whole, Unit::kSpecial}},
          {"F2F.F64", {convert_to_double, Unit::kSpecial}},
          {"F2F.F32", {convert_to_single, Unit::kSpecial}}};
}

}  // namespace gpu_model
