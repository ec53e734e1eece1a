// The eigendecomposition of the Hermitian matrix G Gᴴ, by one-sided Jacobi rotations on a square
// root of it. Forming G Gᴴ would square its condition number, which single precision cannot afford.
#pragma once

#include "kernels/linalg/columns.hpp"
#include "kernels/linalg/held_row.hpp"

namespace movant::kernels {

// Below this, for a G of unit Frobenius norm, an eigenvalue is rounding noise.
template <class Real>
inline constexpr double kNullEigenvalue = 4 * kEpsilon<Real>* kEpsilon<Real>;

// Vectors r_i and orthonormal t_i with G = Σ_i r_i t_iᴴ. Rotating two of the pairs leaves that sum
// alone, and once all r_i are orthogonal each is an eigenvector whose squared norm is its
// eigenvalue. A row holds r_i, then the first few entries of t_i. Recovering those from Gᴴ r_i
// afterwards would bury the weak modes in the rounding of the strong.
template <class Real, class Workers = Solo>
struct SquareRoot {
  using Row = HeldRow<Real, Workers::kAntennas + Workers::kUsers>;

  ComplexMatrix<Real> vectors;
  Reals<Real> eigenvalues;
  int count;     // without a team's further rows, which are zero
  int antennas;  // the length of r_i, without its padding
  Workers team;

