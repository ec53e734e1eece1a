// MMSE filters are (G Gᴴ + I)⁻¹ G for an N × J matrix G. Forming G Gᴴ would square its condition
// number, which single precision cannot afford, so the kernels factor [G, I] itself.
//
// A factor holds the rows of G, or its conjugated columns where those are fewer, each beside a row
// of the identity. Once row operations have made the rows orthogonal,
//     ((G Gᴴ + I)⁻¹ G)[n,j] = Σ_i conj(antenna_part_i[n]) stream_part_i[j] / ‖row_i‖².
#pragma once

#include "kernels/data/station.hpp"

namespace movant::kernels {

template <class Real>
struct Factor {
  Complexes<Real> elements;
  int antennas;
  int streams;

  MOVANT_INLINE bool by_antenna() const { return antennas <= streams; }
  MOVANT_INLINE int count() const { return by_antenna() ? antennas : streams; }
  MOVANT_INLINE int length() const { return by_antenna() ? streams : antennas; }
  MOVANT_INLINE int width() const { return antennas + streams; }

  // A row is `length` entries from G, then `count` entries that record the row operations.
  MOVANT_INLINE Complexes<Real> row(int i) const { return elements.from(i * width()); }
  MOVANT_INLINE Complexes<Real> antenna_part(int i) const {
    return row(i).from(by_antenna() ? streams : 0);
  }
  MOVANT_INLINE Complexes<Real> stream_part(int i) const {
    return row(i).from(by_antenna() ? 0 : antennas);
  }
};

template <class Real, class Known>
MOVANT_INLINE Factor<Real> factor_of(const Side<Real, Known>& side) {
  return {side.station.complexes(side.scratch().factor), side.antennas(), side.streams()};
}

// The column scales s of G = Z diag(s).
template <class Real, class Known>
MOVANT_INLINE Reals<Real> column_scales(const Side<Real, Known>& side) {
  return side.station.reals(side.scratch().column_scales);
}

template <class Real>
MOVANT_INLINE void load_factor(const Factor<Real>& factor, ComplexMatrix<Real> fields,
                               Reals<Real> scales) {
  for (int i = 0; i < factor.count(); ++i) {
    const auto row = factor.row(i);
    for (int c = 0; c < factor.length(); ++c) {
      row[c] = factor.by_antenna() ? scales[c] * fields(i, c) : scales[i] * conj(fields(c, i));
    }
    for (int c = 0; c < factor.count(); ++c)
      row[factor.length() + c] = {Real(c == i ? 1 : 0), Real(0)};
  }
}

// Modified Gram–Schmidt on whole rows: a QR factorisation. Sets inverses[i] = 1 / ‖row_i‖².
template <class Real>
MOVANT_INLINE void gram_schmidt(const Factor<Real>& factor, Reals<Real> inverses,
                                MaskOf<Real> lanes = every_lane<Real>()) {
  for (int i = 0; i < factor.count(); ++i) {
    const auto pivot = factor.row(i);
    const int filled = factor.length() + i + 1;
    const Real inverse = Real(1) / squared_norm(pivot, filled);
    inverses[i] = inverse;
    for (int m = i + 1; m < factor.count(); ++m) {
      const auto row = factor.row(m);
      const Complex<Real> overlap =
          select(lanes, -inverse, Real(0)) * inner_product(pivot, row, filled);
      for (int c = 0; c < filled; ++c) row[c] = fma(overlap, pivot[c], row[c]);
    }
  }
}

// Where rows of very unequal length came out of gram_schmidt(), the short ones keep the long ones'
// rounding. The beams bear that, but crosstalk() does not; a second pass removes it.
template <class Real>
MOVANT_OUTLINE void sharpen_nulls(Factor<Real> factor, Reals<Real> inverses) {
  if (!kIsSingle<Real> || !factor.by_antenna()) return;
  Real greatest = inverses[0];
  for (int i = 1; i < factor.count(); ++i) greatest = max(greatest, inverses[i]);
  const MaskOf<Real> blurred = greatest > Real(1e4) * inverses[0];
  if (any(blurred)) gram_schmidt(factor, inverses, blurred);
}

// The first columns of (G Gᴴ + I)⁻¹ G, after gram_schmidt().
template <class Real>
MOVANT_INLINE void assemble_beams(const Factor<Real>& factor, Reals<Real> inverses,
                                  ComplexMatrix<Real> beams) {
  for (int k = 0; k < beams.columns; ++k) {
    for (int n = 0; n < factor.antennas; ++n) {
      auto sum = Complex<Real>::zero();
      for (int i = 0; i < factor.count(); ++i) {
        sum = conj_fma(factor.antenna_part(i)[n], inverses[i] * factor.stream_part(i)[k], sum);
      }
      beams(n, k) = sum;
    }
  }
}

// (Gᴴ (G Gᴴ + I)⁻¹ G)[j,k] for j ≠ k, after gram_schmidt(): what filter k lets through of stream j.
// The product of the two would lose a deep null in rounding. For j = k it is that entry too, but
// less 1 if the factor is by stream.
template <class Real>
MOVANT_INLINE Complex<Real> crosstalk(const Factor<Real>& factor, Reals<Real> inverses, int j,
                                      int k) {
  auto sum = Complex<Real>::zero();
  for (int i = 0; i < factor.count(); ++i)
    sum = conj_fma(factor.stream_part(i)[j], inverses[i] * factor.stream_part(i)[k], sum);
  return Real(factor.by_antenna() ? 1 : -1) * sum;
}

// What is wanted of a factorisation. With the beams alone, the factor can be in registers.
enum class Keep { kFactor, kBeams };

// beams = the users' columns of (G Gᴴ + I)⁻¹ G, with G = Z diag(column_scales).
template <Keep What = Keep::kFactor, class Real, class Known>
MOVANT_HD void regularized_inverse(const Side<Real, Known>& side) {
  constexpr int kRows = What == Keep::kBeams ? Known::kAntennas : 0;
  auto inverses = side.station.template thread_temporary<Real, kRows>(side.scratch().spectrum);
  auto elements =
      side.station.template thread_temporary<Complex<Real>, kRows*(kRows + Known::kStreams)>(
          side.scratch().factor);
  const Factor<Real> factor{elements.view(), side.antennas(), side.streams()};
  load_factor(factor, side.fields(), column_scales(side));
  gram_schmidt(factor, inverses.view());
  assemble_beams(factor, inverses.view(), side.beams());
}

// to[:,k] = (G Gᴴ + I)⁻¹ from[:,k] and overlaps[:,k] = −conj(Gᴴ to[:,k]), after gram_schmidt().
template <class Real>
MOVANT_INLINE void solve_column(const Factor<Real>& factor, Reals<Real> inverses,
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

}  // namespace movant::kernels
