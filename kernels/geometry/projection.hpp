// The nearest point of the region that keeps its distance from the other antennas: Algorithm 1, for
// (16).
#pragma once

#include "kernels/data/settings.hpp"
#include "kernels/data/station.hpp"

namespace movant::kernels {

// Where one antenna may go. A point is accepted only with a margin of a few roundings, so that it
// is feasible in exact arithmetic too, and is constructed with a wider margin, so that it is
// accepted.
template <class Real>
struct FreeSpace {
  Points<Real> positions;
  int antennas;
  Real self;  // the index of the antenna that moves
  Point<Real> corner;
  Real accepted_radius;
  Real radius;

  template <class Known>
  static MOVANT_INLINE FreeSpace of(const Side<Real, Known>& side, Real self) {
    const Real spacing = side.station.spacing();
    const Real margin = select(
        spacing > Real(0), Real(2 * kEpsilon<Real>) * (side.station.reach() + spacing), Real(0));
    return {side.positions(),      side.antennas(),  self,
            side.station.corner(), spacing + margin, fma(Real(3), margin, spacing)};
  }

  MOVANT_INLINE Point<Real> clamped(const Point<Real>& x) const {
    return {clamp(x.x, -corner.x, corner.x), clamp(x.y, -corner.y, corner.y)};
  }
  MOVANT_INLINE MaskOf<Real> is_other(int m) const { return !(self == Real(m)); }
  MOVANT_INLINE MaskOf<Real> inside_disc(const Point<Real>& x, int m) const {
    return is_other(m) && norm(x - positions[m]) < square(accepted_radius);
  }
  MOVANT_INLINE MaskOf<Real> crowded(const Point<Real>& x) const {
    MaskOf<Real> hit = !every_lane<Real>();
    for (int m = 0; m < antennas; ++m) hit = inside_disc(x, m) || hit;
    return hit;
  }
};

// Marks for the discs in a projection.
enum DiscState { kDiscUnseen, kDiscActive, kDiscRetired };

// The point nearest to `centre` in the region and outside the active discs, by listing every place
// where it can be.
template <class Real>
class NearestPoint {
 public:
  MOVANT_INLINE NearestPoint(const FreeSpace<Real>& space, Reals<Real> discs,
                             const Point<Real>& centre)
      : space_(space), discs_(discs), centre_(centre), best_(centre) {}

  MOVANT_HD void search(MaskOf<Real> lanes) {
    const Point<Real> h = space_.corner;
    const Point<Real> inside = space_.clamped(centre_);
    // The centre clamped, its nearest point on each edge, and the corners.
    for (int i = -1; i <= 1; ++i) {
      for (int j = -1; j <= 1; ++j) {
        offer({i == 0 ? inside.x : Real(i) * h.x, j == 0 ? inside.y : Real(j) * h.y}, lanes);
      }
    }
    for (int m = 0; m < space_.antennas; ++m) {
      const MaskOf<Real> first = lanes && active(m);
      if (!any(first)) continue;
      offer_circle(space_.positions[m], first);
      for (int other = 0; other < m; ++other) {
        const MaskOf<Real> both = first && active(other);
        if (any(both)) offer_crossings(space_.positions[m], space_.positions[other], both);
      }
    }
  }

  MOVANT_INLINE MaskOf<Real> found() const { return distance_ < Real(kHuge<Real>); }
  MOVANT_INLINE Point<Real> point() const { return best_; }

 private:
  MOVANT_INLINE MaskOf<Real> active(int m) const { return discs_[m] == Real(kDiscActive); }

  MOVANT_HD void offer(Point<Real> x, MaskOf<Real> lanes) {
    x = space_.clamped(x);
    const Real distance = norm(x - centre_);
    MaskOf<Real> better = lanes && distance < distance_;
    if (!any(better)) return;
    for (int m = 0; m < space_.antennas; ++m)
      better = better && !(active(m) && space_.inside_disc(x, m));
    best_ = select(better, x, best_);
    distance_ = select(better, distance, distance_);
  }

