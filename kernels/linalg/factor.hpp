// MMSE filters are (G Gᴴ + I)⁻¹ G for an N × J matrix G. Forming G Gᴴ would square its condition
// number, which single precision cannot afford, so the kernels factor [G, I] itself.
//
// A factor holds the rows of G, or its conjugated columns where those are fewer, each beside a row
// of the identity. Once row operations have made the rows orthogonal,
//     ((G Gᴴ + I)⁻¹ G)[n,j] = Σ_i conj(antenna_part_i[n]) stream_part_i[j] / ‖row_i‖².
#pragma once

#include "kernels/linalg/columns.hpp"
#include "kernels/linalg/held_row.hpp"

namespace movant::kernels {

template <class Real, class Workers = Solo>
struct Factor {
  Complexes<Real> elements;
  int antennas;  // without a team's padding
  int streams;
  Workers team = {};

  MOVANT_INLINE int padded_antennas() const {
    return Workers::kPads ? Workers::kAntennas : antennas;
  }
  MOVANT_INLINE int padded_streams() const { return Workers::kPads ? Workers::kStreams : streams; }
  MOVANT_INLINE bool by_antenna() const { return antennas <= streams; }
  MOVANT_INLINE int count() const { return by_antenna() ? antennas : streams; }
  MOVANT_INLINE int padded_count() const { return Workers::kPads ? Workers::kAntennas : count(); }
  MOVANT_INLINE int length() const { return by_antenna() ? padded_streams() : padded_antennas(); }
  MOVANT_INLINE int width() const { return padded_antennas() + padded_streams(); }

