// The least and the geometric mean rate, over the users who have a weight and a channel.
#pragma once

#include "kernels/data/record.hpp"
#include "kernels/lanes/elementary.hpp"

namespace movant::kernels {

// Those users' weights, scaled to sum to 1, and 0 for the others. A silenced uplink is left out.
template <class Real>
MOVANT_HD void set_shares(const Record<Real>& record, bool uplink_silent) {
  const auto station = record.truth();
  Real total = Real(0);
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    for (int k = 0; k < side.users(); ++k) {
      const Real share = s == kReceive && uplink_silent
                             ? Real(0)
                             : select(squared_norm(side.gains().row(k), side.paths()) > Real(0),
                                      side.weights()[k], Real(0));
      total = total + (record.reals(record.at->shares[s])[k] = share);
    }
  }
  for (int s = 0; s < 2; ++s) {
    const auto shares = record.reals(record.at->shares[s]);
    for (int k = 0; k < station.side(s).users(); ++k) shares[k] = guarded_ratio(shares[k], total);
  }
}

// min R_k / (K a_k) and exp(Σ a_k ln R_k), of the record's user rates. With no such user both are
// 0.
template <class Real>
MOVANT_HD void score_fairness(const Record<Real>& record) {
  Real counted = Real(0);
  Real least = Real(kHuge<Real>);
  Real mean = Real(0);
  for (int s = 0, i = 0; s < 2; ++s) {
    for (int k = 0; k < record.layout->shape.users[s]; ++k, ++i) {
      const Real share = record.reals(record.at->shares[s])[k];
      const Real rate = record.reals(record.at->user_rates)[i];
      counted = counted + indicator<Real>(share > Real(0));
      least = select(share > Real(0), min(least, rate / share), least);
      mean = fma(share, logarithm(rate + Real(kTiny<Real>)), mean);
    }
  }
  const MaskOf<Real> all_served = counted > Real(0) && least > Real(0);
  record.score(kLeastRate) = select(all_served, least / counted, Real(0));
  record.score(kGeometricMeanRate) = select(all_served, exponential(mean), Real(0));
}

}  // namespace movant::kernels
