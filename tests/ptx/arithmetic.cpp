#include "tests/ptx/arithmetic.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <type_traits>
#include <utility>

#include "tests/ptx/bits.hpp"

namespace ptx {
namespace {

using Bits = std::uint64_t;
using Word = std::uint32_t;

// Every single-precision instruction here is .ftz, which takes a subnormal number as zero.
Word flushed(Word bits) { return (bits & 0x7F800000U) == 0 ? bits & 0x80000000U : bits; }

template <class T>
T decoded(Bits bits) {
  if constexpr (std::is_same_v<T, float>) return std::bit_cast<float>(flushed(bits));
  if constexpr (std::is_same_v<T, double>) return std::bit_cast<double>(bits);
  if constexpr (std::is_same_v<T, bool>) return (bits & 1U) != 0;
  return static_cast<T>(bits);
}

Bits encoded(float value) { return flushed(std::bit_cast<Word>(value)); }
Bits encoded(double value) { return std::bit_cast<Bits>(value); }
Bits encoded(std::integral auto value) { return static_cast<Bits>(value); }

// An instruction from a lambda for one lane, whose parameters give the operands' types.
template <class Lambda, class Result, class... Operands>
Compute lanewise(Result (Lambda::* /*signature*/)(Operands...) const) {
  return [](const Instruction& instruction, Register* registers, Mask lanes) {
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      const std::array operands{registers[instruction.operands.at(I)].data()...};
      Register& result = registers[instruction.results.at(0)];
      for_each_lane(lanes, [&](int lane) {
        result[lane] = encoded(Lambda{}(decoded<Operands>(operands[I][lane])...));
      });
    }
    (std::index_sequence_for<Operands...>{});
  };
}

// Out of range it saturates, and NaN gives 0.
template <class Integer>
Integer truncated(double x) {
  using Range = std::numeric_limits<Integer>;
  return std::isnan(x) ? 0
                       : static_cast<Integer>(std::clamp<double>(x, Range::min(), Range::max()));
}

Bits low_bits(Word count) { return count >= 64 ? ~Bits{0} : (Bits{1} << count) - 1; }

class Table {
 public:
  Table() {
    add_bitwise();
    add_integers<std::int16_t>("s16");
    add_integers<std::uint16_t>("u16");
    add_integers<std::int32_t>("s32");
    add_integers<Word>("u32");
    add_integers<std::int64_t>("s64");
    add_integers<Bits>("u64");
    add_floats<float>("ftz.f32");
    add_floats<double>("f64");
    add_conversions();
    add_bit_fields();
    add_waits();
  }

  std::map<std::string, Compute> known;

 private:
  template <class Lambda>
  void add(const std::string& mnemonic, Lambda /*lambda*/) {
    known[mnemonic] = lanewise(&Lambda::operator());
  }

  // Local, parameter and global addresses are all the host's, so converting one copies it.
  void add_bitwise() {
    for (const std::string type :
         {"pred", "b16", "u16", "s16", "b32", "u32", "s32", "f32", "b64", "u64", "s64", "f64"}) {
      add("mov." + type, [](Bits a) { return a; });
      add("selp." + type, [](Bits yes, Bits no, bool choice) { return choice ? yes : no; });
    }
    for (const std::string way : {"local", "param", "to.local", "to.global"})
      add("cvta." + way + ".u64", [](Bits a) { return a; });
    add("cvta.shared.u64", [](Word a) { return kSharedWindow + a; });
    add("cvta.to.shared.u64", [](Bits a) { return a - kSharedWindow; });
    for (const std::string type : {"pred", "b16", "b32", "b64"}) {
      add("and." + type, [](Bits a, Bits b) { return a & b; });
      add("or." + type, [](Bits a, Bits b) { return a | b; });
      add("xor." + type, [](Bits a, Bits b) { return a ^ b; });
      add("not." + type, [](Bits a) { return ~a; });
    }
    add("setp.eq.b16", [](std::uint16_t a, std::uint16_t b) { return a == b; });
    add("setp.eq.b32", [](Word a, Word b) { return a == b; });
    add("setp.eq.b64", [](Bits a, Bits b) { return a == b; });
  }

