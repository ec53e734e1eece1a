// The CPU's lane type: a SIMD register, with the primitives of lane.hpp.
#pragma once

#include <xsimd/xsimd.hpp>

#include "kernels/lanes/checks.hpp"

namespace movant::kernels {

template <class T, class Arch>
struct PackMask {
  xsimd::batch_bool<T, Arch> bits;

  MOVANT_INLINE friend PackMask operator&&(PackMask a, PackMask b) { return {a.bits & b.bits}; }
  MOVANT_INLINE friend PackMask operator||(PackMask a, PackMask b) { return {a.bits | b.bits}; }
  MOVANT_INLINE friend PackMask operator!(PackMask a) { return {~a.bits}; }
  MOVANT_INLINE friend bool any(PackMask a) { return xsimd::any(a.bits); }
  MOVANT_INLINE friend int lanes_in(PackMask a) { return __builtin_popcount(a.as_integer()); }
  template <class Action>
  MOVANT_INLINE friend void for_each_lane(PackMask a, const Action& action) {
    for (unsigned set = a.as_integer(); set != 0; set &= set - 1) action(__builtin_ctz(set));
  }

  // A bit for each lane.
  [[nodiscard]] MOVANT_INLINE unsigned as_integer() const {
#if XSIMD_VERSION_MAJOR >= 9
    return static_cast<unsigned>(bits.mask());
#else
    using Lanes = xsimd::batch<T, Arch>;
#if defined(__AVX512F__)
    if constexpr (sizeof(Lanes) == 64) return bits.data;
#endif
    T values[Lanes::size];
    for (unsigned lane = 0; lane < Lanes::size; ++lane) values[lane] = static_cast<T>(1U << lane);
    return static_cast<unsigned>(
        xsimd::hadd(xsimd::select(bits, Lanes::load_unaligned(values), Lanes(0))));
#endif
  }
};

template <class T, class Arch>
class Pack {
  using Batch = xsimd::batch<T, Arch>;
  using Mask = PackMask<T, Arch>;
  // The intrinsics' own types may alias anything, so storing one would make the compiler reload
  // every offset and pointer. These may not.
  // NOLINTBEGIN(modernize-use-using): GCC drops the attribute from a dependent alias
  typedef T Lanes __attribute__((vector_size(sizeof(Batch))));
  typedef BitsOf<T> Bits __attribute__((vector_size(sizeof(Batch))));
  // NOLINTEND(modernize-use-using)

 public:
  // NOLINTNEXTLINE(modernize-use-using)
  typedef std::uint64_t Wide __attribute__((vector_size(sizeof(Batch))));

  Pack() = default;
  // With trivial copies GCC moves a struct of packs through the stack in 16-byte pieces, and the
  // full-width loads after them stall.
  // NOLINTBEGIN(modernize-use-equals-default,bugprone-unhandled-self-assignment)
  MOVANT_INLINE Pack(const Pack& other) : lanes_(other.lanes_) {}
  MOVANT_INLINE Pack& operator=(const Pack& other) {
    lanes_ = other.lanes_;
    return *this;
  }
  // NOLINTEND(modernize-use-equals-default,bugprone-unhandled-self-assignment)
  template <class Number>
  requires std::is_arithmetic_v<Number> || std::is_enum_v<Number> MOVANT_INLINE explicit Pack(
      Number value)
      : Pack(Batch(static_cast<T>(value))) {}

  MOVANT_INLINE friend Pack operator+(Pack a, Pack b) { return Pack(a.batch() + b.batch()); }
  MOVANT_INLINE friend Pack operator-(Pack a, Pack b) { return Pack(a.batch() - b.batch()); }
  MOVANT_INLINE friend Pack operator*(Pack a, Pack b) { return Pack(a.batch() * b.batch()); }
  MOVANT_INLINE friend Pack operator/(Pack a, Pack b) { return Pack(a.batch() / b.batch()); }
  // The compiler's own negation, which it can fold into a multiply-add.
  MOVANT_INLINE friend Pack operator-(Pack a) { return Pack(Batch(-a.operand())); }

  MOVANT_INLINE friend Mask operator<(Pack a, Pack b) { return {a.batch() < b.batch()}; }
  MOVANT_INLINE friend Mask operator<=(Pack a, Pack b) { return {a.batch() <= b.batch()}; }
  MOVANT_INLINE friend Mask operator>(Pack a, Pack b) { return b < a; }
  MOVANT_INLINE friend Mask operator>=(Pack a, Pack b) { return b <= a; }
  MOVANT_INLINE friend Mask operator==(Pack a, Pack b) { return {a.batch() == b.batch()}; }

