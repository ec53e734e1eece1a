// The quadratic program of `fp-sca`: the point nearest to a target in the region, with each spacing
// constraint replaced by its tangent half-plane at the antenna's current position.
#pragma once

#include "kernels/geometry/projection.hpp"

namespace movant::kernels {

// normal · step >= −slack, for a step from the current position. No slack is negative.
template <class Real>
struct HalfPlane {
  Point<Real> normal;
  Real slack;
};

// The four edges, then one half-plane an antenna. The antenna's own has a zero normal.
template <class Real>
MOVANT_INLINE HalfPlane<Real> half_plane(const FreeSpace<Real>& space, const Point<Real>& current,
                                         int i) {
  if (i < 4) {
    const Real sign = Real(i % 2 == 0 ? 1 : -1);
    const Point<Real> normal = i < 2 ? Point<Real>{sign, Real(0)} : Point<Real>{Real(0), sign};
    return {normal, max(Real(0), (i < 2 ? space.corner.x : space.corner.y) + dot(normal, current))};
  }
  const Point<Real> away = current - space.positions[i - 4];
  const Real distance = sqrt(norm(away));
  const Real scale = select(space.radius > Real(0), guarded_inverse(distance), Real(0));
  return {scale * away, max(Real(0), distance - space.radius)};
}

// Adds the constraints one at a time. If the optimum so far breaks the new one, the new optimum
// lies on its line, within the interval that the earlier constraints leave.
template <class Real>
MOVANT_HD Point<Real> project_on_polygon(const FreeSpace<Real>& space, Point<Real> current,
                                         Point<Real> target) {
  const Point<Real> wanted = target - current;
  Point<Real> step = wanted;
  MOVANT_THREAD_LOOP
  for (int i = 0; i < 4 + space.antennas; ++i) {
    const HalfPlane<Real> plane = half_plane(space, current, i);
    const MaskOf<Real> broken = dot(plane.normal, step) < -plane.slack;
    if (!any(broken)) continue;
    const Point<Real> foot = -plane.slack * plane.normal;
    const Point<Real> along = perpendicular(plane.normal);
    Real low = Real(-kHuge<Real>);
    Real high = Real(kHuge<Real>);
    MOVANT_THREAD_LOOP
    for (int e = 0; e < i; ++e) {
      const HalfPlane<Real> earlier = half_plane(space, current, e);
      const Real slope = dot(earlier.normal, along);
      const Real limit = -(earlier.slack + dot(earlier.normal, foot)) / slope;
      low = select(slope > Real(8 * kEpsilon<Real>), max(low, limit), low);
      high = select(slope < Real(-8 * kEpsilon<Real>), min(high, limit), high);
    }
    step = select(broken, foot + clamp(dot(wanted, along), low, high) * along, step);
  }
  return space.clamped(current + step);
}

}  // namespace movant::kernels
