// Random channels, their estimates, and the change to the kernels' units.
#pragma once

#include "kernels/data/record.hpp"
#include "kernels/data/settings.hpp"
#include "kernels/model/random.hpp"

namespace movant::kernels {

template <class Real>
struct Path {
  Point<Real> direction;
  Complex<Real> gain;
};

// A direction is (sinθ cosφ, cosθ) with θ and φ uniform on (0, π), or uniform on the disc or the
// square. The gain is from CN(0, variance), or in the `steady` lanes has just that power.
template <class Real>
MOVANT_HD Path<Real> draw_path(const FourUniforms<Real>& drawn, Directions directions,
                               Real variance, MaskOf<Real> steady) {
  Complex<Real> phasors[3];
  exp_j_2pi<3, Real>({Real(0.5) * drawn.u[0], Real(0.5) * drawn.u[1], drawn.u[3]}, phasors);
  const Complex<Real> gain =
      sqrt(select(steady, variance, -variance * logarithm(drawn.u[2]))) * phasors[2];
  switch (directions) {
    case Directions::kAngles: break;
    case Directions::kDisc: {
      // Afresh, so that the other kinds need not find the sine of φ.
      const Complex<Real> half_turn = exp_j_2pi(Real(0.5) * hidden(drawn.u[1]));
      const Complex<Real> point = sqrt(drawn.u[0]) * (half_turn * half_turn);
      return {{point.re, point.im}, gain};
    }
    case Directions::kSquare:
      return {{fma(Real(2), drawn.u[0], Real(-1)), fma(Real(2), drawn.u[1], Real(-1))}, gain};
  }
  return {{phasors[0].im * phasors[1].re, phasors[0].re}, gain};
}

// The mean powers of a side's random paths.
template <class Real>
class PathPowers {
 public:
  MOVANT_INLINE PathPowers(const Record<Real>& record, int side) : record_(record), side_(side) {
    // Each path's power over an equal share: κ / (κ + 1) of the whole goes to the line of sight.
    const Real factor = record.condition(kRicianFactor);
    const Real rest = Real(paths()) / (factor + Real(1));
    rician_ = factor > Real(0);
    direct_ = select(rician_, factor * rest, Real(1));
    scattered_ = select(rician_, rest / Real(paths() - 1), Real(1));
  }

  // An equal share of user k's mean gain.
  MOVANT_INLINE Real share_of(const RandomSource<Real>& random, int k) const {
    const Real distance =
        fma(random.uniforms(kUserDistance + side_, k, 0).u[0], record_.condition(kDistanceSpan),
            record_.condition(kNearestDistance));
    return record_.reals(record_.at->reference_gains[side_])[k] / Real(paths()) *
           exponential(-record_.condition(kLossExponent) * logarithm(distance));
  }
  MOVANT_INLINE Real of_path(int l, Real share) const {
    return (l == 0 ? direct_ : scattered_) * share;
  }
  // Whether the path has that power in every fade.
  MOVANT_INLINE MaskOf<Real> is_steady(int l) const {
    return l == 0 ? rician_ : !every_lane<Real>();
  }

 private:
  MOVANT_INLINE int paths() const { return record_.layout->shape.paths[side_]; }

  const Record<Real>& record_;
  int side_;
  MaskOf<Real> rician_;
  Real direct_;
  Real scattered_;
};

// The true channel, in physical units. Its self-interference response must be diagonal.
template <class Real>
MOVANT_HD void draw_channel(const Record<Real>& record,
                            Directions directions = Directions::kAngles) {
  const auto station = record.truth();
  const RandomSource<Real> random(record.seed, station.identity());
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    const PathPowers<Real> powers(record, s);
    for (int k = 0; k < side.users(); ++k) {
      const Real share = powers.share_of(random, k);
      random.for_each(kUserPath + s, k, side.paths(), [&](int l, const FourUniforms<Real>& drawn) {
        const Path<Real> path =
            draw_path(drawn, directions, powers.of_path(l, share), powers.is_steady(l));
        side.directions()(k, l) = path.direction;
        side.gains()(k, l) = path.gain;
      });
    }
    random.for_each(kSiPath + s, 0, side.si_paths(), [&](int l, const FourUniforms<Real>& drawn) {
      const Path<Real> path =
          draw_path(drawn, directions, record.condition(kSiVariance) / Real(side.si_paths()),
                    !every_lane<Real>());
      side.si_directions()[l] = path.direction;
      if (s == kTransmit) station.si_response()[l] = path.gain;
    });
  }
  for (int i = 0; i < station.transmit().users(); ++i) {
    random.for_each(
        kInterUserGain, i, station.receive().users(), [&](int k, const FourUniforms<Real>& drawn) {
          station.inter_user()(i, k) =
              complex_normal(record.condition(kInterUserVariance), drawn.u[0], drawn.u[1]);
        });
  }
}

