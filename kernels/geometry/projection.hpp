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
  MOVANT_INLINE MaskOf<Real> contains(const Point<Real>& x) const {
    return abs(x.x) <= corner.x && abs(x.y) <= corner.y;
  }
  MOVANT_INLINE MaskOf<Real> is_other(int m) const { return !(self == Real(m)); }
  MOVANT_INLINE MaskOf<Real> inside_disc(const Point<Real>& x, int m) const {
    return norm(x - positions[m]) < square(accepted_radius) && is_other(m);
  }
  MOVANT_INLINE MaskOf<Real> crowded(const Point<Real>& x) const {
    MaskOf<Real> hit = !every_lane<Real>();
    for (int m = 0; m < antennas; ++m) hit = inside_disc(x, m) || hit;
    return hit;
  }
};

// Which discs a projection has seen, and which of those are active. A pack marks them in `room`.
template <class Real>
class Discs {
  enum Mark { kUnseen, kActive, kRetired };

 public:
  MOVANT_INLINE Discs(Reals<Real> room, int count) : marks_(room) {
    for (int m = 0; m < count; ++m) marks_[m] = Real(kUnseen);
  }
  MOVANT_INLINE MaskOf<Real> seen(int m) const { return !(marks_[m] == Real(kUnseen)); }
  MOVANT_INLINE MaskOf<Real> active(int m) const { return marks_[m] == Real(kActive); }
  MOVANT_INLINE void activate(int m, MaskOf<Real> lanes) {
    marks_[m] = select(lanes, Real(kActive), marks_[m]);
  }
  MOVANT_INLINE void retire(int m) { marks_[m] = select(seen(m), Real(kRetired), Real(kUnseen)); }

  // Calls visit(m, active(m)) for the discs below `end` that are active in some lane.
  template <class Visit>
  MOVANT_INLINE void for_active(int end, const Visit& visit) const {
    for (int m = 0; m < end; ++m) {
      if (any(active(m))) visit(m, active(m));
    }
  }

 private:
  Reals<Real> marks_;
};

// A thread has a bit for each.
template <Floating Real>
class Discs<Real> {
 public:
  MOVANT_INLINE Discs(Reals<Real> /*room*/, int /*count*/) {}
  [[nodiscard]] MOVANT_INLINE bool seen(int m) const { return (seen_ & bit(m)) != 0; }
  MOVANT_INLINE void activate(int m, bool lane) {
    if (!lane) return;
    seen_ |= bit(m);
    active_ |= bit(m);
  }
  MOVANT_INLINE void retire(int m) { active_ &= ~bit(m); }

  template <class Visit>
  MOVANT_INLINE void for_active(int end, const Visit& visit) const {
    MOVANT_THREAD_LOOP
    for (std::uint64_t left = active_; left != 0 && lowest_bit(left) < end; left &= left - 1)
      visit(lowest_bit(left), true);
  }

 private:
  static MOVANT_INLINE std::uint64_t bit(int m) { return std::uint64_t{1} << m; }

  std::uint64_t seen_ = 0;
  std::uint64_t active_ = 0;
};

// The point nearest to `centre` in the region and outside the active discs, by listing every place
// where it can be.
template <class Real>
class NearestPoint {
 public:
  MOVANT_INLINE NearestPoint(const FreeSpace<Real>& space, const Discs<Real>& discs,
                             const Point<Real>& centre)
      : space_(space), discs_(discs), centre_(centre), best_(centre) {}