  void add_bit_fields() {
    for (const std::string type : {"b16", "b32", "b64"}) {
      add("shl." + type, [](Bits a, Word count) { return count < 64 ? a << count : 0; });
      add("bfi." + type, [](Bits field, Bits into, std::uint8_t first, std::uint8_t count) {
        const Bits place = low_bits(first + count) & ~low_bits(first);
        return (into & ~place) | ((field << (first % 64)) & place);
      });
    }
    add("bfe.u32", [](Word a, Word first, Word count) { return bit_field(a, first, count); });
    add("bfe.s32",
        [](std::int32_t a, Word first, Word count) { return bit_field(a, first, count); });
    add("bfe.u64", [](Bits a, Word first, Word count) { return bit_field(a, first, count); });
    add("bfe.s64",
        [](std::int64_t a, Word first, Word count) { return bit_field(a, first, count); });
    add("prmt.b32", [](Word low, Word high, Word picks) { return permuted(low, high, picks); });
    add("shf.l.wrap.b32",
        [](Word low, Bits high, Word count) { return (high << 32U | low) << count % 32 >> 32U; });
    add("shf.r.wrap.b32",
        [](Word low, Bits high, Word count) { return (high << 32U | low) >> count % 32; });
    add("shf.l.clamp.b32", [](Word low, Bits high, Word count) {
      return (high << 32U | low) << std::min(count, 32U) >> 32U;
    });
    add("shf.r.clamp.b32", [](Word low, Bits high, Word count) {
      return (high << 32U | low) >> std::min(count, 32U);
    });
    add("shr.b64", [](Bits a, Word count) { return count < 64 ? a >> count : 0; });
    add("popc.b64", [](Bits a) { return std::popcount(a); });
    add("popc.b32", [](Word a) { return std::popcount(a); });
    add("bfind.shiftamt.u32", [](Word a) { return a == 0 ? -1 : std::countl_zero(a); });
    add("clz.b32", [](Word a) { return std::countl_zero(a); });
    add("brev.b32", [](Word a) { return reversed(a); });
  }

  template <class T>
  void add_comparisons(const std::string& type) {
    add("setp.eq." + type, [](T a, T b) { return a == b; });
    add("setp.ne." + type, [](T a, T b) { return a < b || a > b; });
    add("setp.lt." + type, [](T a, T b) { return a < b; });
    add("setp.le." + type, [](T a, T b) { return a <= b; });
    add("setp.gt." + type, [](T a, T b) { return a > b; });
    add("setp.ge." + type, [](T a, T b) { return a >= b; });
  }

  template <class T>
  void add_integers(const std::string& type) {
    add_comparisons<T>(type);
    add("add." + type, [](Bits a, Bits b) { return a + b; });
    add("sub." + type, [](Bits a, Bits b) { return a - b; });
    add("neg." + type, [](Bits a) { return -a; });
    add("mul.lo." + type, [](Bits a, Bits b) { return a * b; });
    add("mad.lo." + type, [](Bits a, Bits b, Bits c) { return a * b + c; });
    add("min." + type, [](T a, T b) { return std::min(a, b); });
    add("max." + type, [](T a, T b) { return std::max(a, b); });
    add("shr." + type, [](T a, Word count) {
      const int most = 8 * sizeof(T) - 1;
      return count > most ? a >> most >> 1 : a >> count;
    });
    if constexpr (std::is_signed_v<T>)
      add("abs." + type, [](T a) { return a < 0 ? -encoded(a) : encoded(a); });
    if constexpr (sizeof(T) <= 4) {
      add("mul.wide." + type, [](T a, T b) { return encoded(a) * encoded(b); });
      add("mul.hi." + type, [](T a, T b) { return encoded(a) * encoded(b) >> 8 * sizeof(T); });
      // A GPU does not trap, and compilers divide ahead of the test for zero.
      add("div." + type, [](T a, T b) { return b == 0 ? -1 : std::int64_t{a} / b; });
      add("rem." + type, [](T a, T b) { return b == 0 ? -1 : std::int64_t{a} % b; });
    }
  }

