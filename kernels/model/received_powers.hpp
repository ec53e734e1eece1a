// The SINR, and the way back from a utility of the rates to the powers that make it up. The decoder
// of user i gets G_ij q_j of user j's stream, and the noise N_i, so
//     γ_i = G_ii q_i / (N_i + Σ_j≠i G_ij q_j).
// q_j is p_j on the uplink, and 1 on the downlink, whose powers are in the beams.
#pragma once

#include "kernels/model/objectives.hpp"

namespace movant::kernels {

struct User {
  int side;
  int index;  // among that side's
};

// q
template <class Real, class Known>
MOVANT_INLINE Real sent_power(const Station<Real, Known>& station, User user) {
  return user.side == kReceive ? station.powers()[user.index] : Real(1);
}

// G and N on the station's own channel, by (4a) and (4b). The fields and the receive side's leakage
// must be current.
template <class Real, class Known>
struct ChannelGains {
  Station<Real, Known> station;

  // zᴴw, for any pair but that of inter-user interference.
  MOVANT_INLINE Complex<Real> amplitude(User decoder, User stream) const {
    if (decoder.side == kTransmit) {
      const auto side = station.transmit();
      return column_product(side.fields(), decoder.index, side.beams(), stream.index,
                            side.antennas());
    }
    const auto side = station.receive();
    const int column = stream.side == kReceive ? stream.index : side.users() + stream.index;
    return column_product(side.fields(), column, side.beams(), decoder.index, side.antennas());
  }
  MOVANT_INLINE Complex<Real> signal_amplitude(User user) const {
    const Complex<Real> own = amplitude(user, user);
    return user.side == kTransmit ? own : sqrt(sent_power(station, user)) * own;
  }

  MOVANT_INLINE Real gain(User decoder, User stream) const {
    if (decoder.side == kTransmit && stream.side == kReceive)
      return station.inter_user_heard(decoder.index, stream.index);
    return norm(amplitude(decoder, stream));
  }
  MOVANT_INLINE Real signal(User user) const { return norm(signal_amplitude(user)); }
  MOVANT_INLINE Real noise(User decoder) const {
    const auto side = station.receive();
    return decoder.side == kTransmit ? Real(1)
                                     : column_norm(side.beams(), decoder.index, side.antennas());
  }
};

// `Gains` has a station, gain(), signal() and noise(), as above or as in robust/mean_powers.hpp.
template <class Real, class Gains>
struct ReceivedPowers : Gains {
  using Gains::station;

  // `sum` plus the interference from one direction's streams. It is summed directly, never as the
  // total less the signal.
  MOVANT_INLINE Real add_interference(User user, int side, Real sum) const {
    for (int j = 0; j < station.side(side).users(); ++j) {
      if (side == user.side && j == user.index) continue;
      const Real gain = Gains::gain(user, {side, j});
      sum = side == kReceive ? fma(station.powers()[j], gain, sum) : sum + gain;
    }
    return sum;
  }
  // Interference and noise, while the other direction is silent and while it is not.
  MOVANT_INLINE Real own_disturbance(User user) const {
    return add_interference(user, user.side, Gains::noise(user));
  }
  MOVANT_INLINE Real disturbance(User user) const {
    return add_interference(user, 1 - user.side, own_disturbance(user));
  }
  MOVANT_INLINE Real sinr(User user) const {
    return guarded_ratio(Gains::signal(user), disturbance(user));
  }

  // Lists of all the users have the downlink's first.
  MOVANT_INLINE int number_of(User user) const {
    return user.side * station.transmit().users() + user.index;
  }
  template <class Body>
  MOVANT_INLINE void each_user(const Body& body) const {
    for (int k = 0; k < station.transmit().users(); ++k) body(User{kTransmit, k});
    for (int k = 0; k < station.receive().users(); ++k) body(User{kReceive, k});
  }

  // The same, shared among the team.
  template <class Body>
  MOVANT_INLINE void share_users(const Body& body) const {
    station.team().each(station.transmit().users(), [&](int k) MOVANT_IN_PLACE {
      body(User{kTransmit, k});
    });
    station.team().each(station.receive().users(), [&](int k) MOVANT_IN_PLACE {
      body(User{kReceive, k});
    });
  }

