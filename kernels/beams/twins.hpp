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

// Whether values[i] comes before values[k] in descending order; ties go by index.
template <class Real>
MOVANT_INLINE MaskOf<Real> precedes(Reals<Real> values, int i, int k) {
  return i < k ? values[i] >= values[k] : values[i] > values[k];
}

// Sets kept[k] to `dropped` for each user who has a twin of greater merit, and otherwise to 1. Ties
// go by index. `gaps` says how near a twin of each user is. The fields must be current.
template <class Real, class Known>
MOVANT_THREAD_INLINE void mark_twins(const Side<Real, Known>& side, Real reach, Reals<Real> merits,
                                     Reals<Real> gaps, Real dropped, Reals<Real> kept) {
  const auto team = side.team();
  const auto at_antennas = [&](int i, int k) MOVANT_IN_PLACE {
    Likeness<Real> likeness;
    likeness.add(side.fields(), side.antennas(), i, k);
    return likeness;
  };
  const Real suspects = team.sum_users(side.users(), [&](int k) MOVANT_IN_PLACE {
    Real found = Real(0);
    kept[k] = Real(1);
    MOVANT_THREAD_LOOP
    for (int i = 0; i < k; ++i)
      found = found + indicator<Real>(at_antennas(i, k).within(min(gaps[i], gaps[k])));
    return found;
  });
  if (!team.anyone(is_set(suspects))) return;

  // Channels that only look alike at the antennas are told apart at these places, times `reach`.
  constexpr ScalarOf<Real> kPlaces[kTwinProbes][2] = {
      {0.97, 0.83}, {-0.89, 0.99}, {-1, -0.73}, {0.79, -0.93}, {0.13, 0.31}};
  side.fetch_paths();
  team.each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    MOVANT_THREAD_LOOP
    for (int p = 0; p < kTwinProbes; ++p) {
      const Point<Real> place{Real(kPlaces[p][0]), Real(kPlaces[p][1])};
      side.probes()(p, k) = own_paths(side, k).at(reach * place);
    }
  });
  team.each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    MOVANT_THREAD_LOOP
    for (int i = 0; i < side.users(); ++i) {
      if (i == k) continue;
      const int first = i < k ? i : k;
      const Real gap = min(gaps[i], gaps[k]);
      Likeness<Real> likeness = at_antennas(first, i + k - first);
      const MaskOf<Real> suspect = likeness.within(gap);
      likeness.add(side.probes(), kTwinProbes, first, i + k - first);
      kept[k] = select(suspect && likeness.within(gap) && precedes(merits, i, k), dropped, kept[k]);
    }
  });
}

// Scales the amplitudes with which the users start, so that one of each set of twins leads.
template <class Real, class Known>
MOVANT_THREAD_INLINE Reals<Real> tie_breaking_scales(const Side<Real, Known>& side) {
  constexpr double kTwinGap = 1e-3;
  // Below this SNR, two uplink twins do better together than either does alone.
  constexpr double kGoldenRatio = 1.618;
  side.team().each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    const Real snr = column_norm(side.fields(), k, side.antennas());
    side.merits()[k] = side.weights()[k] * log_one_plus(snr);
    side.twin_gaps()[k] =
        select(snr > Real(side.index == kReceive ? kGoldenRatio : 0), Real(kTwinGap), Real(-1));
  });
  mark_twins(side, max(side.station.reach(), Real(2)), side.merits(), side.twin_gaps(), Real(1e-4),
             side.start_scales());
  return side.start_scales();
}

}  // namespace movant::kernels