  template <class T>
  void add_floats(const std::string& type) {
    add_comparisons<T>(type);
    // These also hold if an operand is NaN.
    add("setp.nan." + type, [](T a, T b) { return std::isunordered(a, b); });
    add("setp.equ." + type, [](T a, T b) { return !(a < b || a > b); });
    add("setp.neu." + type, [](T a, T b) { return a != b; });
    add("setp.ltu." + type, [](T a, T b) { return !(a >= b); });
    add("setp.leu." + type, [](T a, T b) { return !(a > b); });
    add("setp.gtu." + type, [](T a, T b) { return !(a <= b); });
    add("setp.geu." + type, [](T a, T b) { return !(a < b); });
    add("add.rn." + type, [](T a, T b) { return a + b; });
    add("sub.rn." + type, [](T a, T b) { return a - b; });
    add("mul.rn." + type, [](T a, T b) { return a * b; });
    add("div.rn." + type, [](T a, T b) { return a / b; });
    add("fma.rn." + type, [](T a, T b, T c) { return std::fma(a, b, c); });
    add("rcp.rn." + type, [](T a) { return 1 / a; });
    add("sqrt.rn." + type, [](T a) { return std::sqrt(a); });
    add("neg." + type, [](T a) { return -a; });
    add("abs." + type, [](T a) { return std::abs(a); });
    // They pass over a NaN, and put −0 below +0.
    add("min." + type,
        [](T a, T b) { return std::isnan(b) || a < b || (a == b && std::signbit(a)) ? a : b; });
    add("max." + type,
        [](T a, T b) { return std::isnan(b) || a > b || (a == b && std::signbit(b)) ? a : b; });
  }

  void add_conversions() {
    add("cvt.u8.u16", [](std::uint16_t a) { return static_cast<std::uint16_t>(a & 0xFFU); });
    add("cvt.u16.u8", [](std::uint16_t a) { return static_cast<std::uint16_t>(a & 0xFFU); });
    add("cvt.u32.u16", [](std::uint16_t a) { return a; });
    add("cvt.u16.u32", [](std::uint16_t a) { return a; });
    add("cvt.u64.u16", [](std::uint16_t a) { return a; });
    add("cvt.s32.s16", [](std::int16_t a) { return a; });
    add("cvt.u32.u64", [](Word a) { return a; });
    add("cvt.u64.u32", [](Word a) { return a; });
    add("cvt.s64.s32", [](std::int32_t a) { return a; });
    add("cvt.rn.f32.s32", [](std::int32_t a) { return static_cast<float>(a); });
    add("cvt.rn.f32.u32", [](Word a) { return static_cast<float>(a); });
    add("cvt.rn.f64.s32", [](std::int32_t a) { return static_cast<double>(a); });
    add("cvt.rn.f64.u32", [](Word a) { return static_cast<double>(a); });
    add("cvt.ftz.f64.f32", [](float a) { return static_cast<double>(a); });
    add("cvt.rn.ftz.f32.f64", [](double a) { return static_cast<float>(a); });
    add("cvt.rzi.ftz.s32.f32", [](float a) { return truncated<std::int32_t>(a); });
    add("cvt.rzi.ftz.u32.f32", [](float a) { return truncated<Word>(a); });
    add("cvt.rni.f64.f64", [](double a) { return std::nearbyint(a); });
    add("cvt.rzi.s32.f64", [](double a) { return truncated<std::int32_t>(a); });
    add("cvt.rzi.u32.f64", [](double a) { return truncated<Word>(a); });
  }

  // Thrust's compaction has these. One warp runs at a time, so there is nothing to wait for.
  void add_waits() {
    for (const char* wait : {"membar.cta", "nanosleep.u32"})
      known[wait] = [](const Instruction&, Register*, Mask) {};
  }
};

}  // namespace

Compute find_arithmetic(const std::string& mnemonic) {
  static const Table table;
  const auto found = table.known.find(mnemonic);
  return found == table.known.end() ? nullptr : found->second;
}

void pack_halves(const Instruction& instruction, Register* registers, Mask lanes) {
  const auto join = [](Word low, Bits high) { return low | high << 32U; };
  lanewise (&decltype(join)::operator())(instruction, registers, lanes);
}

void unpack_halves(const Instruction& instruction, Register* registers, Mask lanes) {
  for_each_lane(lanes, [&](int lane) {
    const Bits whole = registers[instruction.operands[0]][lane];
    registers[instruction.results[0]][lane] = whole;
    registers[instruction.results[1]][lane] = whole >> 32U;
  });
}

}  // namespace ptx
