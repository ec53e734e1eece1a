// Other fades of a realization's geometry, for antennas that cannot follow the true one.
//
// They are drawn from its *statistics*. Those are a channel in which each gain of a user, or
// between users, is replaced by a pair: a modulus that never changes, and the root mean power of a
// Rayleigh gain. One of the two is 0.
#pragma once

#include "kernels/model/draw.hpp"

namespace movant::kernels {

// Of the true channel, in physical units. A given channel shows only its moduli.
template <class Real>
MOVANT_HD void describe_gains(const Record<Real>& record, bool drawn) {
  const auto truth = record.truth();
  const auto station = record.station(record.at->statistics, record.at->start);
  const RandomSource<Real> random(record.seed, truth.identity());
  const auto pair = [](Real power, MaskOf<Real> steady) {
    return Complex<Real>{select(steady, sqrt(power), Real(0)),
                         select(steady, Real(0), sqrt(power))};
  };
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    const PathPowers<Real> powers(record, s);
    for (int k = 0; k < side.users(); ++k) {
      const Real share = powers.share_of(random, k);
      for (int l = 0; l < side.paths(); ++l)
        side.gains()(k, l) = drawn ? pair(powers.of_path(l, share), powers.is_steady(l))
                                   : pair(norm(truth.side(s).gains()(k, l)), every_lane<Real>());
    }
  }
  for (int i = 0; i < station.transmit().users() * station.receive().users(); ++i)
    station.inter_user().elements[i] =
        drawn ? pair(record.condition(kInterUserVariance), !every_lane<Real>())
              : pair(norm(truth.inter_user().elements[i]), every_lane<Real>());
}

struct Fade {
  int number = 0;  // 0 is the one that every scheme sees
  // In a typical fade each gain has just its mean power, and then a user's strongest paths are
  // made to stand out.
  bool typical = false;
};

// A gain's phase is set, not turned. So fade 0, given as a channel, has itself for its fade 0.
template <class Real>
MOVANT_OUTLINE void draw_gains(RandomSource<Real> random, std::uint32_t purpose, int user,
                               Fade fade, Complexes<Real> statistics, Complexes<Real> gains,
                               int count) {
  constexpr int kMostUsers = 64;
  random.for_each(
      purpose, fade.number * kMostUsers + user, count, [&](int l, const FourUniforms<Real>& drawn) {
        const Real fading = fade.typical ? Real(1) : sqrt(max(-logarithm(drawn.u[0]), Real(0)));
        gains[l] = fma(statistics[l].im, fading, statistics[l].re) * exp_j_2pi(drawn.u[1]);
      });
}

// Each gain is multiplied by (its power / that of the strongest)², and their total is restored.
template <class Real>
MOVANT_OUTLINE void focus_on_strongest(Complexes<Real> gains, int paths) {
  const Real total = squared_norm(gains, paths);
  Real strongest = Real(0);
  for (int l = 0; l < paths; ++l) strongest = max(strongest, norm(gains[l]));
  for (int l = 0; l < paths; ++l)
    gains[l] = square(guarded_ratio(norm(gains[l]), strongest)) * gains[l];
  scale_elements(gains, paths, sqrt(guarded_ratio(total, squared_norm(gains, paths))));
}

// Sets the station's gains. `statistics` is a station whose channel is those.
template <class Real>
MOVANT_HD void draw_fade(const Station<Real>& statistics, const Station<Real>& station,
                         std::uint64_t seed, const Fade& fade) {
  const RandomSource<Real> random(seed, station.identity());
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    for (int k = 0; k < side.users(); ++k) {
      draw_gains(random, kOtherFade + s, k, fade, statistics.side(s).gains().row(k),
                 side.gains().row(k), side.paths());
      if (fade.typical) focus_on_strongest(side.gains().row(k), side.paths());
    }
  }
  for (int i = 0; i < station.transmit().users(); ++i)
    draw_gains(random, kOtherInterUserFade, i, fade, statistics.inter_user().row(i),
               station.inter_user().row(i), station.receive().users());
}

}  // namespace movant::kernels