  // A row is `length` entries from G, and then the entries that record the row operations.
  MOVANT_INLINE Complexes<Real> row(int i) const { return elements.from(i * width()); }
  MOVANT_INLINE Complexes<Real> antenna_part(int i) const {
    return row(i).from(by_antenna() ? padded_streams() : 0);
  }
  MOVANT_INLINE Complexes<Real> stream_part(int i) const {
    return row(i).from(by_antenna() ? 0 : padded_antennas());
  }
};

template <class Real, class Known>
MOVANT_INLINE Factor<Real, TeamOf<Known>> factor_of(const Side<Real, Known>& side) {
  const auto g = columns_of(side);
  return {side.factor(), g.antennas, g.streams, g.team};
}

// A team's further rows are zero.
template <class Real, class Workers>
MOVANT_INLINE void load_factor(const Factor<Real, Workers>& factor,
                               const ScaledColumns<Real, Workers>& g) {
  const auto load = [&](int i, int length, int others, int one, const auto& entry) MOVANT_IN_PLACE {
    HeldRow<Real, Workers::kAntennas + Workers::kStreams> held(factor.row(i));
    const auto row = held.view();
    const bool exists = !Workers::kPads || i < factor.count();
    for (int c = 0; c < length; ++c) row[c] = exists ? entry(c) : Complex<Real>::zero();
    for (int c = 0; c < others; ++c) row[length + c] = {Real(exists && c == one ? 1 : 0), Real(0)};
    held.put_back();
  };
  const int antennas = factor.padded_antennas();
  const int streams = factor.padded_streams();
  factor.team.each_row(0, factor.padded_count(), [&](int i) MOVANT_IN_PLACE {
    if (factor.by_antenna()) {
      load(i, streams, antennas, i, [&](int j) MOVANT_IN_PLACE { return g(i, j); });
    } else {
      const int j = g.column_of(i);
      load(i, antennas, streams, j, [&](int n) MOVANT_IN_PLACE { return conj(g(n, j)); });
    }
  });
}

// Modified Gram–Schmidt on whole rows: a QR factorisation. Sets inverses[i] = 1 / ‖row_i‖².
template <class Real, class Workers>
MOVANT_INLINE void gram_schmidt(const Factor<Real, Workers>& factor, Reals<Real> inverses,
                                MaskOf<Real> lanes = every_lane<Real>()) {
  using Row = HeldRow<Real, Workers::kAntennas + Workers::kStreams>;
  const int count = factor.count();
  factor.team.each_row(count, factor.padded_count(), [&](int i) { inverses[i] = Real(0); });
  for (int i = 0; i < count; ++i) {
    const int filled = Workers::kAntennas > 0 ? factor.width() : factor.length() + i + 1;
    Row held_pivot(factor.row(i));
    const auto pivot = held_pivot.view();
    const Real inverse = Real(1) / squared_norm(pivot, filled);
    factor.team.once([&]() MOVANT_IN_PLACE { inverses[i] = inverse; });
    factor.team.each_row(i + 1, count, [&](int m) MOVANT_IN_PLACE {
      Row held(factor.row(m));
      const auto row = held.view();
      const Complex<Real> overlap =
          select(lanes, -inverse, Real(0)) * inner_product(pivot, row, filled);
      for (int c = 0; c < filled; ++c) row[c] = fma(overlap, pivot[c], row[c]);
      held.put_back();
    });
  }
}

// Where rows of very unequal length came out of gram_schmidt(), the short ones keep the long ones'
// rounding. The beams bear that, but crosstalk() does not; a second pass removes it.
template <class Real, class Workers>
MOVANT_HD void sharpen_nulls(Factor<Real, Workers> factor, Reals<Real> inverses) {
  if (!kIsSingle<Real> || !factor.by_antenna()) return;
  Real greatest = inverses[0];
  for (int i = 1; i < factor.count(); ++i) greatest = max(greatest, inverses[i]);
  const MaskOf<Real> blurred = greatest > Real(1e4) * inverses[0];
  if (factor.team.anyone(blurred)) gram_schmidt(factor, inverses, blurred);
}

// The first columns of (G Gᴴ + I)⁻¹ G, after gram_schmidt().
template <class Real, class Workers>
MOVANT_INLINE void assemble_beams(const Factor<Real, Workers>& factor, Reals<Real> inverses,
                                  ComplexMatrix<Real> beams) {
  const auto assemble = [&](int k, int n) MOVANT_IN_PLACE {
    auto sum = Complex<Real>::zero();
    for (int i = 0; i < factor.padded_count(); ++i)
      sum = conj_fma(factor.antenna_part(i)[n], inverses[i] * factor.stream_part(i)[k], sum);
    beams(n, k) = sum;
  };
  // A team's member has its user's column in registers.
  if constexpr (Workers::kPads) {
    factor.team.each_user(beams.columns, [&](int k) MOVANT_IN_PLACE {
      thread_unrolled<Workers::kAntennas>(factor.antennas,
                                          [&](int n) MOVANT_IN_PLACE { assemble(k, n); });
    });
  } else {
    factor.team.each_entry(beams.columns, factor.antennas, assemble);
  }
}

// (Gᴴ (G Gᴴ + I)⁻¹ G)[j,k] for j ≠ k, after gram_schmidt(): what filter k lets through of stream j.
// The product of the two would lose a deep null in rounding. For j = k it is that entry too, but
// less 1 if the factor is by stream.
template <class Real, class Workers>
MOVANT_INLINE Complex<Real> crosstalk(const Factor<Real, Workers>& factor, Reals<Real> inverses,
                                      int j, int k) {
  auto sum = Complex<Real>::zero();
  for (int i = 0; i < factor.count(); ++i)
    sum = conj_fma(factor.stream_part(i)[j], inverses[i] * factor.stream_part(i)[k], sum);
  return Real(factor.by_antenna() ? 1 : -1) * sum;
}

// beams = the users' columns of (G Gᴴ + I)⁻¹ G.
template <class Real, class Known>
MOVANT_THREAD_INLINE void regularized_inverse(const Side<Real, Known>& side) {
  const auto factor = factor_of(side);
  load_factor(factor, columns_of(side));
  gram_schmidt(factor, side.inverses());
  assemble_beams(factor, side.inverses(), side.beams());
}

// to[:,k] = (G Gᴴ + I)⁻¹ from[:,k] and overlaps[:,k] = −conj(Gᴴ to[:,k]), after gram_schmidt().
template <class Real, class Workers>
MOVANT_INLINE void solve_column(const Factor<Real, Workers>& factor, Reals<Real> inverses,
                                ComplexMatrix<Real> from, ComplexMatrix<Real> to,
                                ComplexMatrix<Real> overlaps, int k) {
  for (int j = 0; j < factor.streams; ++j) overlaps(j, k) = Complex<Real>::zero();
  for (int n = 0; n < factor.antennas; ++n)
    to(n, k) = factor.by_antenna() ? Complex<Real>::zero() : from(n, k);
  for (int i = 0; i < factor.count(); ++i) {
    const auto part = factor.antenna_part(i);
    auto overlap = Complex<Real>::zero();
    for (int n = 0; n < factor.antennas; ++n) overlap = fma(part[n], from(n, k), overlap);
    overlap = inverses[i] * overlap;
    for (int j = 0; j < factor.streams; ++j)
      overlaps(j, k) = conj_fnma(overlap, factor.stream_part(i)[j], overlaps(j, k));
    overlap = Real(factor.by_antenna() ? 1 : -1) * overlap;
    for (int n = 0; n < factor.antennas; ++n) to(n, k) = conj_fma(part[n], overlap, to(n, k));
  }
}

// Takes from the row [u, 0] its part along the rows of [G, I], after gram_schmidt(). That leaves
// [u E, −u Gᴴ (G Gᴴ + I)⁻¹], where E = (I + Gᴴ G)⁻¹. A factor by stream spans what is left, and
// needs `room` for a number a stream.
template <class Real, class Workers>
MOVANT_INLINE void remove_rows(const Factor<Real, Workers>& factor, Reals<Real> inverses,
                               Complexes<Real> row, Complexes<Real> room) {
  const int streams = factor.streams;
  HeldRow<Real, Workers::kAntennas + Workers::kStreams> held(row);
  const auto u = held.view();
  for (int c = streams; c < factor.width(); ++c) u[c] = Complex<Real>::zero();
  if (factor.by_antenna()) {
    for (int i = 0; i < factor.antennas; ++i) {
      const int filled = Workers::kAntennas > 0 ? factor.width() : streams + i + 1;
      const Complex<Real> overlap = -inverses[i] * inner_product(factor.row(i), u, filled);
      for (int c = 0; c < filled; ++c) u[c] = fma(overlap, factor.row(i)[c], u[c]);
    }
  } else {
    for (int i = 0; i < streams; ++i)
      room[i] = inverses[i] * inner_product(factor.stream_part(i), u, streams);
    for (int j = 0; j < streams; ++j) u[j] = Complex<Real>::zero();
    for (int i = 0; i < streams; ++i) {
      for (int j = 0; j < streams; ++j) u[j] = fma(room[i], factor.stream_part(i)[j], u[j]);
      for (int n = 0; n < factor.antennas; ++n)
        u[streams + n] = fnma(room[i], factor.antenna_part(i)[n], u[streams + n]);
    }
  }
  held.put_back();
}

}  // namespace movant::kernels
