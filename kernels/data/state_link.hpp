// The solver's states for the lanes of a record, read and written in double precision.
#pragma once

#include "kernels/lanes/strided_array.hpp"
#include "kernels/lanes/views.hpp"

namespace movant::kernels {

template <class Real>
struct StateLink {
  // The first lane's state, in the precision that the solver has. The other is null.
  StridedArray<float> single;
  StridedArray<double> double_precision;

  MOVANT_INLINE Real read(int i) const {
    return single.base != nullptr ? widened(&single[i]) : widened(&double_precision[i]);
  }

  // These two take an even `first` and `count`.
  MOVANT_INLINE void read(int first, Reals<Real> values, int count) const {
    const auto from = [&](const auto& state) MOVANT_IN_PLACE {
      in_batches(
          count / 2,
          [&](int i) MOVANT_IN_PLACE {
            return Complex<Real>{widened(&state[first + 2 * i]),
                                 widened(&state[first + 2 * i + 1])};
          },
          [&](int i, const Complex<Real>& pair) { Complexes<Real>{values.data}[i] = pair; });
    };
    single.base != nullptr ? from(single) : from(double_precision);
  }
  MOVANT_INLINE void write(int first, Reals<Real> values, int count) const {
    const auto to = [&](const auto& state) MOVANT_IN_PLACE {
      in_batches(
          count / 2, [&](int i) { return Complexes<Real>{values.data}[i]; },
          [&](int i, const Complex<Real>& pair) MOVANT_IN_PLACE {
            narrow(pair.re, &state[first + 2 * i]);
            narrow(pair.im, &state[first + 2 * i + 1]);
          });
    };
    single.base != nullptr ? to(single) : to(double_precision);
  }

  // Whether element i is what writing x would make it. GCC 12 can drop a vector conversion to
  // single precision and back, so this compares in single.
  MOVANT_INLINE MaskOf<Real> holds(int i, Real x) const {
    if (single.base == nullptr) return read(i) == x;
    float same[kWidth];
    narrow(x, same);
    for (int lane = 0; lane < kWidth; ++lane) same[lane] = same[lane] == (&single[i])[lane] ? 1 : 0;
    return is_set(widened(same));
  }

  // Takes a positive element down by a unit in the last place if it was rounded up past `limit`.
  MOVANT_INLINE void keep_below(int i, Real limit) const {
    for (int lane = 0; lane < kWidth && single.base != nullptr; ++lane) {
      float& value = (&single[i])[lane];
      if (static_cast<double>(value) > lane_of(limit, lane))
        value = from_bits<float>(to_bits(value) - 1U);
    }
  }

 private:
  static constexpr int kWidth = Lane<Real>::kWidth;

  // A subnormal float counts as zero, and a subnormal double does not. A GPU's instructions see to
  // that themselves, but a CPU has one mode for both precisions.
  template <class Scalar>
  static MOVANT_INLINE Scalar flushed(Scalar x) {
#if !defined(__CUDA_ARCH__)
    if constexpr (kIsSingle<Scalar>) {
      constexpr std::uint32_t kExponent = 0x7F800000U;
      constexpr std::uint32_t kSign = 0x80000000U;
      const std::uint32_t bits = to_bits(x);
      return from_bits<float>((bits & kExponent) == 0 ? bits & kSign : bits);
    }
#endif
    return x;
  }

  // Adding zero makes −0 into 0. Which of them the solver has can depend on its padding.
  template <class Scalar>
  static MOVANT_INLINE Real widened(const Scalar* from) {
    double lanes[kWidth];
    for (int lane = 0; lane < kWidth; ++lane)
      lanes[lane] = static_cast<double>(from[lane] + Scalar{0});
    return from_bits<Real>(lanes);
  }
  template <class Scalar>
  static MOVANT_INLINE void narrow(Real x, Scalar* to) {
    for (int lane = 0; lane < kWidth; ++lane)
      to[lane] = flushed(static_cast<Scalar>(lane_of(x, lane)));
  }
};

}  // namespace movant::kernels
