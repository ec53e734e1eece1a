// SINRs and the weighted sum rate, with the auxiliaries that make the FP bound tight (step 1).
#pragma once

#include "kernels/data/station.hpp"
#include "kernels/lanes/elementary.hpp"

namespace movant::kernels {

// What one user's decoder sees. Interference is summed directly, never as total minus signal.
template <class Real>
struct Reception {
  Complex<Real> signal;
  Real disturbance;  // interference and noise
};

// (4a): signal = h_kᴴ w_k;  disturbance = Σ_i≠k |h_kᴴ w_i|² + Σ_j p_j |h_IUI,kj|² + 1
template <class Real, class Known>
MOVANT_INLINE Reception<Real> downlink_reception(const Station<Real, Known>& station, int k) {
  const auto side = station.transmit();
  Reception<Real> seen{Complex<Real>::zero(), Real(1)};
  for (int i = 0; i < side.users(); ++i) {
    const auto arrival = column_product(side.fields(), k, side.beams(), i, side.antennas());
    if (i == k) {
      seen.signal = arrival;
    } else {
      seen.disturbance = seen.disturbance + norm(arrival);
    }
  }
  for (int j = 0; j < side.other().users(); ++j) {
    seen.disturbance = fma(station.powers()[j], station.inter_user_heard(k, j), seen.disturbance);
  }
  return seen;
}

// (4b): signal = √p_k h_kᴴ w_k;  disturbance = Σ_j≠k p_j |h_jᴴ w_k|² + ‖(H_SI W_t)ᴴ w_k‖² + ‖w_k‖²
template <class Real, class Known>
MOVANT_INLINE Reception<Real> uplink_reception(const Station<Real, Known>& station, int k) {
  const auto side = station.receive();
  Reception<Real> seen{Complex<Real>::zero(), column_norm(side.beams(), k, side.antennas())};
  for (int j = 0; j < side.streams(); ++j) {
    const auto arrival = column_product(side.fields(), j, side.beams(), k, side.antennas());
    const Real power = j < side.users() ? station.powers()[j] : Real(1);
    if (j == k) {
      seen.signal = arrival;
    } else {
      seen.disturbance = fma(power, norm(arrival), seen.disturbance);
    }
  }
  seen.signal = sqrt(station.powers()[k]) * seen.signal;
  return seen;
}

template <class Real, class Known>
MOVANT_INLINE Reception<Real> reception(const Side<Real, Known>& side, int k) {
  return side.index == kTransmit ? downlink_reception(side.station, k)
                                 : uplink_reception(side.station, k);
}

// Sets user k's γ by (5), A = √(a(1 + γ)), and y = A · signal / (received power) by (6). Returns
// its weighted rate in nats.
template <class Real, class Known>
MOVANT_INLINE Real measure_user(const Side<Real, Known>& side, int k) {
  const Reception<Real> seen = reception(side, k);
  const Real weight = side.weights()[k];
  const Real sinr = norm(seen.signal) * guarded_inverse(seen.disturbance);
  const Real amplitude = sqrt(fma(weight, sinr, weight));
  side.sinrs()[k] = sinr;
  side.amplitudes()[k] = amplitude;
  const Real inverse = guarded_inverse(norm(seen.signal) + seen.disturbance);
  side.auxiliaries()[k] = amplitude * (inverse * seen.signal);
  return weight * log_one_plus(sinr);
}

// Does that for every user, and returns the R of (3) in bit/s/Hz. The fields and the receive side's
// leakage must be current.
template <class Real, class Known>
MOVANT_THREAD_INLINE Real measure_rate(const Station<Real, Known>& station) {
  const auto transmit = station.transmit();
  const auto receive = station.receive();
  return Real(1 / kLn2) * station.team().sum_users(transmit.members(), [&](int k) MOVANT_IN_PLACE {
    const Real down = transmit.has_user(k) ? measure_user(transmit, k) : Real(0);
    return receive.has_user(k) ? down + measure_user(receive, k) : down;
  });
}

// V, with columns conj(y_k) w_r,k.
template <class Real, class Known>
MOVANT_THREAD_INLINE void combiners_from_auxiliaries(const Station<Real, Known>& station) {
  const auto side = station.receive();
  const auto combiners = side.filters();
  const auto beams = side.beams();
  side.team().each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    const Complex<Real> scale = conj(side.auxiliaries()[k]);
    for (int n = 0; n < side.antennas(); ++n) combiners(n, k) = scale * beams(n, k);
  });
}

// ω: |y_k|² or p_k for the side's own users. That of a self-interference stream is 1.
template <class Real, class Known>
MOVANT_INLINE Real stream_weight(const Side<Real, Known>& side, int k) {
  return side.index == kTransmit ? norm(side.station.transmit().auxiliaries()[k])
                                 : side.station.powers()[k];
}

}  // namespace movant::kernels
