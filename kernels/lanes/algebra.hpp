// Complex numbers and points of the plane, over lanes. The build turns off floating-point
// contraction, so a multiply-add is fused exactly where it is written as one.
#pragma once

#include "kernels/lanes/lane.hpp"

namespace movant::kernels {

template <class Real>
MOVANT_INLINE Real square(Real x) {
  return x * x;
}
template <class Real>
MOVANT_INLINE Real clamp(Real x, Real low, Real high) {
  return min(max(x, low), high);
}
// a / b for b >= 0, where b = 0 comes only with a = 0 and the result should be 0.
template <class Real>
MOVANT_INLINE Real guarded_ratio(Real a, Real b) {
  return a / max(Real(kTiny<Real>), b);
}
// The same for a = 1. A product with it is quick on a GPU, where the quotient of a tiny a is not.
template <class Real>
MOVANT_INLINE Real guarded_inverse(Real b) {
  return guarded_ratio(Real(1), b);
}
template <class Real>
MOVANT_INLINE MaskOf<Real> is_finite(Real x) {
  return abs(x) < Real(kHuge<Real>);
}
template <class Real>
MOVANT_INLINE MaskOf<Real> every_lane() {
  return Real(0) < Real(1);
}
// Masks are stored as 0 or 1.
template <class Real>
MOVANT_INLINE Real indicator(MaskOf<Real> mask) {
  return select(mask, Real(1), Real(0));
}
template <class Real>
MOVANT_INLINE MaskOf<Real> is_set(Real flag) {
  return flag > Real(0);
}

// A CUDA thread loads a pair in one instruction.
template <class Real>
inline constexpr int kPairAlignment = Floating<Real> ? 2 * sizeof(Real) : alignof(Real);

template <class Real>
struct alignas(kPairAlignment<Real>) Complex {
  Real re;
  Real im;

  MOVANT_INLINE static Complex zero() { return {Real(0), Real(0)}; }

  MOVANT_INLINE friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
  }
  MOVANT_INLINE friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
  }
  MOVANT_INLINE friend Complex operator*(Real a, const Complex& b) { return {a * b.re, a * b.im}; }
  MOVANT_INLINE friend Complex operator*(const Complex& a, const Complex& b) {
    return {fnma(a.im, b.im, a.re * b.re), fma(a.re, b.im, a.im * b.re)};
  }
  MOVANT_INLINE friend Complex conj(const Complex& a) { return {a.re, -a.im}; }
  // Re(conj(a) b) and Im(conj(a) b)
  MOVANT_INLINE friend Real dot(const Complex& a, const Complex& b) {
    return fma(a.re, b.re, a.im * b.im);
  }
  MOVANT_INLINE friend Real cross(const Complex& a, const Complex& b) {
    return fnma(a.im, b.re, a.re * b.im);
  }
  // |a|²
  MOVANT_INLINE friend Real norm(const Complex& a) { return dot(a, a); }
  // a b + c
  MOVANT_INLINE friend Complex fma(const Complex& a, const Complex& b, const Complex& c) {
    return {fma(a.re, b.re, fnma(a.im, b.im, c.re)), fma(a.re, b.im, fma(a.im, b.re, c.im))};
  }
  MOVANT_INLINE friend Complex fma(Real a, const Complex& b, const Complex& c) {
    return {fma(a, b.re, c.re), fma(a, b.im, c.im)};
  }
  // c − a b
  MOVANT_INLINE friend Complex fnma(const Complex& a, const Complex& b, const Complex& c) {
    return {fnma(a.re, b.re, fma(a.im, b.im, c.re)), fnma(a.re, b.im, fnma(a.im, b.re, c.im))};
  }
  // c − conj(a) b
  MOVANT_INLINE friend Complex conj_fnma(const Complex& a, const Complex& b, const Complex& c) {
    return {fnma(a.re, b.re, fnma(a.im, b.im, c.re)), fnma(a.re, b.im, fma(a.im, b.re, c.im))};
  }
  // conj(a) b + c
  MOVANT_INLINE friend Complex conj_fma(const Complex& a, const Complex& b, const Complex& c) {
    return {fma(a.re, b.re, fma(a.im, b.im, c.re)), fma(a.re, b.im, fnma(a.im, b.re, c.im))};
  }
  MOVANT_INLINE friend Complex select(MaskOf<Real> mask, const Complex& yes, const Complex& no) {
    return {select(mask, yes.re, no.re), select(mask, yes.im, no.im)};
  }
};

template <class Real>
struct alignas(kPairAlignment<Real>) Point {
  Real x;
  Real y;

  MOVANT_INLINE friend Point operator+(const Point& a, const Point& b) {
    return {a.x + b.x, a.y + b.y};
  }
  MOVANT_INLINE friend Point operator-(const Point& a, const Point& b) {
    return {a.x - b.x, a.y - b.y};
  }
  MOVANT_INLINE friend Point operator*(Real a, const Point& b) { return {a * b.x, a * b.y}; }
  MOVANT_INLINE friend Real dot(const Point& a, const Point& b) { return fma(a.x, b.x, a.y * b.y); }
  // The squared length.
  MOVANT_INLINE friend Real norm(const Point& a) { return dot(a, a); }
  MOVANT_INLINE friend Point perpendicular(const Point& a) { return {-a.y, a.x}; }
  MOVANT_INLINE friend Point select(MaskOf<Real> mask, const Point& yes, const Point& no) {
    return {select(mask, yes.x, no.x), select(mask, yes.y, no.y)};
  }
};

}  // namespace movant::kernels
