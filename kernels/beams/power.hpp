// Step 4, (12): the uplink powers. With the rest held, the FP bound is c1 √p − c2 p for each user.
#pragma once

#include "kernels/data/station.hpp"

namespace movant::kernels {

template <class Real>
struct PowerTerms {
  Real c1;
  Real c2;
};

// c1 = 2 A_k Re(v_kᴴ h_k);  c2 = Σ_i |v_iᴴ h_k|² + Σ_i |y_i|² |h_IUI,ik|²
template <class Real, class Known>
MOVANT_INLINE PowerTerms<Real> power_terms(const Station<Real, Known>& station, int k) {
  const auto side = station.receive();
  PowerTerms<Real> terms{Real(0), Real(0)};
  for (int i = 0; i < side.users(); ++i) {
    const auto arrival = column_product(side.filters(), i, side.fields(), k, side.antennas());
    if (i == k) terms.c1 = Real(2) * side.amplitudes()[k] * arrival.re;
    terms.c2 = terms.c2 + norm(arrival);
  }
  const auto downlink = station.transmit();
  for (int i = 0; i < downlink.users(); ++i) {
    terms.c2 = fma(norm(downlink.auxiliaries()[i]), station.inter_user_caused(i, k), terms.c2);
  }
  return terms;
}

// p = min(1, (c1 / 2 c2)²); a user whose signal term is not positive is muted.
template <class Real>
MOVANT_INLINE Real uplink_power(const PowerTerms<Real>& terms) {
  const Real root = min(Real(1), terms.c1 * guarded_inverse(Real(2) * terms.c2));
  return select(terms.c1 > Real(0), square(root), Real(0));
}

template <class Real, class Known>
MOVANT_THREAD_INLINE void update_uplink_powers(const Station<Real, Known>& station) {
  station.team().each_user(station.receive().users(), [&](int k) MOVANT_IN_PLACE {
    station.powers()[k] = uplink_power(power_terms(station, k));
  });
}

}  // namespace movant::kernels
