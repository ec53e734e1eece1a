// The exact steps for rates that have targets.
#pragma once

#include "kernels/beams/least_powers.hpp"
#include "kernels/data/batch.hpp"

namespace movant::kernels {

// The least powers for the station's beams and receivers, or else the highest common share of the
// targets that the limits allow. The fields must be current.
template <class Real>
MOVANT_OUTLINE void settle_powers(Station<Real> station) {
  constexpr double kMargin = 1e-9;  // so that rounding leaves no rate below its target
  LeastPowers<Real, AnySizes> solver(station, station.layout->work.extra, Real(1));
  solver.take_design();
  solver.settle(Real(1 + kMargin));
  solver.send();
}

// Does that for the candidate.
struct SettlePowers {
  int problem;  // where in the record the channel is

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const auto station = record.station(problem, record.at->candidate);
    update_fields(station);
    settle_powers(station);
  }
};

// Follows a score of the candidate. It finds the power, and whether the rates meet their targets.
struct ScoreTargets {
  double time_share;
  double slack;  // how far short a rate may fall, as a share of its target
  bool sets_merit;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    score(record, record.station(record.at->truth, record.at->candidate));
  }

  // A design that misses has a lower merit than any that does not.
  template <class Real>
  MOVANT_INLINE void score(const Record<Real>& record, const Station<Real>& station) const {
    const auto side = station.transmit();
    const auto units = station.power_units();
    Real total =
        units[kDownlinkUnit] * squared_norm(side.beams().elements, side.antennas() * side.users());
    for (int k = 0; k < side.other().users(); ++k)
      total = fma(units[kUplinkUnit], station.powers()[k], total);
    Real level = Real(kHuge<Real>);  // the least share of a target
    for (int i = 0; i < side.streams(); ++i) {
      const Real target = Real(time_share / kLn2) * station.targets()[i];
      level = select(target > Real(0), min(level, record.reals(record.at->user_rates)[i] / target),
                     level);
    }
    const auto in_dbm = [&](Real share) {
      return fma(Real(kDecibelsInAnEFold), logarithm(share), units[kCeilingDbm]);
    };
    const MaskOf<Real> meets = level >= Real(1 - slack) && is_finite(level) && total > Real(0);
    record.score(kMeetsTargets) = indicator<Real>(meets);
    record.score(kPowerDbm) =
        in_dbm(select(meets, total, Real(2) / clamp(level, Real(1e-30), Real(1))));
    if (sets_merit) record.note(kMerit) = -record.score(kPowerDbm);
  }
};

}  // namespace movant::kernels
