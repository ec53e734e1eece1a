// What each direction's weighted rate cannot pass, in nats, given its array's greatest gains.
// Self-interference is left out, which only raises a rate.
#pragma once

#include "kernels/bound/bound_layout.hpp"
#include "kernels/model/bound.hpp"

namespace movant::kernels {

template <class Real, class Known>
class RateLimits {
 public:
  MOVANT_INLINE RateLimits(const Station<Real, Known>& station, const BoundLayout& at)
      : station_(station), at_(at), noises_(own(at.noises)), gains_(own(at.gains)) {}

  // The downlink users' noise, to which the caller may add the uplink's interference.
  MOVANT_INLINE Reals<Real> reset_noises() const {
    for (int k = 0; k < station_.transmit().users(); ++k) noises_[k] = Real(1);
    return noises_;
  }

  // One place cannot be every user's peak. By Cauchy–Schwarz, Σ √(w_k I_k SINR_k) ≤ 1, and any
  // price of that gives a bound. This one, 2 Σ a_k, is the best at high SINRs.
  MOVANT_INLINE Real downlink_in_one_place() const {
    const auto side = station_.transmit();
    const auto w = station_.reals(at_.weights[kTransmit]);
    const Real half_price = total_weight(side);
    Real rate = Real(2) * half_price;
    for (int k = 0; k < side.users(); ++k) {
      // The greatest a ln(1 + u²) − 2 b u is at u = 0, or where its slope is zero.
      const Real a = side.weights()[k];
      const Real b = half_price * sqrt(w[k] * noises_[k]);
      const Real twice_bu = a + sqrt(max(fma(a, a, Real(-4) * b * b), Real(0)));
      const Real u = min(guarded_ratio(Real(0.5) * twice_bu, b), Real(1e18));
      const Real peak = fma(a, logarithm(fma(u, u, Real(1))), -twice_bu);
      rate = rate +
             select(greatest(side)[k] > Real(0) && a > Real(2) * b, max(peak, Real(0)), Real(0));
    }
    return rate;
  }

  // Each user alone at its greatest gain, and the capacity of them all together.
  MOVANT_INLINE Real downlink_apart() const {
    const auto side = station_.transmit();
    Real strongest = Real(0);
    for (int k = 0; k < side.users(); ++k) {
      gains_[k] = greatest(side)[k] / noises_[k];
      strongest = max(gains_[k], strongest);
    }
    return min(water_filled_rate(side.weights(), gains_, side.users()), capacity(side, strongest));
  }

  // At full power: each user alone, all in one place, and their capacity.
  MOVANT_INLINE Real uplink() const {
    const auto side = station_.receive();
    Real alone = Real(0);
    Real together = Real(0);
    for (int k = 0; k < side.users(); ++k) {
      const Real gain = greatest(side)[k];
      alone = fma(side.weights()[k], log_one_plus(gain), alone);
      together = together + gain;
      gains_[k] = select(gain > Real(0), guarded_inverse(station_.reals(at_.weights[kReceive])[k]),
                         Real(0));
    }
    return min(min(alone, capacity(side, together)),
               water_filled_rate(side.weights(), gains_, side.users()));
  }

  // G, which is 0 for a user with no weight or no channel.
  MOVANT_INLINE Reals<Real> greatest(const Side<Real, Known>& side) const {
    return station_.reals(at_.greatest[side.index]);
  }

 private:
  MOVANT_INLINE Reals<Real> own(Span span) const {
    return station_.reals(span).from(station_.team().member() *
                                     BoundLayout::own_size(station_.shape()));
  }
  MOVANT_INLINE Real total_weight(const Side<Real, Known>& side) const {
    Real total = Real(0);
    for (int k = 0; k < side.users(); ++k)
      total = total + select(greatest(side)[k] > Real(0), side.weights()[k], Real(0));
    return total;
  }

  // The sum of the rates is a log det of rank m, and so at most m ln(1 + trace / m).
  MOVANT_INLINE Real capacity(const Side<Real, Known>& side, Real trace) const {
    const Real rank = Real(side.antennas() < side.users() ? side.antennas() : side.users());
    Real heaviest = Real(0);
    for (int k = 0; k < side.users(); ++k) heaviest = max(side.weights()[k], heaviest);
    return heaviest * rank * log_one_plus(trace / max(rank, Real(1)));
  }

  Station<Real, Known> station_;
  const BoundLayout& at_;
  Reals<Real> noises_;
  Reals<Real> gains_;
};

}  // namespace movant::kernels
