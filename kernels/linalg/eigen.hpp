// The eigendecomposition of the Hermitian matrix G Gᴴ, by one-sided Jacobi rotations on a square
// root of it. Forming G Gᴴ would square its condition number, which single precision cannot afford.
#pragma once

#include "kernels/data/station.hpp"

namespace movant::kernels {

// Below this, for a G of unit Frobenius norm, an eigenvalue is rounding noise.
template <class Real>
inline constexpr double kNullEigenvalue = 4 * kEpsilon<Real>* kEpsilon<Real>;

// Vectors r_i and orthonormal t_i with G = Σ_i r_i t_iᴴ. Rotating two of the pairs leaves that sum
// alone, and once all r_i are orthogonal each is an eigenvector whose squared norm is its
// eigenvalue. A row holds r_i, then the first few entries of t_i. Recovering those from Gᴴ r_i
// afterwards would bury the weak modes in the rounding of the strong.
template <class Real>
struct SquareRoot {
  ComplexMatrix<Real> vectors;
  Reals<Real> eigenvalues;
  int count;
  int length;  // of r_i

  MOVANT_INLINE int tracked() const { return vectors.columns - length; }
  MOVANT_INLINE Complex<Real>& track(int i, int k) const { return vectors(i, length + k); }
};

// Removes from `row` its part along `unit`, and returns that part's size.
template <class Real>
MOVANT_INLINE Complex<Real> remove_part(Complexes<Real> unit, Complexes<Real> row, int length) {
  Complex<Real> overlap = inner_product(unit, row, length);
  for (int j = 0; j < length; ++j) row[j] = fnma(overlap, unit[j], row[j]);
  return overlap;
}

// G = L Q, by Gram–Schmidt on its rows. Each is swept twice, so that Q is orthonormal to rounding.
template <int Count, class Real>
MOVANT_INLINE void factor_rows(ComplexMatrix<Real> rows, const SquareRoot<Real>& root) {
  const int streams = rows.columns;
  thread_unrolled<Count>(root.length, [&](int i) MOVANT_IN_PLACE {
    for (int m = 0; m < i; ++m)
      root.vectors(m, i) = root.vectors(m, i) + remove_part(rows.row(m), rows.row(i), streams);
    const Real energy = squared_norm(rows.row(i), streams);
    const Real inverse =
        select(energy < Real(kNullEigenvalue<Real> / 64), Real(0), Real(1) / sqrt(energy));
    for (int j = 0; j < streams; ++j) rows(i, j) = inverse * rows(i, j);
    for (int k = 0; k < root.tracked(); ++k) root.track(i, k) = conj(rows(i, k));
    for (int n = 0; n <= i; ++n)
      root.vectors(i, n) = {n == i ? inverse * energy : Real(0), Real(0)};
    for (int n = i + 1; n < root.length; ++n)
      root.vectors(i, n) = remove_part(rows.row(i), rows.row(n), streams);
  });
}

// G = fields · diag(scales). If its columns are few, they are the r_i. Otherwise those are the
// columns of L, which are fewer and need fewer rotations.
template <int Count = 0, class Real>
MOVANT_INLINE SquareRoot<Real> take_square_root(ComplexMatrix<Real> fields, Reals<Real> scales,
                                                int antennas, int tracked, Complexes<Real> space,
                                                Reals<Real> eigenvalues) {
  const int streams = fields.columns;
  const SquareRoot<Real> root{
      {space, antennas + tracked}, eigenvalues, streams < antennas ? streams : antennas, antennas};
  if (streams < antennas) {
    for (int j = 0; j < streams; ++j) {
      for (int n = 0; n < antennas; ++n) root.vectors(j, n) = scales[j] * fields(n, j);
      for (int k = 0; k < tracked; ++k) root.track(j, k) = {Real(j == k ? 1 : 0), Real(0)};
    }
    return root;
  }
  const ComplexMatrix<Real> rows{root.vectors.row(antennas), streams};
  for (int n = 0; n < antennas; ++n) {
    for (int j = 0; j < streams; ++j) rows(n, j) = scales[j] * fields(n, j);
  }
  factor_rows<Count>(rows, root);
  return root;
}

// The rotation that makes two vectors orthogonal; the identity in the lanes where they already are.
template <class Real>
struct Rotation {
  int first = 0;
  int second = 0;
  Real cosine = Real(1);
  Complex<Real> sine = Complex<Real>::zero();
  bool needed = false;  // by any lane

