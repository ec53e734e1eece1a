// Vectors and row-major matrices over lane memory. The realization index runs fastest: memory is a
// sequence of pairs of lanes, and a one-wide lane shares each pair's place with its whole warp.
#pragma once

#include <cassert>

#include "kernels/lanes/algebra.hpp"

namespace movant::kernels {

// The address of `element`, counted in reals from `base`. A lane's pairs are `stride` pairs apart.
template <class Real>
MOVANT_INLINE Real* element_at(Real* base, int element, int stride = Lane<Real>::kTile) {
  return Lane<Real>::kTile == 1 ? base + element : base + ((element & ~1) * stride + (element & 1));
}

// T is Real, Complex<Real> or Point<Real>.
template <class T, class Real>
MOVANT_INLINE T& entry_at(Real* base, int i, int stride) {
  assert(i >= 0);
  if constexpr (std::is_same_v<T, Real>) {
    return *element_at(base, i, stride);
  } else {
    return reinterpret_cast<T*>(base)[static_cast<std::ptrdiff_t>(i) * stride];
  }
}

template <class T, class Real>
struct Vector {
  Real* data;

  MOVANT_INLINE T& operator[](int i) const { return entry_at<T>(data, i, Lane<Real>::kTile); }
  // The elements from i on. For reals, i must be even.
  MOVANT_INLINE Vector from(int i) const { return {reinterpret_cast<Real*>(&(*this)[i])}; }
  MOVANT_INLINE Vector view() const { return *this; }
};

// A thread's arrays may also be in registers or shared memory. The compiler follows the stride.
template <class T, Floating Real>
struct Vector<T, Real> {
  Real* data;
  int stride = Lane<Real>::kTile;

  MOVANT_INLINE T& operator[](int i) const { return entry_at<T>(data, i, stride); }
  MOVANT_INLINE Vector from(int i) const { return {reinterpret_cast<Real*>(&(*this)[i]), stride}; }
  MOVANT_INLINE Vector view() const { return *this; }
};

// Calls body(i) for each i from `first` up to `end`. If `Limit` is not 0 it bounds `end`, and the
// loop is unrolled.
template <int Limit, class Body>
MOVANT_INLINE void unrolled(int first, int end, const Body& body) {
  if constexpr (Limit == 0) {
    for (int i = first; i < end; ++i) body(i);
  } else {
    MOVANT_UNROLL
    for (int i = 0; i < Limit; ++i) {
      if (i >= first && i < end) body(i);
    }
  }
}

// Calls body(i) for each i below `count`. A GPU unrolls the loop if `Count` says that it is known,
// so that the arrays which it indexes can be registers.
template <int Count, class Body>
MOVANT_INLINE void thread_unrolled(int count, const Body& body) {
  if constexpr (Count == 0) {
    for (int i = 0; i < count; ++i) body(i);
  } else {
    MOVANT_THREAD_UNROLL
    for (int i = 0; i < Count; ++i) body(i);
  }
}

// Loops over these must be unrolled, or they stay in memory.
template <class T, class Real, int Count>
struct Registers {
  T values[Count];

  MOVANT_INLINE T& operator[](int i) { return values[i]; }
  MOVANT_INLINE const T& operator[](int i) const { return values[i]; }
  MOVANT_INLINE Vector<T, Real> view() {
    Vector<T, Real> all{reinterpret_cast<Real*>(values)};
    if constexpr (Floating<Real>) all.stride = 1;
    return all;
  }
};

// Short-lived values: in registers if `Count` is known, and in memory if it is 0.
template <class T, class Real, int Count>
using Temporary = std::conditional_t<Count == 0, Vector<T, Real>, Registers<T, Real, Count>>;

template <class Real>
using Reals = Vector<Real, Real>;
template <class Real>
using Complexes = Vector<Complex<Real>, Real>;
template <class Real>
using Points = Vector<Point<Real>, Real>;

template <class T, class Real>
struct Matrix {
  Vector<T, Real> elements;
  int columns;

  MOVANT_INLINE T& operator()(int row, int column) const {
    assert(column >= 0 && column < columns);
    return elements[row * columns + column];
  }
  MOVANT_INLINE Vector<T, Real> row(int i) const { return elements.from(i * columns); }
};

template <class Real>
using ComplexMatrix = Matrix<Complex<Real>, Real>;
template <class Real>
using RealMatrix = Matrix<Real, Real>;

// The four sums of real products within a sum of complex ones. Kept apart, none waits for another.
template <class Real>
struct ProductSums {
  Complex<Real> by_real = Complex<Real>::zero();
  Complex<Real> by_imaginary = Complex<Real>::zero();

  ProductSums() = default;
  MOVANT_INLINE ProductSums(Complexes<Real> a, Complexes<Real> b, int count) {
    for (int i = 0; i < count; ++i) add(a[i], b[i]);
  }

  MOVANT_INLINE void add(const Complex<Real>& a, const Complex<Real>& b) {
    by_real = fma(a.re, b, by_real);
    by_imaginary = fma(a.im, b, by_imaginary);
  }
  MOVANT_INLINE Complex<Real> plain() const {
    return {by_real.re - by_imaginary.im, by_real.im + by_imaginary.re};
  }
  MOVANT_INLINE Complex<Real> conjugated() const {
    return {by_real.re + by_imaginary.im, by_real.im - by_imaginary.re};
  }
};

// Σ conj(a_i) b_i
template <class Real>
MOVANT_INLINE Complex<Real> inner_product(Complexes<Real> a, Complexes<Real> b, int count) {
  return ProductSums<Real>(a, b, count).conjugated();
}

// Σ a_i b_i
template <class Real>
MOVANT_INLINE Complex<Real> product_sum(Complexes<Real> a, Complexes<Real> b, int count) {
  return ProductSums<Real>(a, b, count).plain();
}

// Σ |a_i|²
template <class Real>
MOVANT_INLINE Real squared_norm(Complexes<Real> a, int count) {
  auto sum = Complex<Real>::zero();
  for (int i = 0; i < count; ++i)
    sum = {fma(a[i].re, a[i].re, sum.re), fma(a[i].im, a[i].im, sum.im)};
  return sum.re + sum.im;
}

// A[:,i]ᴴ B[:,j]
template <class Real>
MOVANT_INLINE Complex<Real> column_product(ComplexMatrix<Real> a, int i, ComplexMatrix<Real> b,
                                           int j, int rows) {
  auto sum = Complex<Real>::zero();
  for (int n = 0; n < rows; ++n) sum = conj_fma(a(n, i), b(n, j), sum);
  return sum;
}

// ‖A[:,j]‖²
template <class Real>
MOVANT_INLINE Real column_norm(ComplexMatrix<Real> a, int j, int rows) {
  Real sum = Real(0);
  for (int n = 0; n < rows; ++n) sum = sum + norm(a(n, j));
  return sum;
}

template <class Real>
MOVANT_INLINE void scale_column(ComplexMatrix<Real> a, int j, int rows, Real factor) {
  for (int n = 0; n < rows; ++n) a(n, j) = factor * a(n, j);
}

}  // namespace movant::kernels
