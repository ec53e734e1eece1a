// Elementary functions, built from the lane primitives so that every backend rounds alike.
#pragma once

#include "kernels/lanes/algebra.hpp"

namespace movant::kernels {

inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kLn2 = 0.69314718055994530942;

template <class Real>
inline constexpr int kMantissaBits = kIsSingle<Real> ? 23 : 52;
template <class Real>
inline constexpr int kExponentBias = kIsSingle<Real> ? 127 : 1023;
// Adding this rounds to an integer, and leaves that integer in the low bits.
template <class Real>
inline constexpr double kRounder = kIsSingle<Real> ? 0x1.8p23 : 0x1.8p52;

// Horner's rule, highest coefficient first.
template <class Real, class... Rest>
MOVANT_INLINE Real polynomial(Real x, double highest, Rest... rest) {
  Real sum = Real(highest);
  ((sum = fma(sum, x, Real(rest))), ...);
  return sum;
}

// x less the nearest integer, exactly, for |x| < 2^22.
template <class Real>
MOVANT_INLINE Real off_integer(Real x) {
#if defined(__CUDA_ARCH__)
  if (!kIsSingle<Real>) return x - rint(x);  // one instruction fewer, where each is dear
#endif
  return x - ((x + Real(kRounder<Real>)) - Real(kRounder<Real>));
}

// A whole number from 0 to 2^22 (single) or 2^51 (double), as an integer and back.
template <class Real>
MOVANT_INLINE auto to_integer(Real x) {
  return to_bits(x + Real(kRounder<Real>)) - to_bits(Real(kRounder<Real>));
}
template <class Real, class Bits>
MOVANT_INLINE Real from_integer(const Bits& n, int less = 0) {
  return from_bits<Real>(to_bits(Real(kRounder<Real>)) + n) - Real(kRounder<Real> + less);
}

// exp(j2πt) for |t| < 2^22, with an absolute error below 10 epsilon. One value is a long chain of
// dependent operations, so a CPU does best with several side by side.
template <int Count, class Real>
MOVANT_INLINE void exp_j_2pi(const Real (&turns)[Count], Complex<Real> (&phasors)[Count]) {
  // Chebyshev fits in r² of cos πr and sin πr / r on |r| <= 1/2, highest power first.
  constexpr int kTerms = kIsSingle<Real> ? 5 : 9;
  constexpr double kSingle[2][9] = {{0.2196824235753781, -1.331872972787485, 4.058410790762598,
                                     -4.934792802489459, 0.9999999530275124},
                                    {0.07765591227601387, -0.5982904112834275, 2.550077386528912,
                                     -5.167710076668314, 3.141592640077203}};
  constexpr double kDouble[2][9] = {
      {4.16639946272694841e-6, -1.04582863683265848e-4, 1.92956265247986611e-3,
       -0.0258068900258753901, 0.235330630272157695, -1.33526276885188038, 4.05871212641673598,
       -4.93480220054467925, 1.0},
      {0, -2.11336273520529704e-5, 4.65987015804337793e-4, -7.37036432653041568e-3,
       0.0821458788163104269, -0.599264528825224005, 2.55016403986186763, -5.16771278004978582,
       3.14159265358979288}};
  const auto& fits = kIsSingle<Real> ? kSingle : kDouble;
  // With c + js = √2 exp(jπr), the result is 1 − s² + jsc.
  constexpr double kRoot2 = 1.41421356237309504880;
  Real r[Count], r2[Count];
  for (int i = 0; i < Count; ++i) r[i] = off_integer(turns[i]);
  for (int i = 0; i < Count; ++i) r2[i] = r[i] * r[i];
  MOVANT_UNROLL
  for (int term = 0; term < kTerms; ++term) {
    const Complex<Real> next{Real(kRoot2 * fits[0][term]), Real(kRoot2 * fits[1][term])};
    const bool sine_starts = term == 0 || fits[1][term - 1] == 0;
    for (int i = 0; i < Count; ++i) {
      phasors[i] = {term == 0 ? next.re : fma(r2[i], phasors[i].re, next.re),
                    sine_starts ? next.im : fma(r2[i], phasors[i].im, next.im)};
    }
  }
  for (int i = 0; i < Count; ++i) {
    const Real s = r[i] * phasors[i].im;
    phasors[i] = {fnma(s, s, Real(1)), s * phasors[i].re};
  }
}

template <class Real>
MOVANT_INLINE Complex<Real> exp_j_2pi(Real turns) {
  Complex<Real> phasor[1];
  exp_j_2pi<1, Real>({turns}, phasor);
  return phasor[0];
}

// ‖v‖, also where its square is out of range.
template <class Real>
MOVANT_INLINE Real length(const Point<Real>& v) {
  constexpr int kShift = kMantissaBits<Real>;
  const auto power = to_bits(abs(v.x) + abs(v.y) + Real(kTiny<Real>)) >> kShift << kShift;
  const Real inverse = from_bits<Real>(to_bits(Real(1)) + to_bits(Real(1)) - power);
  const Point<Real> unit = inverse * v;
  // A GPU takes long over the root of zero.
  return from_bits<Real>(power) * sqrt(fma(unit.x, unit.x, fma(unit.y, unit.y, Real(1e-30))));
}

// ln x for a positive normal x, to 4 epsilon (relative). Infinity and NaN give NaN.
template <class Real>
MOVANT_INLINE Real logarithm(Real x) {
  constexpr int kShift = kMantissaBits<Real>;
  // x = m 2^e with m in [√½, √2), and ln m = 2 atanh((m − 1)/(m + 1)).
  const auto biased =
      (to_bits(x) + (to_bits(Real(1)) - to_bits(Real(0.7071067811865476)))) >> kShift;
  const Real m = from_bits<Real>(to_bits(x) - (biased << kShift) + to_bits(Real(1)));
  const Real e = from_integer<Real>(biased, kExponentBias<Real>);
  const Real s = (m - Real(1)) / (m + Real(1));
  Real series;
  if constexpr (kIsSingle<Real>) {
    series = polynomial(s * s, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2.0);
  } else {
    series = polynomial(s * s, 2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7,
                        2.0 / 5, 2.0 / 3, 2.0);
  }
  return fma(e, Real(kLn2), fma(s, series, x * Real(0)));
}

// log₂ x for a positive normal x, to 3e-5 (absolute): enough to rank places by their rate.
template <class Real>
MOVANT_INLINE Real rough_log2(Real x) {
  constexpr int kShift = kMantissaBits<Real>;
  const auto biased = to_bits(x) >> kShift;
  const Real m =
      from_bits<Real>((to_bits(x) & ((BitsOf<Real>{1} << kShift) - 1)) | to_bits(Real(1)));
  const Real e = from_integer<Real>(biased, kExponentBias<Real>);
  // A Chebyshev fit on [1, 2].
  return e + polynomial(m, 0.0430049578, -0.4025133935, 1.5894742950, -3.4898785507, 5.0478554134,
                        -2.7879262073);
}

// ln(1 + x) for x >= 0, to 5 epsilon (relative) however small x is.
template <class Real>
MOVANT_INLINE Real log_one_plus(Real x) {
  const Real sum = Real(1) + x;
  return fma(x - (sum - Real(1)), Real(1) / sum, logarithm(sum));
}

// e^x for results in the normal range, to (2 + |x|) epsilon (relative).
template <class Real>
MOVANT_INLINE Real exponential(Real x) {
  const Real shifted = fma(x, Real(1 / kLn2), Real(kRounder<Real>));
  const Real r = fma(shifted - Real(kRounder<Real>), Real(-kLn2), x);
  Real taylor = Real(1);
  for (int order = kIsSingle<Real> ? 7 : 13; order > 0; --order) {
    taylor = fma(taylor, r * Real(1.0 / order), Real(1));
  }
  return from_bits<Real>(to_bits(taylor) + (to_bits(shifted) << kMantissaBits<Real>));
}

}  // namespace movant::kernels