// Each path's direction at its user. It has a stream of its own, so the rest is as for fixed users.
template <class Real>
MOVANT_HD void draw_user_directions(const Record<Real>& record, Directions directions) {
  const auto station = record.truth();
  const RandomSource<Real> random(record.seed, station.identity());
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    for (int k = 0; k < side.users(); ++k) {
      random.for_each(kUserEnd + s, k, side.paths(), [&](int l, const FourUniforms<Real>& drawn) {
        side.user_directions()(k, l) =
            draw_path(drawn, directions, Real(1), every_lane<Real>()).direction;
      });
    }
  }
}

// Adds U(−width/2, width/2) to θ and to φ, both read from the direction as angles in [0, π]. A
// direction outside the unit disc moves as far as the nearest one on its rim does.
template <class Real>
MOVANT_HD Point<Real> misjudge_direction(Point<Real> direction, Real width, Real u_theta,
                                         Real u_phi) {
  const auto with_cosine = [](Real cosine) {
    return Complex<Real>{cosine, sqrt(max(Real(0), fma(-cosine, cosine, Real(1))))};
  };
  const auto error = [&](Real u) { return exp_j_2pi((u - Real(0.5)) * width * Real(0.5 / kPi)); };
  const Real length = sqrt(norm(direction));
  const MaskOf<Real> outside = length > Real(1 + 1e-9);
  const Point<Real> on_disc = select(outside, (Real(1) / length) * direction, direction);
  const Complex<Real> theta = with_cosine(on_disc.y);
  const Complex<Real> phi =
      with_cosine(clamp(guarded_ratio(on_disc.x, theta.im), Real(-1), Real(1)));
  const Complex<Real> seen_theta = theta * error(u_theta);
  const Point<Real> seen{seen_theta.im * (phi * error(u_phi)).re, seen_theta.re};
  return select(width > Real(0), seen + (direction - on_disc), direction);
}

// CN(g, |g|² variance)
template <class Real>
MOVANT_HD Complex<Real> misjudge_gain(Complex<Real> gain, Real variance, Real magnitude,
                                      Real phase) {
  return gain + complex_normal(variance * norm(gain), magnitude, phase);
}

// Adds the errors to one of the record's channels.
template <class Real>
MOVANT_HD void misjudge_channel(const Record<Real>& record, int problem) {
  const auto station = record.station(problem, record.at->start);
  const RandomSource<Real> random(record.seed, station.identity());
  const Real width = record.condition(kAngleError);
  const Real variance = record.condition(kGainErrorVariance);
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    for (int k = 0; k < side.users(); ++k) {
      MOVANT_THREAD_LOOP
      for (int l = 0; l < side.paths(); ++l) {
        const auto drawn = random.uniforms(kUserPathError + s, k, l);
        side.directions()(k, l) =
            misjudge_direction(side.directions()(k, l), width, drawn.u[0], drawn.u[1]);
        side.gains()(k, l) = misjudge_gain(side.gains()(k, l), variance, drawn.u[2], drawn.u[3]);
        if (!record.layout->shape.users_move) continue;
        const auto more = random.uniforms(kUserEndError + s, k, l);
        side.user_directions()(k, l) =
            misjudge_direction(side.user_directions()(k, l), width, more.u[0], more.u[1]);
      }
    }
    for (int l = 0; l < side.si_paths(); ++l) {
      const auto drawn = random.uniforms(kSiDirectionError + s, 0, l);
      side.si_directions()[l] =
          misjudge_direction(side.si_directions()[l], width, drawn.u[0], drawn.u[1]);
    }
  }
  const Shape& shape = record.layout->shape;
  for (int i = 0; i < shape.si_entries(); ++i) {
    const int row = shape.diagonal_si ? i : i / shape.si_paths[kTransmit];
    const int column = shape.diagonal_si ? i : i % shape.si_paths[kTransmit];
    const auto drawn = random.uniforms(kSiGainError, row, column);
    station.si_response()[i] =
        misjudge_gain(station.si_response()[i], variance, drawn.u[0], drawn.u[1]);
  }
}

// Scales one of the record's channels so that noise powers and power limits are all 1. A user who
// has no channel loses its target.
template <class Real>
MOVANT_HD void scale_channel(const Record<Real>& record, int problem) {
  const auto station = record.station(problem, record.at->start);
  const auto transmit = station.transmit();
  const auto receive = station.receive();
  for (int k = 0; k < transmit.users(); ++k) {
    scale_elements(transmit.gains().row(k), transmit.paths(),
                   record.reals(record.at->downlink_scales)[k]);
    scale_elements(station.inter_user().row(k), receive.users(),
                   record.reals(record.at->inter_user_scales)[k]);
  }
  scale_elements(receive.gains().elements, receive.users() * receive.paths(),
                 record.condition(kUplinkScale));
  scale_elements(station.si_response(), record.layout->shape.si_entries(),
                 record.condition(kSiScale));
  MOVANT_THREAD_LOOP
  for (int i = 0; i < record.layout->problem.targets.size; ++i) {
    const auto side = i < transmit.users() ? transmit : receive;
    const Real gain =
        squared_norm(side.gains().row(i - side.index * transmit.users()), side.paths());
    station.targets()[i] = select(gain > Real(0), station.targets()[i], Real(0));
  }
}

}  // namespace movant::kernels
