// `controlled`: a few steps of power control for the objective. The beams keep their directions,
// the MMSE receivers follow each step, and the best powers seen are kept.
#pragma once

#include "kernels/beams/couplings.hpp"
#include "kernels/beams/receive.hpp"

namespace movant::kernels {

struct ControlLayout {
  Span couplings, downlink_powers, next, best;
  int end;

  MOVANT_INLINE ControlLayout(const Shape& shape, int start) {
    const int streams = shape.streams();
    Cursor cursor(start);
    couplings = cursor.reals(streams * coupling_columns(streams));
    downlink_powers = cursor.reals(shape.users[kTransmit]);
    next = cursor.reals(streams);
    best = cursor.reals(streams);
    end = cursor.end();
  }
};

// The gains of ReceivedPowers, from the table and the downlink's powers.
template <class Real, class Known>
struct ControlledGains : Couplings<Real, Known> {
  Span downlink_powers;

  MOVANT_INLINE Real& power(User user) const {
    return user.side == kTransmit ? this->station.reals(downlink_powers)[user.index]
                                  : this->station.powers()[user.index];
  }
  MOVANT_INLINE Real unit_gain(User decoder, User stream) const {
    return (*this)(place(decoder), place(stream));
  }

  MOVANT_INLINE Real gain(User decoder, User stream) const {
    const Real unit = unit_gain(decoder, stream);
    return stream.side == kTransmit ? power(stream) * unit : unit;
  }
  MOVANT_INLINE Real signal(User user) const { return power(user) * unit_gain(user, user); }
  MOVANT_INLINE Real noise(User decoder) const { return (*this)(place(decoder), this->streams()); }

 private:
  MOVANT_INLINE int place(User user) const { return user.side * this->downlink() + user.index; }
};

template <class Real, class Known>
using ControlledPowers = ReceivedPowers<Real, ControlledGains<Real, Known>>;

// For the MMSE receivers of the powers that are sent. The station's beams share the power equally.
template <class Real, class Known>
MOVANT_OUTLINE void update_uplink_couplings(ControlledPowers<Real, Known> links) {
  const Real beams = Real(links.downlink());
  scale_receive_columns(links.station, [&](int k) MOVANT_IN_PLACE {
    return sqrt(beams * links.power({kTransmit, k}));
  });
  regularized_inverse(links.station.receive());
  unscale_receive_beams(links.station);
  links.measure(kReceive, beams);
}

// It leaves the rates in the station's scratch space, in nats times `unit`.
template <class Real, class Known>
MOVANT_OUTLINE Real merit_of_powers(ControlledPowers<Real, Known> links, Objective objective,
                                    Real unit) {
  const auto& station = links.station;
  const auto sinrs = station.reals(station.scratch().sinrs);
  links.each_user([&](User user)
                      MOVANT_IN_PLACE { sinrs[links.number_of(user)] = links.sinr(user); });
  return merit_of(objective, links.rates_of(sinrs, links.count(),
                                            station.reals(station.scratch().rates), unit));
}

MOVANT_INLINE constexpr int control_steps(SearchPlan plan) {
  return plan == SearchPlan::kSumRate ? 4 : plan == SearchPlan::kEveryUser ? 6 : 5;
}

// The downlink is first cut until the self-interference is this many times the noise.
MOVANT_INLINE constexpr int quiet_si_snr(SearchPlan plan) {
  return plan == SearchPlan::kSumRate ? 1 : plan == SearchPlan::kEveryUser ? 100 : 3;
}

template <class Real, class Known>
class PowerControl {
 public:
  MOVANT_INLINE PowerControl(const Station<Real, Known>& station, const ClosedForm& form)
      : at_(station.shape(), station.scratch().extra + form.scratch_in_use),
        links_{{{station, at_.couplings}, at_.downlink_powers}},
        form_(form) {}

