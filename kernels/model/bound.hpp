// An upper bound on the weighted sum rate: every user at its greatest possible gain, free of
// interference, with the downlink power water-filled. docs/bounds.md has the proof.
#pragma once

#include "kernels/data/station.hpp"
#include "kernels/lanes/elementary.hpp"

namespace movant::kernels {

// N (Σ_l |g_l|)², which no ‖h_k‖² can pass.
template <class Real, class Known>
MOVANT_INLINE Real greatest_gain(const Side<Real, Known>& side, int k) {
  Real amplitude = Real(0);
  for (int l = 0; l < side.paths(); ++l) amplitude = amplitude + sqrt(norm(side.gains()(k, l)));
  return Real(side.antennas()) * square(amplitude);
}

// Water-filling gives user k the power a_k / price − 1 / gain_k. Each pass prices out those for
// whom that is negative, and the price only rises.
template <class Real>
MOVANT_INLINE Real water_price(Reals<Real> weights, Reals<Real> gains, int users) {
  Real price = Real(kTiny<Real>);
  for (int pass = 0; pass < users; ++pass) {
    Real weight = Real(0);
    Real budget = Real(1);
    for (int k = 0; k < users; ++k) {
      const MaskOf<Real> served = weights[k] * gains[k] > price;
      weight = weight + select(served, weights[k], Real(0));
      budget = budget + select(served, Real(1) / gains[k], Real(0));
    }
    if (!any(weight / budget > price)) break;
    price = max(price, weight / budget);
  }
  return price;
}

// In nats. It is the dual value, which is a bound at any price.
template <class Real>
MOVANT_INLINE Real water_filled_rate(Reals<Real> weights, Reals<Real> gains, int users) {
  const Real price = water_price(weights, gains, users);
  Real nats = Real(0);
  Real unspent = Real(1);
  for (int k = 0; k < users; ++k) {
    const Real sinr = max(Real(0), weights[k] * gains[k] / price - Real(1));
    nats = fma(weights[k], log_one_plus(sinr), nats);
    unspent = unspent - guarded_ratio(sinr, gains[k]);
  }
  return fma(select(price > Real(kTiny<Real>), price, Real(0)), unspent, nats);
}

// In bit/s/Hz.
template <class Real, class Known>
MOVANT_HD Real upper_bound(const Station<Real, Known>& station, bool uplink_silent) {
  const auto transmit = station.transmit();
  const auto gains = station.reals(station.scratch().greatest_gains);
  for (int k = 0; k < transmit.users(); ++k) gains[k] = greatest_gain(transmit, k);
  Real nats = water_filled_rate(transmit.weights(), gains, transmit.users());

  const auto receive = station.receive();
  for (int k = 0; k < (uplink_silent ? 0 : receive.users()); ++k) {
    nats = fma(receive.weights()[k], log_one_plus(greatest_gain(receive, k)), nats);
  }
  // One user with one path reaches the bound, so round it up past the rounding of a rate.
  return nats * Real((1 + 1e-12) / kLn2);
}

}  // namespace movant::kernels