  // The circle's nearest point, and its crossings with the edges.
  MOVANT_HD void offer_circle(Point<Real> middle, MaskOf<Real> lanes) {
    const Point<Real> offset = centre_ - middle;
    const Point<Real> outward =
        select(norm(offset) > Real(kTiny<Real>), offset, Point<Real>{Real(1), Real(0)});
    offer(middle + (space_.radius / sqrt(norm(outward))) * outward, lanes);
    for (int edge = 0; edge < 4; ++edge) {
      const bool upright = edge < 2;
      const Real half = upright ? space_.corner.x : space_.corner.y;
      const Real line = edge % 2 == 0 ? half : -half;
      const Real chord = square(space_.radius) - square(line - (upright ? middle.x : middle.y));
      const MaskOf<Real> crosses = lanes && chord >= Real(0);
      if (!any(crosses)) continue;
      for (int sign = -1; sign <= 1; sign += 2) {
        const Real along = fma(Real(sign), sqrt(chord), upright ? middle.y : middle.x);
        offer(upright ? Point<Real>{line, along} : Point<Real>{along, line}, crosses);
      }
    }
  }

  MOVANT_HD void offer_crossings(Point<Real> a, Point<Real> b, MaskOf<Real> lanes) {
    const Point<Real> between = b - a;
    const Real height = square(space_.radius) / norm(between) - Real(0.25);
    const MaskOf<Real> cross = lanes && height >= Real(0);
    if (!any(cross)) return;
    const Point<Real> middle = a + Real(0.5) * between;
    const Point<Real> aside = sqrt(height) * perpendicular(between);
    offer(middle + aside, cross);
    offer(middle - aside, cross);
  }

  const FreeSpace<Real>& space_;
  Reals<Real> discs_;
  Point<Real> centre_;
  Point<Real> best_;
  Real distance_ = Real(kHuge<Real>);
};

// Each round activates the unseen discs that the last answer violates. `full` keeps the earlier
// discs and measures from the target; `simplified` retires them and measures from the last answer.
template <class Real>
MOVANT_HD Point<Real> avoid_discs(const FreeSpace<Real>& space, Reals<Real> discs, Projection kind,
                                  Point<Real> target, MaskOf<Real> lanes) {
  Point<Real> answer = space.clamped(target);
  for (int m = 0; m < space.antennas; ++m) discs[m] = Real(kDiscUnseen);
  for (int round = 0; round < space.antennas; ++round) {
    MaskOf<Real> violated = !every_lane<Real>();
    for (int m = 0; m < space.antennas; ++m) {
      const MaskOf<Real> unseen = discs[m] == Real(kDiscUnseen);
      const MaskOf<Real> joins = unseen && space.inside_disc(answer, m);
      const Real seen = Real(kind == Projection::kFull ? kDiscActive : kDiscRetired);
      discs[m] = select(joins, Real(kDiscActive), select(unseen, Real(kDiscUnseen), seen));
      violated = joins || violated;
    }
    lanes = lanes && violated;
    if (!any(lanes)) break;
    NearestPoint<Real> nearest(space, discs, kind == Projection::kFull ? target : answer);
    nearest.search(lanes);
    answer = select(lanes && nearest.found(), nearest.point(), answer);
  }
  return answer;
}

// Projects `target`, or stays at `current` if the end point is infeasible or no nearer.
template <class Real>
MOVANT_INLINE Point<Real> project(const FreeSpace<Real>& space, Reals<Real> discs, Projection kind,
                                  const Point<Real>& current, const Point<Real>& target,
                                  MaskOf<Real> lanes) {
  Point<Real> inside = space.clamped(target);
  const MaskOf<Real> blocked = lanes && space.crowded(inside);
  if (!any(blocked)) return inside;
  const Point<Real> answer = avoid_discs(space, discs, kind, target, blocked);
  const MaskOf<Real> useful =
      !space.crowded(answer) && norm(answer - target) <= norm(current - target);
  return select(blocked, select(useful, answer, current), inside);
}

}  // namespace movant::kernels
