// Users whose channels are the same up to a factor, wherever the antennas go. Equal shares between
// two of them are a saddle point at an SINR of 1, where serving either alone would give far more.
#pragma once

#include "kernels/model/field_response.hpp"

namespace movant::kernels {

// Σ |a|² Σ |b|² and |Σ conj(a) b|², over rows of two users' columns.
template <class Real>
struct Likeness {
  Real first = Real(0);
  Real second = Real(0);
  Complex<Real> overlap = Complex<Real>::zero();

  MOVANT_INLINE void add(ComplexMatrix<Real> fields, int rows, int i, int k) {
    first = first + column_norm(fields, i, rows);
    second = second + column_norm(fields, k, rows);
    overlap = overlap + column_product(fields, i, fields, k, rows);
  }
  // Whether the squared sine of the angle between them is below `gap`.
  MOVANT_INLINE MaskOf<Real> within(Real gap) const {
    return norm(overlap) > (Real(1) - gap) * first * second;
  }
};

// Sets kept[k] to `dropped` for each user who has a twin of greater merit, and otherwise to 1. Ties
// go by index. `gaps` says how near a twin of each user is. The fields must be current.
template <class Real, class Known>
MOVANT_OUTLINE void mark_twins(Side<Real, Known> side, Real reach, Reals<Real> merits,
                               Reals<Real> gaps, Real dropped, Reals<Real> kept) {
  // Channels that only look alike at the antennas are told apart at these places, times `reach`.
  constexpr int kProbes = 5;
  constexpr double kPlaces[kProbes][2] = {
      {0.97, 0.83}, {-0.89, 0.99}, {-1, -0.73}, {0.79, -0.93}, {0.13, 0.31}};
  const auto probed = side.station.matrix(side.scratch().held, side.users());
  bool has_probed = false;
  for (int k = 0; k < side.users(); ++k) kept[k] = Real(1);
  for (int k = 1; k < side.users(); ++k) {
    for (int i = 0; i < k; ++i) {
      const Real gap = min(gaps[i], gaps[k]);
      Likeness<Real> likeness;
      likeness.add(side.fields(), side.antennas(), i, k);
      const MaskOf<Real> suspect = likeness.within(gap);
      if (!any(suspect)) continue;
      for (int p = 0; p < kProbes && !has_probed; ++p) {
        sample_paths(side, reach * Point<Real>{Real(kPlaces[p][0]), Real(kPlaces[p][1])},
                     probed.row(p), side.station.complexes(side.scratch().new_phasors));
      }
      has_probed = true;
      likeness.add(probed, kProbes, i, k);
      const MaskOf<Real> twins = suspect && likeness.within(gap);
      kept[k] = select(twins && merits[i] >= merits[k], dropped, kept[k]);
      kept[i] = select(twins && merits[i] < merits[k], dropped, kept[i]);
    }
  }
}

// Scales the amplitudes with which the users start, so that one of each set of twins leads.
template <class Real, class Known>
MOVANT_HD Reals<Real> tie_breaking_scales(const Side<Real, Known>& side) {
  constexpr double kTwinGap = 1e-3;
  // Below this SNR, two uplink twins do better together than either does alone.
  constexpr double kGoldenRatio = 1.618;
  const auto merits = side.amplitudes();
  const auto gaps = side.sinrs();
  const auto scales = side.station.reals(side.scratch().signal_terms);
  for (int k = 0; k < side.users(); ++k) {
    const Real snr = column_norm(side.fields(), k, side.antennas());
    merits[k] = side.weights()[k] * log_one_plus(snr);
    gaps[k] =
        select(snr > Real(side.index == kReceive ? kGoldenRatio : 0), Real(kTwinGap), Real(-1));
  }
  mark_twins(side, max(side.station.reach(), Real(2)), merits, gaps, Real(1e-4), scales);
  return scales;
}

}  // namespace movant::kernels
