// Vectors and row-major matrices over lane memory. The realization index runs fastest: memory is a
// sequence of pairs of lanes, and a one-wide lane shares each pair's place with its whole warp.
#pragma once

#include <cassert>

#include "kernels/algebra.hpp"

namespace movant::kernels {

// The address of `element`, counted in reals from `base`.
template <class Real>
MOVANT_INLINE Real* element_at(Real* base, int element) {
  constexpr int kTile = Lane<Real>::kTile;
  return kTile == 1 ? base + element : base + ((element & ~1) * kTile + (element & 1));
}

// T is Real, Complex<Real> or Point<Real>.
template <class T, class Real>
struct Vector {
  Real* data;

  MOVANT_INLINE T& operator[](int i) const {
    assert(i >= 0);
    if constexpr (std::is_same_v<T, Real>) {
      return *element_at(data, i);
    } else {
      return reinterpret_cast<T*>(data)[static_cast<std::ptrdiff_t>(i) * Lane<Real>::kTile];
    }
  }
  // The elements from i on. For reals, i must be even.
  MOVANT_INLINE Vector from(int i) const { return {reinterpret_cast<Real*>(&(*this)[i])}; }
};

// Loops over these must be unrolled, or they stay in memory.
template <class T, int Count>
struct Registers {
  T values[Count];

  MOVANT_INLINE T& operator[](int i) { return values[i]; }
  MOVANT_INLINE const T& operator[](int i) const { return values[i]; }
};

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

// One row of a matrix, where each lane names its own.
template <class Real>
struct RowChoice {
  Real index;
  int rows;

  // Past this many rows, copying lane by lane is cheaper than blending every row.
  static constexpr int kBlendLimit = Lane<Real>::kWidth == 1 ? 0 : 2 * Lane<Real>::kWidth;

  template <class T>
  MOVANT_INLINE void read(Matrix<T, Real> from, Vector<T, Real> to) const {
    if (rows > kBlendLimit) {
      for (int lane = 0; lane < Lane<Real>::kWidth; ++lane) {
        copy_lane(from.row(static_cast<int>(lane_of(index, lane))), to, from.columns, lane);
      }
      return;
    }
    for (int c = 0; c < from.columns; ++c) {
      T value = from(0, c);
      for (int r = 1; r < rows; ++r) value = select(index == Real(r), from(r, c), value);
      to[c] = value;
    }
  }

  template <class T>
  MOVANT_INLINE void write(Vector<T, Real> from, Matrix<T, Real> to, MaskOf<Real> mask) const {
    if (rows > kBlendLimit) {
      const Real row = select(mask, index, Real(-1));
      for (int lane = 0; lane < Lane<Real>::kWidth; ++lane) {
        const int r = static_cast<int>(lane_of(row, lane));
        if (r >= 0) copy_lane(from, to.row(r), to.columns, lane);
      }
      return;
    }
    for (int r = 0; r < rows; ++r) {
      const MaskOf<Real> here = mask && index == Real(r);
      for (int c = 0; c < to.columns; ++c) to(r, c) = select(here, from[c], to(r, c));
    }
  }

 private:
  template <class T>
  MOVANT_INLINE static void copy_lane(Vector<T, Real> from, Vector<T, Real> to, int pairs,
                                      int lane) {
    for (int i = 0; i < 2 * pairs; ++i) {
      lane_of(*element_at(to.data, i), lane) = lane_of(*element_at(from.data, i), lane);
    }
  }
};

}  // namespace movant::kernels