  MOVANT_INLINE void find(const SquareRoot<Real>& root) {
    const Real alpha = root.eigenvalues[first];
    const Real beta = root.eigenvalues[second];
    const Complex<Real> gamma =
        inner_product(root.vectors.row(second), root.vectors.row(first), root.length);
    const Real coupling = norm(gamma);
    const double tolerance = 4.0 * root.length * kEpsilon<Real> * kEpsilon<Real>;
    const MaskOf<Real> lanes = coupling > Real(tolerance) * alpha * beta &&
                               min(alpha, beta) > Real(kNullEigenvalue<Real> / 16);
    needed = any(lanes);
    if (!needed) return;
    // tan θ = |γ| / leg, the smaller root.
    const Real half_gap = Real(0.5) * (alpha - beta);
    const Real leg = abs(half_gap) + sqrt(fma(half_gap, half_gap, coupling));
    const Real inverse = Real(1) / sqrt(fma(leg, leg, coupling));
    cosine = select(lanes, leg * inverse, Real(1));
    sine = select(lanes, select(half_gap < Real(0), -inverse, inverse), Real(0)) * gamma;
  }

  MOVANT_INLINE void apply(const SquareRoot<Real>& root) const {
    const auto a = root.vectors.row(first);
    const auto b = root.vectors.row(second);
    for (int n = 0; n < root.vectors.columns; ++n) {
      const Complex<Real> upper = a[n];
      const Complex<Real> lower = b[n];
      a[n] = fma(sine, lower, cosine * upper);
      b[n] = conj_fnma(sine, upper, cosine * lower);
    }
    root.eigenvalues[first] = squared_norm(a, root.length);
    root.eigenvalues[second] = squared_norm(b, root.length);
  }
};

// One round of a tournament among the vectors: pairs that share none. They are taken two at a
// time, so that one's roots and division run while the other's wait. Returns whether any rotated.
template <class Real>
MOVANT_INLINE bool rotate_round(const SquareRoot<Real>& root, int round) {
  const int circle = root.count - 1 + root.count % 2;
  bool rotated = false;
  for (int pair = root.count % 2; 2 * pair <= circle; pair += 2) {
    const int together = 2 * (pair + 1) <= circle ? 2 : 1;
    Rotation<Real> rotations[2];
    MOVANT_UNROLL
    for (int i = 0; i < 2; ++i) {
      if (i == together) break;
      const int apart = pair + i;
      rotations[i].first = round + apart - (round + apart < circle ? 0 : circle);
      rotations[i].second = apart == 0 ? circle : round - apart + (round < apart ? circle : 0);
      rotations[i].find(root);
    }
    MOVANT_UNROLL
    for (int i = 0; i < 2; ++i) {
      if (i == together || !rotations[i].needed) continue;
      rotations[i].apply(root);
      rotated = true;
    }
  }
  return rotated;
}

// G must have a Frobenius norm of at most about 1. The eigenvalues are not sorted. `Count` is
// that of the vectors, if it is known and even.
template <int Count = 0, class Real>
MOVANT_INLINE void orthogonalize(const SquareRoot<Real>& root) {
  constexpr int kMaxJacobiSweeps = 30;
  const int rounds = root.count - 1 + root.count % 2;
  for (int i = 0; i < root.count; ++i)
    root.eigenvalues[i] = squared_norm(root.vectors.row(i), root.length);
  MOVANT_THREAD_LOOP
  for (int sweep = 0, quiet = 0; quiet < rounds && sweep < kMaxJacobiSweeps; ++sweep) {
    thread_unrolled<(Count > 0 ? Count - 1 : 0)>(rounds, [&](int round) MOVANT_IN_PLACE {
      if (quiet < rounds) quiet = rotate_round(root, round) ? 0 : quiet + 1;
    });
  }
}

}  // namespace movant::kernels