  MOVANT_INLINE friend Pack select(Mask mask, Pack yes, Pack no) {
    return Pack(xsimd::select(mask.bits, Batch(yes.lanes_), Batch(no.lanes_)));
  }
  MOVANT_INLINE friend Pack min(Pack a, Pack b) { return Pack(xsimd::min(a.batch(), b.batch())); }
  MOVANT_INLINE friend Pack max(Pack a, Pack b) { return Pack(xsimd::max(a.batch(), b.batch())); }
  MOVANT_INLINE friend Pack sqrt(Pack a) { return Pack(xsimd::sqrt(a.batch())); }
  MOVANT_INLINE friend Pack abs(Pack a) {
    return from_bits<Pack>(to_bits(a) & (~BitsOf<T>{0} >> 1U));
  }
  MOVANT_INLINE friend Pack fma(Pack a, Pack b, Pack c) {
#if defined(__AVX512F__)  // xsimd 8 leaves this unfused for AVX-512
    if constexpr (sizeof(Batch) == 64 && std::is_same_v<T, float>) {
      return Pack(Batch(_mm512_fmadd_ps(a.operand(), b.operand(), c.operand())));
    } else if constexpr (sizeof(Batch) == 64) {
      return Pack(Batch(_mm512_fmadd_pd(a.operand(), b.operand(), c.operand())));
    }
#endif
    return Pack(xsimd::fma(a.batch(), b.batch(), c.batch()));
  }
  MOVANT_INLINE friend Pack fnma(Pack a, Pack b, Pack c) {
#if defined(__AVX512F__)
    if constexpr (sizeof(Batch) == 64 && std::is_same_v<T, float>) {
      return Pack(Batch(_mm512_fnmadd_ps(a.operand(), b.operand(), c.operand())));
    } else if constexpr (sizeof(Batch) == 64) {
      return Pack(Batch(_mm512_fnmadd_pd(a.operand(), b.operand(), c.operand())));
    }
#elif defined(__FMA__)
    return Pack(xsimd::fnma(a.batch(), b.batch(), c.batch()));
#endif
    return fma(-a, b, c);
  }

#if defined(__AVX512DQ__)  // one instruction, with the result of elementary.hpp's three
  MOVANT_INLINE friend Pack off_integer(Pack a) requires(sizeof(Batch) == 64) {
    if constexpr (std::is_same_v<T, float>) {
      return Pack(Batch(_mm512_reduce_ps(a.operand(), _MM_FROUND_NO_EXC)));
    } else {
      return Pack(Batch(_mm512_reduce_pd(a.operand(), _MM_FROUND_NO_EXC)));
    }
  }
#endif

  // The low half of each element times b, in full.
  template <class Elements>
  MOVANT_INLINE static Elements low_product(Elements a, std::uint32_t b) {
    const Elements factor = Elements{} + b;
#if defined(__AVX512F__)  // GCC would multiply the high halves too
    if constexpr (sizeof(Batch) == 64)
      return from_bits<Elements>(
          _mm512_mul_epu32(from_bits<__m512i>(a), from_bits<__m512i>(factor)));
#elif defined(__AVX2__)
    if constexpr (sizeof(Batch) == 32)
      return from_bits<Elements>(
          _mm256_mul_epu32(from_bits<__m256i>(a), from_bits<__m256i>(factor)));
#endif
    return (a & 0xFFFFFFFFU) * factor;
  }

  MOVANT_INLINE friend Bits to_bits(Pack a) { return __builtin_bit_cast(Bits, a.operand()); }
  MOVANT_INLINE friend T& lane_of(Pack& a, int lane) { return reinterpret_cast<T*>(&a)[lane]; }
  MOVANT_INLINE friend T lane_of(const Pack& a, int lane) {
    return reinterpret_cast<const T*>(&a)[lane];
  }

 private:
  MOVANT_INLINE explicit Pack(Batch lanes) : lanes_(lanes.data) {}
  [[nodiscard]] MOVANT_INLINE Batch batch() const { return Batch(operand()); }
  [[nodiscard]] MOVANT_INLINE Lanes operand() const {
    if constexpr (kChecked) check_current(lanes_);
    return lanes_;
  }
  __attribute__((noinline)) static void check_current(Lanes lanes) {
    [[maybe_unused]] const auto bits = __builtin_bit_cast(Bits, lanes);
    for (std::size_t lane = 0; lane < Batch::size; ++lane)
      assert(bits[lane] != kStaleBits<T> && "a stale value");
  }

  Lanes lanes_;
};

template <class T, class Arch>
struct Lane<Pack<T, Arch>> {
  using Scalar = T;
  using Mask = PackMask<T, Arch>;
  static constexpr int kWidth = xsimd::batch<T, Arch>::size;
  static constexpr int kTile = 1;
};

}  // namespace movant::kernels
