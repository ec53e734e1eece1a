// The objectives, as functions of the users' rates. The gradient of any of them is that of a
// weighted sum rate with the weights ∂U/∂R_k, so one search and one polish serve them all.
#pragma once

#include "kernels/data/settings.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

// At this sharpness the soft minimum is the minimum.
inline constexpr double kSharpest = 1e8;

// ∂U/∂R_k, downlink users first.
template <class Real, class Known>
MOVANT_INLINE Reals<Real> utility_slopes(const Station<Real, Known>& station) {
  return station.reals(station.layout->work.errors);
}

// ln of the geometric mean rate, or a soft minimum of ln(R_k / (K a_k)), over the users with a
// weight. The weights must sum to 1.
template <class Real, class Known>
MOVANT_OUTLINE Real fair_utility(Station<Real, Known> station, Objective objective,
                                 Real sharpness) {
  const int first_uplink = station.transmit().users();
  const int users = station.transmit().streams();
  const auto slopes = utility_slopes(station);
  const auto levels = station.reals(station.layout->work.new_values);
  const auto weight = [&](int i) {
    return i < first_uplink ? station.transmit().weights()[i]
                            : station.receive().weights()[i - first_uplink];
  };
  const bool proportional = objective == Objective::kProportional;
  Real counted = Real(kTiny<Real>);
  Real mean = Real(0);
  Real least = Real(100);
  for (int i = 0; i < users; ++i) {
    const Real sinr = i < first_uplink ? station.transmit().sinrs()[i]
                                       : station.receive().sinrs()[i - first_uplink];
    const Real rate = log_one_plus(sinr) + Real(1e-20);
    const MaskOf<Real> counts = weight(i) > Real(0);
    levels[i] = select(counts, logarithm(proportional ? rate : rate / weight(i)), Real(0));
    slopes[i] =
        select(counts, (proportional ? weight(i) : Real(1)) / (rate + Real(1e-12)), Real(0));
    counted = counted + indicator<Real>(counts);
    mean = fma(weight(i), levels[i], mean);
    least = select(counts, min(least, levels[i]), least);
  }
  if (proportional) return mean;
  Real total = Real(kTiny<Real>);
  for (int i = 0; i < users; ++i) {
    const Real part =
        select(weight(i) > Real(0),
               exponential(clamp(sharpness * (least - levels[i]), Real(-20), Real(0))), Real(0));
    slopes[i] = part * slopes[i];
    total = total + part;
  }
  for (int i = 0; i < users; ++i) slopes[i] = slopes[i] / total;
  // `mean` passes on a NaN, which min() may drop.
  return fma(Real(0), mean, least - logarithm(total) / sharpness - logarithm(counted));
}

// Of the SINRs as they stand. It sets the slopes. The sum rate is in nats.
template <class Real, class Known>
MOVANT_HD Real utility(const Station<Real, Known>& station, Objective objective, Real sharpness) {
  if (objective != Objective::kSumRate) return fair_utility(station, objective, sharpness);
  Real nats = Real(0);
  for (int s = 0, i = 0; s < 2; ++s) {
    const auto side = station.side(s);
    for (int k = 0; k < side.users(); ++k, ++i) {
      utility_slopes(station)[i] = side.weights()[k];
      nats = fma(side.weights()[k], log_one_plus(side.sinrs()[k]), nats);
    }
  }
  return nats;
}

// After measure_rate(): makes A and y those of a fair utility's slopes, and returns that utility.
template <class Real, class Known>
MOVANT_OUTLINE Real reweigh(Station<Real, Known> station, Objective objective, Real sharpness) {
  const Real value = fair_utility(station, objective, sharpness);
  for (int s = 0, i = 0; s < 2; ++s) {
    const auto side = station.side(s);
    for (int k = 0; k < side.users(); ++k, ++i) {
      const Real factor = sqrt(guarded_ratio(utility_slopes(station)[i], side.weights()[k]));
      side.amplitudes()[k] = factor * side.amplitudes()[k];
      side.auxiliaries()[k] = factor * side.auxiliaries()[k];
    }
  }
  return value;
}

}  // namespace movant::kernels
