// A record's scores, from the powers that its users receive.
#pragma once

#include "kernels/model/received_powers.hpp"

namespace movant::kernels {

// The weights that a fair objective sees. A silenced uplink has none.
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

template <class Type, class Real>
MOVANT_INLINE void set_value(const Record<Real>& record, const UserRates<Real>& weighted,
                             const UserRates<Real>& shared) {
  if constexpr (Type::kPlan != SearchPlan::kTargets)
    record.score(Type::kColumn) =
        Type::value(Type::kPlan == SearchPlan::kSumRate ? weighted : shared);
}

// Sets the value of every objective of the rates, and the merit under one of them.
template <class Real, class Powers>
MOVANT_HD void set_scores(const Record<Real>& record, const Powers& powers, double time_share,
                          Objective objective) {
  constexpr double kServedSinr = 0.1;
  const auto& station = powers.station;
  const auto sinrs = station.reals(station.scratch().sinrs);
  for (int s = 0; s < 2; ++s) {
    Real served = Real(0);
    for (int k = 0; k < station.side(s).users(); ++k) {
      const Real sinr = sinrs[powers.number_of({s, k})] = powers.sinr({s, k});
      served = served + indicator<Real>(sinr > Real(kServedSinr));
    }
    record.score(s == kTransmit ? kServedDownlink : kServedUplink) = served;
  }
  const UserRates<Real> weighted = powers.rates_of(
      sinrs, powers.count(), record.reals(record.at->user_rates), Real(time_share / kLn2));
  record.score(kDownlinkRate) = weighted.weighted_sum(kTransmit);
  record.score(kUplinkRate) = weighted.weighted_sum(kReceive);
  UserRates<Real> shared = weighted;
  shared.downlink_weights = record.reals(record.at->shares[kTransmit]);
  shared.uplink_weights = record.reals(record.at->shares[kReceive]);
#define MOVANT_SCORE(Type) set_value<Type>(record, weighted, shared);
  MOVANT_OBJECTIVES(MOVANT_SCORE)
#undef MOVANT_SCORE
  record.note(kMerit) = Real(row_of(objective).sign()) * record.score(row_of(objective).column);
}

}  // namespace movant::kernels
