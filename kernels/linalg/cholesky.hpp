// Cholesky factors of small positive definite matrices, in place in the lower triangle.
#pragma once

#include "kernels/lanes/views.hpp"

namespace movant::kernels {

template <class Real>
struct Pivots {
  MaskOf<Real> positive;  // the matrix is positive definite
  Real log_determinant;
};

// A = L Lᴴ. The diagonal is left holding 1 / L_ii.
template <class Real, class Log>
MOVANT_INLINE Pivots<Real> cholesky(ComplexMatrix<Real> a, int size, const Log& log) {
  Pivots<Real> pivots{every_lane<Real>(), Real(0)};
  for (int i = 0; i < size; ++i) {
    const auto row = a.row(i);
    for (int j = 0; j < i; ++j) row[j] = a(j, j).re * (row[j] - inner_product(a.row(j), row, j));
    const Real pivot = row[i].re - squared_norm(row, i);
    pivots.positive = pivots.positive && pivot > Real(0);
    pivots.log_determinant = pivots.log_determinant + log(pivot);
    row[i] = {Real(1) / sqrt(pivot), Real(0)};
  }
  return pivots;
}

template <class Real>
MOVANT_HD MaskOf<Real> cholesky(ComplexMatrix<Real> a, int size) {
  return cholesky(a, size, [](Real) { return Real(0); }).positive;
}

// x ← L⁻¹ x
template <class Real>
MOVANT_INLINE void forward_substitute(ComplexMatrix<Real> l, int size, Complexes<Real> x) {
  for (int i = 0; i < size; ++i) x[i] = l(i, i).re * (x[i] - product_sum(l.row(i), x, i));
}

// x ← L⁻ᴴ x
template <class Real>
MOVANT_INLINE void back_substitute(ComplexMatrix<Real> l, int size, Complexes<Real> x) {
  for (int i = size - 1; i >= 0; --i) {
    auto known = Complex<Real>::zero();
    for (int j = i + 1; j < size; ++j) known = conj_fma(l(j, i), x[j], known);
    x[i] = l(i, i).re * (x[i] - known);
  }
}

// x ← A⁻¹ x
template <class Real>
MOVANT_HD void cholesky_solve(ComplexMatrix<Real> l, int size, Complexes<Real> x) {
  forward_substitute(l, size, x);
  back_substitute(l, size, x);
}

template <class Real>
MOVANT_INLINE void set_unit_vector(Complexes<Real> x, int size, int one) {
  for (int i = 0; i < size; ++i) x[i] = {Real(i == one ? 1 : 0), Real(0)};
}

}  // namespace movant::kernels