  MOVANT_INLINE int padded_count() const { return Workers::kPads ? Workers::kAntennas : count; }
  MOVANT_INLINE int length() const { return Workers::kPads ? Workers::kAntennas : antennas; }
  MOVANT_INLINE int tracked() const { return vectors.columns - length(); }
  MOVANT_INLINE Complex<Real>& track(int i, int k) const { return vectors(i, length() + k); }
};

// Removes from `row` its part along `unit`, and returns that part's size.
template <class Real>
MOVANT_INLINE Complex<Real> remove_part(Complexes<Real> unit, Complexes<Real> row, int length) {
  Complex<Real> overlap = inner_product(unit, row, length);
  for (int j = 0; j < length; ++j) row[j] = fnma(overlap, unit[j], row[j]);
  return overlap;
}

// G = L Q, by Gram–Schmidt on its rows. Each is swept twice, so that Q is orthonormal to rounding.
template <class Real, class Workers>
MOVANT_INLINE void factor_rows(ComplexMatrix<Real> rows, const SquareRoot<Real, Workers>& root) {
  using Row = HeldRow<Real, Workers::kStreams>;
  const int streams = rows.columns;
  for (int i = 0; i < root.count; ++i) {
    root.team.once([&]() MOVANT_IN_PLACE {
      Row held(rows.row(i));
      const auto row = held.view();
      for (int m = 0; m < i; ++m)
        root.vectors(m, i) = root.vectors(m, i) + remove_part(rows.row(m), row, streams);
      const Real energy = squared_norm(row, streams);
      const Real inverse =
          select(energy < Real(kNullEigenvalue<Real> / 64), Real(0), Real(1) / sqrt(energy));
      for (int j = 0; j < streams; ++j) row[j] = inverse * row[j];
      held.put_back();
      for (int k = 0; k < root.tracked(); ++k) root.track(i, k) = conj(row[k]);
      for (int n = 0; n < (Workers::kPads ? root.length() : i); ++n)
        root.vectors(i, n) = Complex<Real>::zero();
      root.vectors(i, i) = {inverse * energy, Real(0)};
    });
    root.team.sync();
    root.team.each_row(i + 1, root.count, [&](int n) MOVANT_IN_PLACE {
      Row held(rows.row(n));
      root.vectors(i, n) = remove_part(rows.row(i), held.view(), streams);
      held.put_back();
    });
  }
}

// If the columns of G are few, they are the r_i. Otherwise those are the columns of L, which are
// fewer and need fewer rotations. The users' entries of t_i are tracked.
template <class Real, class Workers>
MOVANT_INLINE SquareRoot<Real, Workers> take_square_root(const ScaledColumns<Real, Workers>& g,
                                                         Complexes<Real> space,
                                                         Reals<Real> eigenvalues) {
  const int antennas = g.padded_antennas();
  const int streams = g.padded_streams();
  const int tracked = Workers::kPads ? Workers::kUsers : g.users;
  const bool few = g.streams < g.antennas;
  const SquareRoot<Real, Workers> root{
      {space, antennas + tracked}, eigenvalues, few ? g.streams : g.antennas, g.antennas, g.team};
  g.team.each_row(root.count, root.padded_count(), [&](int i) {
    for (int c = 0; c < root.vectors.columns; ++c) root.vectors(i, c) = Complex<Real>::zero();
  });
  if (few) {
    g.team.each_row(0, root.count, [&](int i) MOVANT_IN_PLACE {
      const int j = g.column_of(i);
      for (int n = 0; n < antennas; ++n) root.vectors(i, n) = g(n, j);
      for (int k = 0; k < tracked; ++k) root.track(i, k) = {Real(j == k ? 1 : 0), Real(0)};
    });
    return root;
  }
  const ComplexMatrix<Real> rows{root.vectors.row(antennas), streams};
  g.team.each_row(0, root.count, [&](int n) MOVANT_IN_PLACE {
    HeldRow<Real, Workers::kStreams> held(rows.row(n));
    for (int j = 0; j < streams; ++j) held.view()[j] = g(n, j);
    held.put_back();
  });
  factor_rows(rows, root);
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

  template <class Workers>
  MOVANT_INLINE void find(const SquareRoot<Real, Workers>& root) {
    const Real alpha = root.eigenvalues[first];
    const Real beta = root.eigenvalues[second];
    const Complex<Real> gamma =
        inner_product(root.vectors.row(second), root.vectors.row(first), root.length());
    const Real coupling = norm(gamma);
    const Real tolerance = Real(4 * kEpsilon<Real> * kEpsilon<Real>) * Real(root.antennas);
    const MaskOf<Real> lanes =
        coupling > tolerance * alpha * beta && min(alpha, beta) > Real(kNullEigenvalue<Real> / 16);
    needed = any(lanes);
    if (!needed) return;
    // tan θ = |γ| / leg, the smaller root.
    const Real half_gap = Real(0.5) * (alpha - beta);
    const Real leg = abs(half_gap) + sqrt(fma(half_gap, half_gap, coupling));
    const Real inverse = Real(1) / sqrt(fma(leg, leg, coupling));
    cosine = select(lanes, leg * inverse, Real(1));
    sine = select(lanes, select(half_gap < Real(0), -inverse, inverse), Real(0)) * gamma;
  }

  template <class Workers>
  MOVANT_INLINE void apply(const SquareRoot<Real, Workers>& root) const {
    typename SquareRoot<Real, Workers>::Row held_a(root.vectors.row(first));
    typename SquareRoot<Real, Workers>::Row held_b(root.vectors.row(second));
    const auto a = held_a.view();
    const auto b = held_b.view();
    for (int n = 0; n < root.vectors.columns; ++n) {
      const Complex<Real> upper = a[n];
      const Complex<Real> lower = b[n];
      a[n] = fma(sine, lower, cosine * upper);
      b[n] = conj_fnma(sine, upper, cosine * lower);
    }
    held_a.put_back();
    held_b.put_back();
    root.eigenvalues[first] = squared_norm(a, root.length());
    root.eigenvalues[second] = squared_norm(b, root.length());
  }
};

// One round of a tournament among the vectors: pairs that share none. A lone worker takes two at a
// time, so that one's roots and division run while the other's wait. Returns whether any rotated.
template <class Real, class Workers>
MOVANT_INLINE bool rotate_round(const SquareRoot<Real, Workers>& root, int round) {
  constexpr int kTogether = Workers::kPads ? 1 : 2;
  const int odd = root.count % 2;
  const int circle = root.count - 1 + odd;
  const int pairs = root.count / 2;
  bool rotated = false;
  root.team.each_row(0, (pairs + kTogether - 1) / kTogether, [&](int group) MOVANT_IN_PLACE {
    const int together = kTogether > 1 && kTogether * (group + 1) > pairs ? 1 : kTogether;
    Rotation<Real> rotations[kTogether];
    MOVANT_UNROLL
    for (int i = 0; i < kTogether; ++i) {
      if (i == together) break;
      const int apart = odd + kTogether * group + i;
      rotations[i].first = round + apart - (round + apart < circle ? 0 : circle);
      rotations[i].second = apart == 0 ? circle : round - apart + (round < apart ? circle : 0);
      rotations[i].find(root);
    }
    MOVANT_UNROLL
    for (int i = 0; i < kTogether; ++i) {
      if (i == together || !rotations[i].needed) continue;
      rotations[i].apply(root);
      rotated = true;
    }
  });
  return root.team.anyone(rotated);
}

// G must have a Frobenius norm of at most about 1. The eigenvalues are not sorted.
template <class Real, class Workers>
MOVANT_INLINE void orthogonalize(const SquareRoot<Real, Workers>& root) {
  constexpr int kMaxJacobiSweeps = 30;
  const int rounds = root.count - 1 + root.count % 2;
  root.team.each_row(0, root.padded_count(), [&](int i) MOVANT_IN_PLACE {
    root.eigenvalues[i] = squared_norm(root.vectors.row(i), root.length());
  });
  MOVANT_THREAD_LOOP
  for (int sweep = 0, quiet = 0; quiet < rounds && sweep < kMaxJacobiSweeps; ++sweep) {
    MOVANT_THREAD_LOOP
    for (int round = 0; round < rounds && quiet < rounds; ++round)
      quiet = rotate_round(root, round) ? 0 : quiet + 1;
  }
}

}  // namespace movant::kernels
