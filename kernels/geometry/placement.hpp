// Where the antennas start, within (3a) to (3c).
#pragma once

#include "kernels/data/record.hpp"
#include "kernels/geometry/ports.hpp"
#include "kernels/model/random.hpp"

namespace movant::kernels {

// Places the antennas one by one, uniformly over what is still feasible, by rejection. Returns the
// lanes in which every antenna found a place. Layout 0 is a realization's start.
template <class Real, class Known>
MOVANT_HD MaskOf<Real> place_at_random(const Side<Real, Known>& side, const Ports& ports,
                                       const RandomSource<Real>& random, int layout,
                                       MaskOf<Real> lanes) {
  constexpr int kDrawsAnAntenna = 256;  // of two points each
  auto space = ports.free_space(side, -1);
  for (int n = 0; n < side.antennas(); ++n) {
    space.antennas = n;
    MaskOf<Real> searching = lanes;
    Point<Real> place{Real(0), Real(0)};
    for (int draw = 0; draw < kDrawsAnAntenna && any(searching); ++draw) {
      const auto drawn = layout == 0 ? random.uniforms(kPlacement + side.index, n, draw)
                                     : random.uniforms(kFurtherLayout + side.index, layout,
                                                       n * kDrawsAnAntenna + draw);
      for (int i = 0; i < 4; i += 2) {
        const Point<Real> x = ports.anywhere(space, drawn.u[i], drawn.u[i + 1]);
        place = select(searching, x, place);
        searching = searching && space.crowded(x);
      }
    }
    side.positions()[n] = place;
    lanes = lanes && !searching;
  }
  return lanes;
}

// The given positions if there are any, else random ones if wanted and found, else the array.
template <class Real>
MOVANT_HD void place_antennas(const Record<Real>& record, bool at_random, const Ports& ports = {}) {
  const auto station = record.truth();
  const RandomSource<Real> random(record.seed, station.identity());
  const int given = record.at->given_start - record.at->given_flags;
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    const MaskOf<Real> is_given = is_set(record.reals(record.at->given_start)[s]);
    const MaskOf<Real> placed =
        at_random ? place_at_random(side, ports, random, 0, !is_given) : !every_lane<Real>();
    for (int n = 0; n < side.antennas(); ++n) {
      const Point<Real> fallback =
          select(is_given, record.points(given + record.at->given_positions[s])[n],
                 record.points(record.at->arrays[s])[n]);
      side.positions()[n] = select(placed, side.positions()[n], fallback);
    }
  }
}

}  // namespace movant::kernels