  MOVANT_HD void search(MaskOf<Real> lanes) {
    // Most often one disc has the centre, and its circle's nearest point is free. None is nearer.
    discs_.for_active(space_.antennas, [&](int m, MaskOf<Real> active) MOVANT_IN_PLACE {
      const Point<Real> x = on_circle(space_.positions[m]);
      const MaskOf<Real> taken = offer(x, lanes && active);
      lanes = lanes && !(taken && space_.contains(x) && space_.inside_disc(centre_, m));
    });
    if (!any(lanes)) return;
    const Point<Real> h = space_.corner;
    const Point<Real> inside = space_.clamped(centre_);
    // The centre clamped, its nearest point on each edge, and the corners.
    MOVANT_THREAD_LOOP
    for (int i = -1; i <= 1; ++i) {
      MOVANT_THREAD_LOOP
      for (int j = -1; j <= 1; ++j) {
        offer({i == 0 ? inside.x : Real(i) * h.x, j == 0 ? inside.y : Real(j) * h.y}, lanes);
      }
    }
    discs_.for_active(space_.antennas, [&](int m, MaskOf<Real> first) MOVANT_IN_PLACE {
      offer_edge_crossings(space_.positions[m], lanes && first);
      discs_.for_active(m, [&](int other, MaskOf<Real> second) MOVANT_IN_PLACE {
        offer_crossings(space_.positions[m], space_.positions[other], lanes && first && second);
      });
    });
  }

  MOVANT_INLINE MaskOf<Real> found() const { return distance_ < Real(kHuge<Real>); }
  MOVANT_INLINE Point<Real> point() const { return best_; }

 private:
  // Returns the lanes in which it is the best so far.
  MOVANT_HD MaskOf<Real> offer(Point<Real> x, MaskOf<Real> lanes) {
    x = space_.clamped(x);
    const Real distance = norm(x - centre_);
    MaskOf<Real> better = lanes && distance < distance_;
    if (!any(better)) return better;
    discs_.for_active(space_.antennas, [&](int m, MaskOf<Real> active) MOVANT_IN_PLACE {
      better = better && !(active && space_.inside_disc(x, m));
    });
    best_ = select(better, x, best_);
    distance_ = select(better, distance, distance_);
    return better;
  }

  // The nearest point of a circle.
  MOVANT_INLINE Point<Real> on_circle(const Point<Real>& middle) const {
    const Point<Real> offset = centre_ - middle;
    const Point<Real> outward =
        select(norm(offset) > Real(kTiny<Real>), offset, Point<Real>{Real(1), Real(0)});
    return middle + (space_.radius / sqrt(norm(outward))) * outward;
  }

  MOVANT_HD void offer_edge_crossings(Point<Real> middle, MaskOf<Real> lanes) {
    MOVANT_THREAD_LOOP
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
  const Discs<Real>& discs_;
  Point<Real> centre_;
  Point<Real> best_;
  Real distance_ = Real(kHuge<Real>);
};

// Each round activates the unseen discs that the last answer violates. `full` keeps the earlier
// discs and measures from the target; `simplified` retires them and measures from the last answer.
template <class Real>
MOVANT_HD Point<Real> avoid_discs(const FreeSpace<Real>& space, Reals<Real> room, Projection kind,
                                  Point<Real> target, MaskOf<Real> lanes) {
  Point<Real> answer = space.clamped(target);
  Discs<Real> discs(room, space.antennas);
  MOVANT_THREAD_LOOP
  for (int round = 0; round < space.antennas; ++round) {
    MaskOf<Real> violated = !every_lane<Real>();
    for (int m = 0; m < space.antennas; ++m) {
      const MaskOf<Real> joins = space.inside_disc(answer, m) && !discs.seen(m);
      if (kind != Projection::kFull) discs.retire(m);
      discs.activate(m, joins);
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
MOVANT_INLINE Point<Real> project(const FreeSpace<Real>& space, Reals<Real> room, Projection kind,
                                  const Point<Real>& current, const Point<Real>& target,
                                  MaskOf<Real> lanes) {
  Point<Real> inside = space.clamped(target);
  const MaskOf<Real> blocked = lanes && space.crowded(inside);
  if (!any(blocked)) return inside;
  const Point<Real> answer = avoid_discs(space, room, kind, target, blocked);
  const MaskOf<Real> useful =
      !space.crowded(answer) && norm(answer - target) <= norm(current - target);
  return select(blocked, select(useful, answer, current), inside);
}

}  // namespace movant::kernels
