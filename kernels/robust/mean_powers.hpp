// The mean powers that a design gives, if the truth is the station's channel plus the stated
// errors. The expected rate puts them in each SINR. The radios' distortion, as in
// distortion.hpp, loads the diagonals.
#pragma once

#include "kernels/linalg/cholesky.hpp"
#include "kernels/robust/covariance.hpp"
#include "kernels/robust/distortion.hpp"
#include "kernels/robust/robust_layout.hpp"

namespace movant::kernels {

// The mean G and N of received_powers.hpp. It leaves mean channels in fields() and si_phasors().
template <class Real>
struct MeanGains {
  Station<Real> station;
  Errors errors;
  RobustLayout at;

  MOVANT_INLINE MeanGains(const Station<Real>& of, const Errors& stated, int scratch)
      : station(of), errors(stated), at(of.layout->shape, scratch) {}

  MOVANT_INLINE ComplexMatrix<Real> square_matrix(int s, Span span, int index = 0) const {
    const int antennas = station.side(s).antennas();
    return {station.complexes(span).from(index * antennas * antennas), antennas};
  }
  MOVANT_INLINE ComplexMatrix<Real> covariance(int s, int k) const {
    return square_matrix(s, at.covariances[s], k);
  }
  MOVANT_INLINE Complexes<Real> vector(int s, int k) const {
    return station.matrix(at.vectors[s], station.side(s).antennas()).row(k);
  }

  MOVANT_INLINE bool distorts(int s) const { return errors.distortion.on(s) > 0; }
  MOVANT_INLINE Reals<Real> noises(int s) const { return station.reals(at.noises[s]); }
  // Zeros, for a diagonal to be summed in. There is one at a time.
  MOVANT_INLINE Reals<Real> new_loading(int s) const {
    for (int n = 0; n < station.side(s).antennas(); ++n) station.reals(at.loading)[n] = Real(0);
    return station.reals(at.loading);
  }

  // Once for a channel.
  MOVANT_OUTLINE void spread_paths() const {
    for (int s = 0; s < 2; ++s) {
      const auto side = station.side(s);
      const auto spreads = station.points(at.spreads[s]);
      const int own = side.users() * side.paths();
      for (int l = 0; l < own + side.si_paths(); ++l) {
        const auto spread = Spread<Real>::of(
            l < own ? side.directions().elements[l] : side.si_directions()[l - own], errors);
        spreads[3 * l] = spread.mean;
        spreads[3 * l + 1] = spread.along_x;
        spreads[3 * l + 2] = spread.along_y;
      }
    }
  }

  // It lasts until the next bundle is made.
  MOVANT_HD Bundle<Real> user_bundle(int s, int k) const {
    const auto side = station.side(s);
    const auto scattered = station.reals(at.scattered);
    for (int l = 0; l < side.paths(); ++l)
      scattered[l] = Real(errors.gain) * norm(side.gains()(k, l));
    return {paths_of(s, k * side.paths(), side.paths()),
            1,
            {side.gains().row(k), side.paths()},
            scattered,
            {side.fields().elements.from(k), side.streams()}};
  }

  // After the antennas have moved.
  MOVANT_OUTLINE void sample_users() const {
    for (int s = 0; s < 2; ++s) {
      for (int k = 0; k < station.side(s).users(); ++k)
        form_covariance(user_bundle(s, k), covariance(s, k));
    }
  }

