// `rpa`: the best of some random layouts, of which the start is the first.
#pragma once

#include "kernels/geometry/placement.hpp"
#include "kernels/placements/history.hpp"

namespace movant::kernels {

// Puts the antennas of both sides at random. Where they jam, they take the kept layout.
template <class Real, class Known>
MOVANT_HD void draw_layout(const Station<Real, Known>& station, const Ports& ports,
                           std::uint64_t seed, int number) {
  const RandomSource<Real> random(seed, station.identity());
  MaskOf<Real> placed = every_lane<Real>();
  for (int s = 0; s < 2; ++s)
    placed = place_at_random(station.side(s), ports, random, number, placed);
  const auto kept = KeptLayout<Real>::of(station);
  for (int n = 0; n < station.antennas(); ++n)
    station.positions()[n] = select(placed, station.positions()[n], kept.positions[n]);
}

struct RandomLayouts {
  ClosedForm form;
  Ports ports;
  int tries;

  [[nodiscard]] int parts(const Shape& /*shape*/) const { return tries; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                            int part) const {
    const auto kept = KeptLayout<Real>::of(station);
    if (part > 0) draw_layout(station, ports, seed, part);
    update_fields(station);
    const LayoutScore<Real> score = score_layout(station, form);
    if (part == 0) kept.set(station.positions(), score);
    kept.offer(station.positions(), score, every_lane<Real>());
    note_progress(station, part, every_lane<Real>());
    if (part == tries - 1) kept.copy_to(station.positions());
  }
};

}  // namespace movant::kernels
