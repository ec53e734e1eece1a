// The weighted sum rate, with the auxiliaries that make the FP bound tight (step 1).
#pragma once

#include "kernels/model/received_powers.hpp"

namespace movant::kernels {

// With γ by (5), sets user k's A = √(a(1 + γ)), and y = A · signal / (received power) by (6).
// Returns its weighted rate in nats.
template <class Real, class Known>
MOVANT_INLINE Real measure_user(const Station<Real, Known>& station, User user) {
  const auto powers = powers_of(station);
  const auto side = station.side(user.side);
  const int k = user.index;
  const Complex<Real> signal = powers.signal_amplitude(user);
  const Real disturbance = powers.disturbance(user);
  const Real weight = side.weights()[k];
  const Real sinr = norm(signal) * guarded_inverse(disturbance);
  const Real amplitude = sqrt(fma(weight, sinr, weight));
  side.amplitudes()[k] = amplitude;
  const Real inverse = guarded_inverse(norm(signal) + disturbance);
  side.auxiliaries()[k] = amplitude * (inverse * signal);
  return weight * log_one_plus(sinr);
}

// Does that for every user, and returns the R of (3) in bit/s/Hz. The fields and the receive side's
// leakage must be current.
template <class Real, class Known>
MOVANT_THREAD_INLINE Real measure_rate(const Station<Real, Known>& station) {
  const auto transmit = station.transmit();
  const auto receive = station.receive();
  return Real(1 / kLn2) * station.team().sum_users(transmit.members(), [&](int k) MOVANT_IN_PLACE {
    const Real down = transmit.has_user(k) ? measure_user(station, {kTransmit, k}) : Real(0);
    return receive.has_user(k) ? down + measure_user(station, {kReceive, k}) : down;
  });
}

// V, with the columns scale_of(k) w_r,k.
template <class Real, class Known, class Scale>
MOVANT_THREAD_INLINE void set_combiners(const Station<Real, Known>& station,
                                        const Scale& scale_of) {
  const auto side = station.receive();
  const auto combiners = side.filters();
  const auto beams = side.beams();
  side.team().each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    const auto scale = scale_of(k);
    for (int n = 0; n < side.antennas(); ++n) combiners(n, k) = scale * beams(n, k);
  });
}

template <class Real, class Known>
MOVANT_INLINE void combiners_from_auxiliaries(const Station<Real, Known>& station) {
  set_combiners(station,
                [&](int k) MOVANT_IN_PLACE { return conj(station.receive().auxiliaries()[k]); });
}

// ω: |y_k|² or p_k for the side's own users. That of a self-interference stream is 1.
template <class Real, class Known>
MOVANT_INLINE Real stream_weight(const Side<Real, Known>& side, int k) {
  return side.index == kTransmit ? norm(side.station.transmit().auxiliaries()[k])
                                 : side.station.powers()[k];
}

}  // namespace movant::kernels