  // The self-interference at side s, from the other side's filters: E[H_SI W Wᴴ H_SIᴴ] or
  // E[H_SIᴴ V Vᴴ H_SI]. A path's two directions err independently.
  MOVANT_OUTLINE Bundle<Real> leak_to(int s) const {
    const auto side = station.side(s);
    const auto source = side.other();
    measure_source(1 - s);
    set_si_gains(side, 0, side.other().users());
    const auto gains = station.matrix(at.si_gains, side.si_paths());
    const auto scattered = station.reals(at.scattered);
    const auto powers = station.reals(at.source_powers);
    const auto spreads = station.reals(at.source_spreads);
    const bool diagonal = station.layout->shape.diagonal_si;
    for (int i = 0; i < source.users() * side.si_paths(); ++i)
      gains.elements[i] = side.si_gains().elements[i];
    for (int a = 0; a < side.si_paths(); ++a) {
      scattered[a] =
          diagonal ? norm(station.si_response()[a]) * fma(Real(errors.gain), powers[a], spreads[a])
                   : Real(0);
      // Through a dense S, the spread of each source path is a stream of its own.
      for (int b = 0; b < source.si_paths() && !diagonal; ++b) {
        const Complex<Real> gain = s == kReceive
                                       ? station.si_response()[a * source.si_paths() + b]
                                       : conj(station.si_response()[b * side.si_paths() + a]);
        gains(source.users() + b, a) = sqrt(spreads[b]) * gain;
        scattered[a] = fma(Real(errors.gain) * norm(gain), powers[b], scattered[a]);
      }
    }
    int streams = source.users() + (diagonal ? 0 : source.si_paths());
    for (int m = 0; m < source.antennas() && distorts(1 - s); ++m)
      set_noise_gains(side, m, noises(1 - s)[m], gains.row(streams++));
    const Bundle<Real> bundle{paths_of(s, side.users() * side.paths(), side.si_paths()), streams,
                              gains, scattered, station.matrix(at.si_fields, streams)};
    form_covariance(bundle, square_matrix(s, at.leakage[s]));
    return bundle;
  }

  // Gives the station the best receivers for its beams and powers, and readies the three below.
  MOVANT_OUTLINE void listen(int power_iterations) const {
    const auto transmit = station.transmit();
    for (int k = 0; k < transmit.users(); ++k) {
      for (int n = 0; n < transmit.antennas(); ++n)
        vector(kTransmit, k)[n] = transmit.beams()(n, k);
    }
    if (distorts(kTransmit))
      measure_distortion(transmit, errors.distortion.transmit, noises(kTransmit));
    if (station.receive().users() == 0) return;
    leak_to(kReceive);
    if (distorts(kReceive)) measure_heard_powers();
    // A covariance of one stream needs no power iteration.
    for (int k = 0; k < station.receive().users(); ++k)
      listen_to(k, errors.in_channel() ? power_iterations : 0);
  }

  // The self-interference is known only of all the beams together, so it counts as noise.
  MOVANT_INLINE Real gain(User decoder, User stream) const {
    const int k = decoder.index;
    const int j = stream.index;
    if (decoder.side == kReceive) return stream.side == kReceive ? heard()(k, j) : Real(0);
    return stream.side == kReceive ? station.inter_user_heard(k, j)
                                   : mean_power(covariance(kTransmit, k), vector(kTransmit, j));
  }
  MOVANT_INLINE Real signal(User user) const {
    return sent_power(station, user) * gain(user, user);
  }
  MOVANT_INLINE Real noise(User decoder) const {
    if (decoder.side == kReceive) return station.reals(at.floors)[decoder.index];
    return distorts(kTransmit) ? Real(1) + distorted(decoder) : Real(1);
  }
  // Σ_n C_nn times the side's noise n. A downlink user hears that much of the transmitter's
  // distortion. For an uplink user, it is what a unit of its power costs through the receiver's.
  MOVANT_INLINE Real distorted(User user) const {
    const auto c = covariance(user.side, user.index);
    Real sum = Real(0);
    for (int n = 0; n < c.columns; ++n) sum = fma(c(n, n).re, noises(user.side)[n], sum);
    return sum;
  }

 private:
  MOVANT_INLINE RealMatrix<Real> heard() const {
    return {station.reals(at.heard), station.receive().users()};
  }

  MOVANT_INLINE BlurredPaths<Real> paths_of(int s, int first, int count) const {
    const auto side = station.side(s);
    return {station.points(at.spreads[s]).from(3 * first),
            count,
            side.positions(),
            side.antennas(),
            errors.across == 0,
            !errors.in_channel(),
            station.complexes(at.phasors),
            station.complexes(at.means)};
  }

