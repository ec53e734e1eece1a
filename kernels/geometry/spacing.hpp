// Keeps an array feasible when all its antennas move at once.
#pragma once

#include "kernels/geometry/projection.hpp"

namespace movant::kernels {

// Crowded antennas are pushed this much past the least spacing.
inline constexpr double kSpacingGap = 2e-3;

// Whether two antennas this far apart hold each other back.
template <class Real>
MOVANT_INLINE MaskOf<Real> touch(const Point<Real>& apart, Real spacing) {
  return norm(apart) < square(Real(1 + 2 * kSpacingGap) * spacing);
}

// Brings the positions x into the region, and pushes crowded antennas apart. Returns the lanes in
// which a few passes do not do it.
template <class Real, class Known>
MOVANT_THREAD_INLINE MaskOf<Real> push_apart(const Side<Real, Known>& side, Points<Real> x) {
  constexpr int kPasses = 6;
  const auto space = FreeSpace<Real>::of(side, Real(-1));
  for (int n = 0; n < side.antennas(); ++n) x[n] = space.clamped(x[n]);
  MaskOf<Real> crowded = every_lane<Real>();
  MOVANT_THREAD_LOOP
  for (int pass = 0; pass < kPasses && any(crowded); ++pass) {
    crowded = !every_lane<Real>();
    for (int n = 0; n < side.antennas(); ++n) {
      for (int m = 0; m < n; ++m) {
        const Point<Real> apart = x[n] - x[m];
        const MaskOf<Real> hit = norm(apart) < square(space.accepted_radius);
        if (!any(hit)) continue;
        const Real stretch = guarded_ratio(Real(1 + kSpacingGap) * space.radius, sqrt(norm(apart)));
        const Point<Real> push = (Real(0.5) * (stretch - Real(1))) * apart;
        x[n] = select(hit, space.clamped(x[n] + push), x[n]);
        x[m] = select(hit, space.clamped(x[m] - push), x[m]);
        crowded = crowded || hit;
      }
    }
  }
  return crowded;
}

}  // namespace movant::kernels