  // From beams of equal power and their merit, to powers that do at least as well. The fields must
  // be current, and with an uplink so must the receive side's leakage. It outdates the receivers.
  MOVANT_INLINE Real run(Real equal_merit) {
    const SearchPlan plan = row_of(form_.objective).plan;
    // A gain that is only rounding is not taken.
    const Real to_beat = fma(Real(64 * kEpsilon<Real>), abs(equal_merit), equal_merit);
    open(to_beat);
    quieten(Real(quiet_si_snr(plan)));
    if (plan == SearchPlan::kSumRate) choose_peak();
    if (plan == SearchPlan::kEveryUser) spare_the_downlink();
    MOVANT_THREAD_LOOP
    for (int steps = control_steps(plan);; --steps) {
      listen();
      offer();
      if (steps == 0) break;
      step(plan);
    }
    const MaskOf<Real> gained = merit_ > to_beat;
    finish(plan, gained, to_beat);
    send(best());
    const auto side = station().transmit();
    for (int k = 0; k < side.users(); ++k)
      scale_column(side.beams(), k, side.antennas(),
                   select(gained, sqrt(beams_in_unit() * best()[k]), Real(1)));
    station().receive().outdate_leakage();
    return select(gained, merit_, equal_merit);
  }

 private:
  static constexpr double kMostPower = 1e9;  // before the limits are applied

  MOVANT_INLINE const Station<Real, Known>& station() const { return links_.station; }
  MOVANT_INLINE Reals<Real> best() const { return station().reals(at_.best); }
  MOVANT_INLINE Real beams_in_unit() const { return Real(links_.downlink()); }
  MOVANT_INLINE Real rate_unit() const { return Real(form_.time_share / kLn2); }
  MOVANT_INLINE bool has_uplink() const {
    return !form_.uplink_silent && station().receive().users() > 0;
  }

  MOVANT_INLINE void send(Reals<Real> powers) const {
    links_.each_user([&](User user)
                         MOVANT_IN_PLACE { links_.power(user) = powers[links_.number_of(user)]; });
  }
  MOVANT_INLINE void keep(Real merit, MaskOf<Real> lanes) {
    merit_ = select(lanes, merit, merit_);
    links_.each_user([&](User user) MOVANT_IN_PLACE {
      Real& kept = best()[links_.number_of(user)];
      kept = select(lanes, links_.power(user), kept);
    });
  }

  // The equal powers are the best so far. A silent uplink's decoders hear only noise.
  MOVANT_INLINE void open(Real merit) {
    merit_ = merit;
    links_.measure(kTransmit, beams_in_unit());
    for (int k = 0; k < links_.downlink(); ++k) best()[k] = Real(1) / beams_in_unit();
    for (int i = links_.downlink(); i < links_.streams(); ++i) {
      best()[i] = station().powers()[i - links_.downlink()];
      for (int j = 0; j <= links_.streams() && !has_uplink(); ++j)
        links_(i, j) = Real(j == links_.streams() ? 1 : 0);
    }
  }

  // The uplink at its limit, and the downlink as loud as that self-interference at an antenna
  // allows.
  MOVANT_INLINE void quieten(Real si_snr) const {
    const auto side = station().receive();
    Real leaked = Real(0);
    for (int k = 0; k < links_.downlink() && has_uplink(); ++k)
      leaked = leaked + column_norm(side.fields(), side.users() + k, side.antennas());
    const Real allowed = si_snr * Real(side.antennas());
    const Real total = allowed / max(leaked, allowed);
    for (int k = 0; k < links_.downlink(); ++k)
      links_.power({kTransmit, k}) = total / beams_in_unit();
    for (int k = 0; k < side.users(); ++k) station().powers()[k] = Real(has_uplink() ? 1 : 0);
  }

  // A few steps could not come down from a high limit. So no uplink user starts more than 15 dB
  // above the noise of the average downlink user.
  MOVANT_INLINE void spare_the_downlink() const {
    const Real allowed = Real(30) * beams_in_unit();
    for (int j = 0; j < station().receive().users() && links_.downlink() > 0; ++j) {
      Real caused = Real(0);
      for (int k = 0; k < links_.downlink(); ++k)
        caused = caused + station().inter_user_caused(k, j);
      station().powers()[j] = station().powers()[j] * (allowed / max(caused, allowed));
    }
  }

