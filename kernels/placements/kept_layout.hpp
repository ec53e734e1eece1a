// The best layout that a placement has seen, and the scratch space of the placements.
#pragma once

#include "kernels/beams/closed_form.hpp"

namespace movant::kernels {

struct PlacementLayout {
  Span kept, kept_score;
  // Of a swarm. After each particle's best layout and fitness come those of the whole swarm.
  Span places, velocities, bests, fitnesses;
  int end;

  MOVANT_INLINE PlacementLayout(const Shape& shape, int particles, int start) {
    const int antennas = shape.antennas[kTransmit] + shape.antennas[kReceive];
    Cursor cursor(start);
    kept = cursor.pairs(antennas);
    kept_score = cursor.pairs(1);
    places = cursor.pairs(particles * antennas);
    velocities = cursor.pairs(particles * antennas);
    bests = cursor.pairs((particles + 1) * antennas);
    fitnesses = cursor.pairs(particles + 1);
    end = cursor.end();
  }
};

template <class Real>
struct KeptLayout {
  Points<Real> positions;
  LayoutScore<Real>* score;
  int antennas;

  // The one at `index` of a list of layouts and of their scores.
  template <class Known>
  static MOVANT_INLINE KeptLayout in(const Station<Real, Known>& station, Span layouts, Span scores,
                                     int index) {
    return {station.points(layouts).from(index * station.antennas()),
            &station.template array<LayoutScore<Real>>(scores)[index], station.antennas()};
  }
  // The placement's answer so far.
  template <class Known>
  static MOVANT_INLINE KeptLayout of(const Station<Real, Known>& station) {
    const PlacementLayout at(station.layout->shape, 0, station.layout->work.extra);
    return in(station, at.kept, at.kept_score, 0);
  }

  MOVANT_HD void set(Points<Real> layout, const LayoutScore<Real>& its_score) const {
    *score = its_score;
    for (int n = 0; n < antennas; ++n) positions[n] = layout[n];
  }
  // Returns the lanes, among those given, in which it was better.
  MOVANT_HD MaskOf<Real> offer(Points<Real> layout, const LayoutScore<Real>& its_score,
                               MaskOf<Real> lanes) const {
    const MaskOf<Real> better = lanes && its_score.beats(*score);
    if (!any(better)) return better;
    score->take(its_score, better);
    for (int n = 0; n < antennas; ++n) positions[n] = select(better, layout[n], positions[n]);
    return better;
  }
  MOVANT_HD void copy_to(Points<Real> layout) const {
    for (int n = 0; n < antennas; ++n) layout[n] = positions[n];
  }
};

}  // namespace movant::kernels
