// The lane type. Every kernel is a template over `Real`: float or double in a CUDA thread, or a
// SIMD pack on the CPU (cpu/pack.hpp). One lane is one realization, and branches become masks.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

// nvcc copies a function into each caller. MOVANT_OUTLINE prevents that, and shortens the build,
// for a long function that is seldom called. Its arguments go by value, or they would leave
// registers. MOVANT_THREAD_INLINE forces the copy on a GPU alone, for a function that takes
// views of registers.
#if defined(__CUDACC__)
#define MOVANT_HD __host__ __device__ inline
#define MOVANT_INLINE __host__ __device__ __forceinline__
#define MOVANT_THREAD_INLINE MOVANT_INLINE
#define MOVANT_OUTLINE __host__ __device__ __noinline__
#else
#define MOVANT_HD inline
#define MOVANT_INLINE MOVANT_IN_PLACE inline
#define MOVANT_THREAD_INLINE inline
#define MOVANT_OUTLINE inline
#endif

// For a loop's body that is a lambda. GCC would call a long one, and keep its sums in memory.
// Under AddressSanitizer, forced copies would make the build four times as long.
#if defined(__SANITIZE_ADDRESS__)
#define MOVANT_IN_PLACE
#else
#define MOVANT_IN_PLACE __attribute__((always_inline))
#endif

// Before a loop whose count is known at compile time. The second is for a GPU alone, and the third
// keeps a GPU from unrolling a long body.
#if defined(__CUDA_ARCH__)
#define MOVANT_UNROLL _Pragma("unroll")
#define MOVANT_THREAD_UNROLL _Pragma("unroll")
#define MOVANT_THREAD_LOOP _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define MOVANT_UNROLL
#define MOVANT_THREAD_UNROLL
#define MOVANT_THREAD_LOOP
#else
#define MOVANT_THREAD_UNROLL
#define MOVANT_THREAD_LOOP
#define MOVANT_UNROLL _Pragma("GCC unroll 16")
#endif

namespace movant::kernels {

inline constexpr int kWarpSize = 32;
// Small blocks let a large kernel fill a multiprocessor's registers in fine steps.
inline constexpr int kBlockSize = 64;

template <class Real>
struct Lane {
  using Scalar = Real;
  using Mask = bool;
  static constexpr int kWidth = 1;
  // Lanes of this many threads are interleaved in memory, so that a warp's loads coalesce.
  static constexpr int kTile = kWarpSize;
};

template <class Real>
using ScalarOf = typename Lane<Real>::Scalar;
template <class Real>
using MaskOf = typename Lane<Real>::Mask;

template <class Real>
inline constexpr bool kIsSingle = std::is_same_v<ScalarOf<Real>, float>;
template <class Real>
inline constexpr double kEpsilon = kIsSingle<Real> ? 0x1p-23 : 0x1p-52;
// Small enough to guard a division, large enough that its reciprocal leaves room to work.
template <class Real>
inline constexpr double kTiny = kIsSingle<Real> ? 1e-36 : 1e-290;
template <class Real>
inline constexpr double kHuge = kIsSingle<Real> ? 1e36 : 1e290;

// The primitives of a one-wide lane. cpu/pack.hpp gives a pack the same ones.

template <class T>
concept Floating = std::is_floating_point_v<T>;

MOVANT_INLINE bool any(bool mask) { return mask; }
MOVANT_INLINE int lanes_in(bool mask) { return mask ? 1 : 0; }

// Which is the lowest bit that is set.
MOVANT_INLINE int lowest_bit(std::uint64_t bits) {
#if defined(__CUDA_ARCH__)
  return __popcll(~bits & (bits - 1));
#else
  return __builtin_ctzll(bits);
#endif
}

// The same number, which a GPU's compiler then no longer knows.
template <class T>
MOVANT_INLINE T hidden(T value) {
#if defined(__CUDA_ARCH__)
  if constexpr (std::is_same_v<T, int>) asm volatile("" : "+r"(value));
  if constexpr (std::is_same_v<T, double>) asm volatile("" : "+d"(value));
#endif
  return value;
}

template <Floating T>
MOVANT_INLINE T select(bool mask, T yes, T no) {
  return mask ? yes : no;
}
template <Floating T>
MOVANT_INLINE T min(T a, T b) {
  return a < b ? a : b;
}
template <Floating T>
MOVANT_INLINE T max(T a, T b) {
  return a > b ? a : b;
}
using std::abs;
using std::fma;
using std::sqrt;

// c − a b, rounded once
template <Floating T>
MOVANT_INLINE T fnma(T a, T b, T c) {
  return fma(-a, b, c);
}

template <Floating T>
MOVANT_INLINE T& lane_of(T& value, int /*lane*/) {
  return value;
}
template <Floating T>
MOVANT_INLINE T lane_of(const T& value, int /*lane*/) {
  return value;
}

template <class Real>
using BitsOf = std::conditional_t<kIsSingle<Real>, std::uint32_t, std::uint64_t>;

template <Floating T>
MOVANT_INLINE BitsOf<T> to_bits(T value) {
  BitsOf<T> bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}
template <class Real, class Bits>
MOVANT_INLINE Real from_bits(const Bits& bits) {
  static_assert(sizeof(Real) == sizeof(Bits));
  Real value;
  memcpy(static_cast<void*>(&value), &bits, sizeof bits);
  return value;
}

}  // namespace movant::kernels