  // The sum rate has separate peaks. It climbs from the best of the equal powers, the quiet
  // downlink, and the best downlink user alone, which wins where the beams cannot part the users.
  MOVANT_INLINE void choose_peak() {
    listen();
    offer();
    Real most = Real(0);
    Real chosen = Real(0);
    for (int k = 0; k < links_.downlink(); ++k) {
      const Real rate = links_.weight(k) * log_one_plus(links_(k, k));
      chosen = select(rate > most, Real(k), chosen);
      most = max(rate, most);
    }
    links_.each_user([&](User user) MOVANT_IN_PLACE {
      links_.power(user) =
          user.side == kTransmit ? indicator<Real>(chosen == Real(user.index)) : Real(0);
    });
    offer();
    send(best());
  }

  MOVANT_INLINE void listen() const {
    if (has_uplink()) update_uplink_couplings(links_);
  }
  MOVANT_INLINE Real merit() const { return merit_of_powers(links_, form_.objective, rate_unit()); }
  MOVANT_INLINE void offer() {
    const Real found = merit();
    keep(found, found > merit_);
  }

  MOVANT_INLINE void step(SearchPlan plan) const {
    switch (plan) {
      case SearchPlan::kSumRate: return answer_prices(true);
      case SearchPlan::kEveryUser: return answer_prices(false);
      case SearchPlan::kWeakestUser: return level_rates();
      case SearchPlan::kTargets: return;  // it has least_powers.hpp
    }
  }

  // c_j = Σ_i≠j ω_i G_ij, what a unit of the stream's power costs the others. After appraise().
  MOVANT_INLINE Real price(User stream) const {
    Real sum = Real(0);
    links_.each_user([&](User decoder) MOVANT_IN_PLACE {
      if (decoder.side != stream.side || decoder.index != stream.index)
        sum = fma(links_.by_disturbance(decoder), links_.unit_gain(decoder, stream), sum);
    });
    return sum;
  }

  // Each stream takes the power at which its own slope σ_j G_jj equals its price, to which the
  // downlink adds the multiplier of its limit. With fixed weights that is water-filling,
  // q_j = a_j / c_j − disturbance_j / G_jj. Otherwise q_j is multiplied by its slope over its
  // price, which mutes no one.
  MOVANT_INLINE void answer_prices(bool fills_water) const {
    const auto next = station().reals(at_.next);
    const auto worth = [&](User user)
                           MOVANT_IN_PLACE { return links_.by_signal(user) * links_.signal(user); };
    links_.appraise(form_.objective, Real(1));
    Real multiplier = Real(0);
    links_.each_user([&](User user) MOVANT_IN_PLACE {
      const Real cost = next[links_.number_of(user)] = price(user);
      if (user.side == kTransmit)
        multiplier = multiplier + fnma(cost, links_.power(user), worth(user));
    });
    links_.each_user([&](User user) MOVANT_IN_PLACE {
      Real& entry = next[links_.number_of(user)];
      const Real cost = user.side == kTransmit ? entry + max(multiplier, Real(0)) : entry;
      Real power;
      if (fills_water) {
        const Real gain = guarded_ratio(links_.unit_gain(user, user), links_.disturbance(user));
        const Real excess = fma(station().side(user.side).weights()[user.index], gain, -cost);
        power = guarded_ratio(max(excess, Real(0)), cost * gain);
      } else {
        power = guarded_ratio(worth(user), cost);
      }
      entry = min(power, Real(user.side == kTransmit ? kMostPower : 1));
    });
    send(next);
    const Real scale = Real(1) / max(downlink_power(), Real(1));
    for (int k = 0; k < links_.downlink(); ++k)
      links_.power({kTransmit, k}) = scale * links_.power({kTransmit, k});
  }