  // The mean power that the side's filters put on each self-interference path, and its variance.
  MOVANT_INLINE void measure_source(int s) const {
    const auto side = station.side(s);
    const auto gram = square_matrix(s, at.grams[s]);
    const auto paths = paths_of(s, side.users() * side.paths(), side.si_paths());
    for (int n = 0; n < side.antennas(); ++n) {
      for (int m = 0; m < side.antennas(); ++m)
        gram(n, m) = inner_product(side.filters().row(m), side.filters().row(n), side.users());
    }
    if (distorts(s)) {
      measure_distortion(side, errors.distortion.on(s), noises(s));
      add_diagonal(gram, Real(1), noises(s));
    }
    for (int l = 0; l < paths.count; ++l) {
      const Spread<Real> spread = paths.sample(l);
      for (int n = 0; n < side.antennas(); ++n) side.si_phasors()(n, l) = paths.means[n];
      if (paths.exact) {
        station.reals(at.source_powers)[l] = station.reals(at.source_spreads)[l] = Real(0);
        continue;
      }
      Real power = Real(0);
      for (int n = 0; n < side.antennas(); ++n) {
        power = power + gram(n, n).re;
        for (int m = 0; m < n; ++m)
          power = fma(Real(2), dot(paths.correlation(spread, n, m), gram(n, m)), power);
      }
      station.reals(at.source_powers)[l] = max(Real(0), power);
      station.reals(at.source_spreads)[l] = max(Real(0), power - mean_power(gram, paths.means));
    }
  }

  // Leaves the loading with all the power at each receive antenna.
  MOVANT_INLINE void measure_heard_powers() const {
    const auto powers = station.reals(at.loading);
    for (int n = 0; n < station.receive().antennas(); ++n) powers[n] = Real(1);
    take_diagonal(powers, Real(1), square_matrix(kReceive, at.leakage[kReceive]));
    for (int j = 0; j < station.receive().users(); ++j)
      take_diagonal(powers, station.powers()[j], covariance(kReceive, j));
  }

  // The receiver maximises uᴴ C_k u / uᴴ R u, for R the covariance of all else. A power iteration
  // from R⁻¹ h̄_k finds it.
  MOVANT_INLINE void listen_to(int k, int power_iterations) const {
    const auto side = station.receive();
    const int antennas = side.antennas();
    const auto rest = square_matrix(kReceive, at.matrix);
    const auto u = vector(kReceive, k);
    const auto next = station.complexes(at.column);
    set_diagonal(rest, Real(1));
    add_scaled(rest, Real(1), square_matrix(kReceive, at.leakage[kReceive]));
    for (int j = 0; j < side.users(); ++j) {
      if (j != k) add_scaled(rest, station.powers()[j], covariance(kReceive, j));
    }
    if (distorts(kReceive))
      add_diagonal(rest, Real(errors.distortion.receive), station.reals(at.loading));
    cholesky(rest, antennas);
    Real disturbance = Real(0);
    for (int round = 0; round <= power_iterations; ++round) {
      for (int n = 0; n < antennas; ++n)
        next[n] = round == 0 ? side.fields()(n, k)
                             : product_sum(covariance(kReceive, k).row(n), u, antennas);
      forward_substitute(rest, antennas, next);
      disturbance = squared_norm(next, antennas);
      back_substitute(rest, antennas, next);
      const Real length = squared_norm(next, antennas);
      // Any unit vector will do for a blocked user.
      const MaskOf<Real> blocked = length < Real(kTiny<Real>);
      const Real inverse = Real(1) / sqrt(length);
      for (int n = 0; n < antennas; ++n)
        u[n] = select(blocked, Complex<Real>{Real(n == 0 ? 1 : 0), Real(0)}, inverse * next[n]);
      disturbance = select(blocked, Real(1), disturbance / length);
    }
    for (int n = 0; n < antennas; ++n) side.beams()(n, k) = u[n];
    // The factor gives uᴴ R u without the rounding that each part of it has within a null.
    for (int j = 0; j < side.users(); ++j) {
      heard()(k, j) = mean_power(covariance(kReceive, j), u);
      if (j != k) disturbance = fnma(station.powers()[j], heard()(k, j), disturbance);
    }
    station.reals(at.floors)[k] = disturbance;
  }
};

template <class Real>
using MeanPowers = ReceivedPowers<Real, MeanGains<Real>>;

}  // namespace movant::kernels
