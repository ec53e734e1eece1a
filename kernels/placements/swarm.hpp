// `pso`: a particle swarm over the antennas of both sides. Each particle is pulled towards the best
// that the swarm has seen so far, and does not wait for the iteration to end.
#pragma once

#include "kernels/placements/random_layouts.hpp"

namespace movant::kernels {

struct Swarm {
  ClosedForm form;
  Ports ports;  // a particle flies freely, and is scored at the nearest ones
  int particles;
  int iterations;

  // Each particle's start, and then each of its flights.
  [[nodiscard]] MOVANT_INLINE int parts(const Shape& /*shape*/) const {
    return particles * (iterations + 1);
  }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                            int part) const {
    // For each pair that is too close. A merit is a rate of one user in bit/s/Hz, or a power in dB.
    constexpr double kPenalty = 10;
    const PlacementLayout at(station.layout->shape, particles, station.layout->work.extra);
    const int particle = part % particles;
    const auto place = station.points(at.places).from(particle * station.antennas());
    const auto velocity = station.points(at.velocities).from(particle * station.antennas());
    const auto own_best = KeptLayout<Real>::in(station, at.bests, at.fitnesses, particle);
    const auto swarms_best = KeptLayout<Real>::in(station, at.bests, at.fitnesses, particles);
    const auto kept = KeptLayout<Real>::of(station);
    if (part < particles) {
      if (part > 0) draw_layout(station, ports, seed, part);
      for (int n = 0; n < station.antennas(); ++n) {
        place[n] = station.positions()[n];
        velocity[n] = {Real(0), Real(0)};
      }
    } else {
      fly(station, seed, part, place, velocity, own_best.positions, swarms_best.positions);
    }
    update_fields(station);
    const LayoutScore<Real> score = score_layout(station, form);
    const Real penalty =
        part < particles ? Real(0) : Real(kPenalty * form.time_share) * crowded_pairs(station);
    const LayoutScore<Real> fitness{score.merit - penalty, score.with_uplink};
    if (part < particles) own_best.set(place, fitness);
    if (part == 0) {
      swarms_best.set(place, fitness);
      kept.set(place, score);
    }
    own_best.offer(place, fitness, every_lane<Real>());
    swarms_best.offer(place, fitness, every_lane<Real>());
    kept.offer(station.positions(), score, penalty == Real(0));
    note_progress(station, part / particles, every_lane<Real>());
    if (part == parts(station.layout->shape) - 1) kept.copy_to(station.positions());
  }

 private:
  // v ← ωv + 1.4 r₁ (own best − x) + 1.4 r₂ (swarm's best − x), with ω from 0.9 down to 0.4.
  template <class Real, class Known>
  MOVANT_INLINE void fly(const Station<Real, Known>& station, std::uint64_t seed, int part,
                         Points<Real> place, Points<Real> velocity, Points<Real> own_best,
                         Points<Real> swarms_best) const {
    const int flown = part / particles - 1;
    const Real inertia =
        fnma(Real(flown), Real(0.5) / Real(iterations > 1 ? iterations - 1 : 1), Real(0.9));
    const auto region = FreeSpace<Real>::of(station.transmit(), Real(-1));
    const RandomSource<Real> random(seed, station.identity());
    random.for_each(kSwarmPull, part, station.antennas(), [&](int n, const FourUniforms<Real>& r) {
      const Point<Real> own = own_best[n] - place[n];
      const Point<Real> shared = swarms_best[n] - place[n];
      velocity[n] =
          inertia * velocity[n] + Real(1.4) * Point<Real>{fma(r.u[0], own.x, r.u[1] * shared.x),
                                                          fma(r.u[2], own.y, r.u[3] * shared.y)};
      place[n] = region.clamped(place[n] + velocity[n]);
      station.positions()[n] = ports.nearest(place[n]);
    });
  }

  template <class Real, class Known>
  MOVANT_INLINE Real crowded_pairs(const Station<Real, Known>& station) const {
    Real pairs = Real(0);
    for (int s = 0; s < 2; ++s) {
      const auto space = ports.free_space(station.side(s), -1);
      for (int n = 1; n < space.antennas; ++n) {
        for (int m = 0; m < n; ++m)
          pairs = pairs + indicator<Real>(space.inside_disc(space.positions[n], m));
      }
    }
    return pairs;
  }
};

}  // namespace movant::kernels
