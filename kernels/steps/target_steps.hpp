// The exact steps for rates that have targets.
#pragma once

#include "kernels/beams/least_powers.hpp"
#include "kernels/data/batch.hpp"

namespace movant::kernels {

// Follows LoadState. Each user's weight becomes its share of all the targets.
struct WeighByTargets {
  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& state) const {
    const auto station = record.truth();
    Real total = Real(0);
    for (int i = 0; i < station.transmit().streams(); ++i) total = total + station.targets()[i];
    const auto shares =
        station.reals({record.layout->work.extra, larger_of(record.layout->shape.users) + 1});
    for (int s = 0; s < 2; ++s) {
      const int users = station.side(s).users();
      for (int k = 0; k <= users; ++k)
        shares[k] =
            k < users ? guarded_ratio(station.targets()[s * station.transmit().users() + k], total)
                      : Real(0);
      state.write(record.layout->problem.weights[s], shares, (users + 1) / 2 * 2);
    }
  }
};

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

// What stands for the power of a design that gives its users only `level` of their targets. It is
// above that of any design within the limits.
template <class Real>
MOVANT_INLINE Real dbm_of_a_miss(const Station<Real>& station, Real level) {
  return fma(Real(kDecibelsInAnEFold), logarithm(Real(2) / clamp(level, Real(1e-30), Real(1))),
             station.power_units()[kCeilingDbm]);
}

// Follows a score of the candidate. It finds the power, and whether the rates meet their targets.
struct ScoreTargets {
  double time_share;
  double slack;  // how far short a rate may fall, as a share of its target
  bool sets_merit;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    score(record, record.station(record.at->truth, record.at->candidate));
  }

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
    const Real dbm =
        fma(Real(kDecibelsInAnEFold), logarithm(max(total, Real(kTiny<Real>))), units[kCeilingDbm]);
    const MaskOf<Real> meets = level >= Real(1 - slack) && is_finite(level) && total > Real(0);
    record.score(kMeetsTargets) = indicator<Real>(meets);
    record.score(kPowerDbm) = select(meets, dbm, dbm_of_a_miss(station, level));
    if (sets_merit) record.note(kMerit) = -record.score(kPowerDbm);
  }
};

// Marks the records whose best design misses its targets but reaches `level` of them. Only their
// states are left running.
struct MarkNearMisses {
  double level;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& state) const {
    const auto station = record.truth();
    const Real dbm = -record.note(kBestMerit);
    const MaskOf<Real> near =
        dbm > dbm_of_a_miss(station, Real(1)) && dbm < dbm_of_a_miss(station, Real(level));
    record.note(kRetried) = indicator<Real>(near);
    station.progress(kStatus) = select(near, Real(kRunning), Real(kConverged));
    station.progress(kStage) = Real(kBetweenIterations);
    state.write(record.layout->progress_offset() + kStatus,
                station.reals(station.scratch().progress).from(kStatus), 2);
  }
};

}  // namespace movant::kernels
