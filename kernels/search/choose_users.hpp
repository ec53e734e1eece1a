// Whom the search sets out to serve, and at what power. It goes by each user's weight and by the
// greatest gain that moving the antennas could give that user.
#pragma once

#include "kernels/bound.hpp"
#include "kernels/search/dual_uplink.hpp"

namespace movant::kernels {

struct ChooseUsers {
  int side;
  int count;       // at most this many
  double shuffle;  // merits are multiplied by a uniform factor within 1 ± shuffle
  double power;    // the downlink's share of its limit, or how much the uplink may disturb
  int round;

  [[nodiscard]] static int parts(const Shape& /*shape*/) { return 1; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t seed, int /*part*/) const {
    const RandomSource<Real> random(seed, station.identity());
    if (side == kTransmit) {
      choose_downlink(station.transmit(), random);
    } else {
      choose_uplink(station.receive(), random);
    }
  }

 private:
  // Sets values[k] to 0 for all but the `count` users of greatest a_k ln(1 + snrs[k]).
  template <class Real, class Known>
  MOVANT_HD void keep_best(const Side<Real, Known>& users, const RandomSource<Real>& random, Reals<Real> snrs, Reals<Real> values) const {
    const auto merits = users.amplitudes();
    for (int k = 0; k < users.users(); ++k) {
      const Real luck = fma(random.uniforms(kSearchUser + side, round, k).u[0], Real(2 * shuffle), Real(1 - shuffle));
      merits[k] = luck * users.weights()[k] * log_one_plus(snrs[k]);
    }
    for (int k = 0; k < users.users(); ++k) values[k] = select(rank_of(merits, users.users(), k) < Real(count), values[k], Real(0));
  }

  // Water-fills the power among the chosen, and mutes the uplink.
  template <class Real, class Known>
  MOVANT_HD void choose_downlink(const Side<Real, Known>& users, const RandomSource<Real>& random) const {
    const auto& station = users.station;
    const auto gains = station.reals(users.scratch().column_scales);
    const auto snrs = users.sinrs();
    for (int k = 0; k < users.users(); ++k) {
      gains[k] = Real(power / 2) * greatest_gain(users, k);
      snrs[k] = gains[k] / Real(count + 1);
    }
    keep_best(users, random, snrs, gains);
    const Real price = water_price(users.weights(), gains, users.users());
    const auto shares = users.stream_weights();
    for (int k = 0; k < users.users(); ++k) {
      const Real excess = users.weights()[k] * gains[k] - price;
      shares[k] = select(excess > Real(0), Real(power) * min(Real(1), excess / (price * gains[k])), Real(0));
      for (int n = 0; n < users.antennas(); ++n) users.beams()(n, k) = {n == 0 ? sqrt(shares[k]) : Real(0), Real(0)};
    }
    for (int j = 0; j < users.streams(); ++j) {
      column_scales(users)[j] = j < users.users() ? sqrt(shares[j]) : Real(0);
      for (int n = 0; n < users.antennas() && j >= users.users(); ++n) users.fields()(n, j) = Complex<Real>::zero();
    }
    for (int k = 0; k < users.other().users(); ++k) station.powers()[k] = Real(0);
    steer_beams(users);
    open_iterations(station);
    // y as it will be once the antennas have moved, not as the present fades make it.
    for (int k = 0; k < users.users(); ++k) users.auxiliaries()[k] = {sqrt(shares[k]), Real(0)};
  }

  // A user's power is its weight over what its interference costs the downlink, times `power`.
  template <class Real, class Known>
  MOVANT_HD void choose_uplink(const Side<Real, Known>& users, const RandomSource<Real>& random) const {
    const auto& station = users.station;
    const auto downlink = users.other();
    const auto snrs = users.sinrs();
    for (int k = 0; k < users.users(); ++k) {
      Real cost = Real(1e-20);
      for (int i = 0; i < downlink.users(); ++i) {
        const MaskOf<Real> served = column_norm(downlink.beams(), i, downlink.antennas()) > Real(1e-6);
        cost = fma(select(served, downlink.weights()[i], Real(0)), norm(station.inter_user()(i, k)), cost);
      }
      station.powers()[k] = min(Real(1), Real(power) * users.weights()[k] / cost);
      snrs[k] = station.powers()[k] * greatest_gain(users, k);
    }
    keep_best(users, random, snrs, station.powers());
    open_iterations(station);
  }
};

}  // namespace movant::kernels