  // The station's weights, and the rates in nats times `unit`. Users past the `count` SINRs are
  // muted. In a loop of their own, the logarithms do not wait for each other.
  MOVANT_INLINE UserRates<Real> rates_of(Reals<Real> sinrs, int count, Reals<Real> rates,
                                         Real unit) const {
    const auto transmit = station.transmit();
    station.team().each(count,
                        [&](int i) MOVANT_IN_PLACE { rates[i] = unit * log_one_plus(sinrs[i]); });
    station.team().each_row(count, transmit.streams(),
                            [&](int i) MOVANT_IN_PLACE { rates[i] = Real(0); });
    return {transmit.users(), transmit.streams(), rates, transmit.weights(),
            station.receive().weights()};
  }
  MOVANT_INLINE int count() const { return station.transmit().streams(); }

  // Returns the utility U of the rates in nats, and readies the functions below.
  MOVANT_THREAD_INLINE Real appraise(Objective objective, Real sharpness) const {
    const auto sinrs = station.reals(station.scratch().sinrs);
    const auto slopes = station.reals(station.scratch().rate_slopes);
    share_users([&](User user) MOVANT_IN_PLACE {
      const Real signal = Gains::signal(user);
      const Real rest = disturbance(user);
      sinrs[number_of(user)] = guarded_ratio(signal, rest);
      by_signal(user) = Real(1) / max(signal + rest, Real(kTiny<Real> * kSteepestSlope));
    });
    const UserRates<Real> users =
        rates_of(sinrs, count(), station.reals(station.scratch().rates), Real(1));
    const Real utility = station.team().ask_one(
        [&]() MOVANT_IN_PLACE {  // A crew's call would take longer than the sum rate does.
          if (decltype(station)::kInCrew && objective == Objective::kSumRate)
            return SumRate::utility(users, sharpness, slopes);
          return utility_of(objective, users, sharpness, slopes);
        });
    share_users([&](User user) MOVANT_IN_PLACE {
      by_signal(user) = min(slopes[number_of(user)], Real(kSteepestSlope)) * by_signal(user);
      by_disturbance(user) = sinrs[number_of(user)] * by_signal(user);
    });
    return utility;
  }

  // σ and ω, with dU = Σ_i σ_i d(signal_i) − ω_i d(disturbance_i).
  MOVANT_INLINE Real& by_signal(User user) const {
    return station.reals(station.scratch().by_signal)[number_of(user)];
  }
  MOVANT_INLINE Real& by_disturbance(User user) const {
    return station.reals(station.scratch().by_disturbance)[number_of(user)];
  }
  // −∂U/∂(G_ij q_j)
  MOVANT_INLINE Real cost(User decoder, User stream) const {
    const bool own = decoder.side == stream.side && decoder.index == stream.index;
    return own ? -by_signal(decoder) : by_disturbance(decoder);
  }
  // The same, summed over the other decoders with their G_ij.
  MOVANT_INLINE Real harm(User stream) const {
    Real sum = Real(0);
    each_user([&](User decoder) MOVANT_IN_PLACE {
      const bool own = decoder.side == stream.side && decoder.index == stream.index;
      sum = fma(own ? Real(0) : by_disturbance(decoder), Gains::gain(decoder, stream), sum);
    });
    return sum;
  }
  // −∂U/∂p_j
  MOVANT_INLINE Real power_cost(int j) const {
    const User stream{kReceive, j};
    Real sum = Real(0);
    each_user([&](User decoder) MOVANT_IN_PLACE {
      sum = fma(cost(decoder, stream), Gains::gain(decoder, stream), sum);
    });
    return sum;
  }
};

template <class Real, class Known>
using ChannelPowers = ReceivedPowers<Real, ChannelGains<Real, Known>>;

template <class Real, class Known>
MOVANT_INLINE ChannelPowers<Real, Known> powers_of(const Station<Real, Known>& station) {
  return {{station}};
}

}  // namespace movant::kernels
