// The step that proves `bound = tight`. docs/bounds.md has the proof.
//
// The downlink's best rate is convex in the uplink's powers, and an uplink user's rate is below its
// tangents. So on a box between the tangents' crossings their sum is greatest at a corner.
#pragma once

#include "kernels/beams/couplings.hpp"
#include "kernels/beams/start.hpp"
#include "kernels/bound/peaks.hpp"
#include "kernels/bound/rate_limits.hpp"

namespace movant::kernels {

// It leaves the bound, in bit/s/Hz, as the state's rate.
struct TightBound {
  BoundCells cells;
  int user_corners;  // 0 if the directions are not coupled
  int corners;       // of all the users together
  bool uplink_silent;

  static TightBound of(const Shape& shape, const BoundCells& cells, bool uplink_silent) {
    const int each = uplink_silent ? 0 : corners_a_user(shape);
    return {cells, each,
            each > 0 ? static_cast<int>(std::lround(std::pow(each, shape.users[kReceive]))) : 0,
            uplink_silent};
  }

  [[nodiscard]] MOVANT_INLINE BoundLayout layout_for(const Shape& shape, int start) const {
    return {shape, cells, user_corners, start};
  }
  // The peaks of each side, the tangents, the corners a few at a time, and the end.
  [[nodiscard]] MOVANT_INLINE int parts(const Shape& /*shape*/) const {
    return 2 * side_parts() + 1 + (corners + kCornersAPart - 1) / kCornersAPart + 1;
  }
  // A rough count, for estimates of time.
  [[nodiscard]] double operations(const Shape& shape) const {
    const double paths = shape.users[kTransmit] * shape.paths[kTransmit] +
                         shape.users[kReceive] * shape.paths[kReceive];
    return 4.0 * kCellPoints * kCellPoints * cells.count() * paths +
           20.0 * corners * shape.streams();
  }

  static constexpr int kCrew = kCrewSize;
  [[nodiscard]] int near_size(const Layout& layout, bool /*sizes_known*/) const {
    return layout_for(layout.shape, layout.work.crew_extra).end;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                                       int part) const {
    const BoundLayout at = layout_for(station.shape(), station.scratch().crew_extra);
    const int after_peaks = part - 2 * side_parts();
    if (after_peaks < 0)
      return find_peaks(station.side(part / side_parts()), at, part % side_parts());
    if (after_peaks == 0) return draw_tangents(station, at);
    if (part + 1 < parts(station.shape()))
      return try_corners(station, at, (after_peaks - 1) * kCornersAPart);
    const MaskOf<Real> in_range = channel_in_range(station);
    station.team().once([&]() MOVANT_IN_PLACE { conclude(station, at, in_range); });
  }

 private:
  static constexpr int kCornersAPart = 32 * kCrewSize;

  [[nodiscard]] MOVANT_INLINE int side_parts() const {
    return 2 + (cells.count() + kCrewSize - 1) / kCrewSize;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void find_peaks(const Side<Real, Known>& side, const BoundLayout& at,
                                       int part) const {
    if (side.users() == 0 || (side.index == kReceive && uplink_silent)) return;
    const Peaks<Real, Known> peaks(side, cells, at);
    if (part == 0) return peaks.prepare();
    if (part + 1 == side_parts()) return peaks.conclude();
    const int end = part * kCrewSize < cells.count() ? part * kCrewSize : cells.count();
    side.team().each_row((part - 1) * kCrewSize, end,
                         [&](int cell) MOVANT_IN_PLACE { peaks.measure(cell); });
  }

  // The tangents of ln(1 + p G) touch it at equal steps δ of its value, and cross in between. A
  // corner takes the higher of its two, so that rounding cannot make the bound false.
  template <class Real, class Known>
  MOVANT_THREAD_INLINE void draw_tangents(const Station<Real, Known>& station,
                                          const BoundLayout& at) const {
    const auto side = station.receive();
    station.team().each(kCrewSize,
                        [&](int i) MOVANT_IN_PLACE { station.reals(at.best)[i] = Real(0); });
    station.team().each_entry(side.users(), user_corners, [&](int j, int i) MOVANT_IN_PLACE {
      const Real gain = station.reals(at.greatest[kReceive])[j];
      const Real top = log_one_plus(gain);
      const Real step = top / Real(user_corners - 2);
      const Real touch = Real(i - 1) * step;
      const Real past =
          select(step < Real(0.1), Real(0.5) * step,
                 logarithm(step / max(Real(1) - exponential(-step), Real(0.01)) + Real(1e-9)));
      Point<Real> corner{min(guarded_ratio(sinr_for_rate(touch + past), gain), Real(1)),
                         touch - Real(1) + max(exponential(past), step + exponential(past - step))};
      if (i == 0) corner = {Real(0), Real(0)};
      if (i == user_corners - 1) corner = {Real(1), top};
      station.points(at.corners)[j * user_corners + i] = {corner.x, side.weights()[j] * corner.y};
    });
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void try_corners(const Station<Real, Known>& station, const BoundLayout& at,
                                        int first) const {
    const RateLimits<Real, Known> limits(station, at);
    const int end = first + kCornersAPart < corners ? first + kCornersAPart : corners;
    station.team().each_row(first, end, [&](int number) MOVANT_IN_PLACE {
      const auto noises = limits.reset_noises();
      Real uplink = Real(0);
      for (int j = 0; j < station.receive().users(); ++j, number /= user_corners) {
        const Point<Real> corner =
            station.points(at.corners)[j * user_corners + number % user_corners];
        uplink = uplink + corner.y;
        for (int k = 0; k < station.transmit().users(); ++k)
          noises[k] = fma(corner.x, station.inter_user_heard(k, j), noises[k]);
      }
      Real& best = station.reals(at.best)[station.team().member()];
      const Real rate = uplink + limits.downlink_in_one_place();
      if (any(!(rate <= best))) best = at_least(best, min(uplink + limits.downlink_apart(), rate));
    });
  }

  // The greater of the two, or one that is not finite. Then the simple bound stands.
  template <class Real>
  static MOVANT_INLINE Real at_least(Real best, Real rate) {
    return select(is_finite(rate), max(best, rate), Real(kHuge<Real>));
  }

  template <class Real, class Known>
  MOVANT_INLINE void conclude(const Station<Real, Known>& station, const BoundLayout& at,
                              MaskOf<Real> in_range) const {
    const RateLimits<Real, Known> limits(station, at);
    limits.reset_noises();
    Real nats = min(limits.downlink_apart(), limits.downlink_in_one_place());
    if (!uplink_silent) nats = nats + limits.uplink();
    Real coupled = Real(corners > 0 ? 0 : kHuge<Real>);
    for (int i = 0; i < kCrewSize; ++i) coupled = max(station.reals(at.best)[i], coupled);
    // Rounded up, past all that single precision can have lost.
    const Real bits = fma(min(coupled, nats), Real((1 + 1e-5) / kLn2), Real(1e-5));
    station.progress(kRate) = select(in_range, bits, Real(kHuge<Real>));
    station.progress(kStatus) = Real(kConverged);
  }
};

}  // namespace movant::kernels