  // Each stream in turn takes the power for the rate a_j L, where L is the weighted geometric mean
  // of R_j / a_j. Then all are scaled until a limit binds. After merit().
  MOVANT_INLINE void level_rates() const {
    const auto rates = station().reals(station().scratch().rates);
    Real mean = Real(0);
    for (int i = 0; i < links_.streams(); ++i) {
      const Real level = guarded_ratio(rates[i], links_.weight(i));
      mean = select(links_.weight(i) > Real(0),
                    fma(links_.weight(i), logarithm(level + Real(kMutedRate)), mean), mean);
    }
    const Real level = exponential(mean) / rate_unit();
    Real used = Real(kTiny<Real>);
    links_.each_user([&](User user) MOVANT_IN_PLACE {
      const Real target = sinr_for_rate(level * station().side(user.side).weights()[user.index]);
      const Real need =
          guarded_ratio(target * links_.disturbance(user), links_.unit_gain(user, user));
      links_.power(user) = min(need, Real(kMostPower));
      if (user.side == kReceive) used = max(used, links_.power(user));
    });
    used = max(used, downlink_power());
    links_.each_user([&](User user)
                         MOVANT_IN_PLACE { links_.power(user) = links_.power(user) / used; });
  }

  MOVANT_INLINE Real downlink_power() const {
    Real total = Real(0);
    for (int k = 0; k < links_.downlink(); ++k) total = total + links_.power({kTransmit, k});
    return total;
  }

  // A last change to the best powers, in the lanes that have gained. It stays above `to_beat`.
  MOVANT_INLINE void finish(SearchPlan plan, MaskOf<Real> gained, Real to_beat) {
    if (!has_uplink() || links_.downlink() == 0) return;
    send(best());
    MaskOf<Real> lanes = gained;
    switch (plan) {
      case SearchPlan::kSumRate:
        for (int k = 0; k < station().receive().users(); ++k)
          lanes = lanes && station().powers()[k] == Real(0);
        if (!any(lanes)) return;
        whisper(min(Real(0.5) * (merit_ - to_beat), Real(1e-3) * merit_));
        break;
      case SearchPlan::kTargets:
      case SearchPlan::kEveryUser: return;
      case SearchPlan::kWeakestUser: {
        const auto raised = station().reals(at_.next);
        for (int i = 0; i < links_.streams(); ++i) raised[i] = best()[i];
        links_.spend_spare_power(raised);
        MaskOf<Real> changed = !every_lane<Real>();
        for (int i = 0; i < links_.streams(); ++i) changed = changed || raised[i] > best()[i];
        lanes = lanes && changed;
        if (!any(lanes)) return;
        send(raised);
        break;
      }
    }
    listen();
    const Real found = merit();
    keep(found, lanes && found > to_beat);
  }

  // With a muted uplink every receive array would score alike, and a search could not find one that
  // is worth using. So the uplink gets the powers that cost the downlink at most `loss`.
  MOVANT_INLINE void whisper(Real loss) const {
    const auto side = station().receive();
    const Real share = loss / (rate_unit() * Real(side.users()));
    links_.appraise(form_.objective, Real(1));
    for (int k = 0; k < side.users(); ++k) {
      const User user{kReceive, k};
      const MaskOf<Real> heard = side.weights()[k] * links_.unit_gain(user, user) > Real(0);
      links_.power(user) = select(heard, min(guarded_ratio(share, price(user)), Real(1)), Real(0));
    }
  }

  ControlLayout at_;
  ControlledPowers<Real, Known> links_;
  ClosedForm form_;
  Real merit_ = Real(0);  // of the best powers
};

template <class Real, class Known>
MOVANT_OUTLINE Real control_powers(Station<Real, Known> station, ClosedForm form,
                                   Real equal_merit) {
  return PowerControl<Real, Known>(station, form).run(equal_merit);
}

}  // namespace movant::kernels
