// The way back from the received powers to the channels and the beams. With f = −U, the residuals
// M[j,k] = (∂f/∂|z_jᴴ w_k|²) w_kᴴ z_j give ∂f/∂conj(Z) = W Mᵀ and ∂f/∂conj(W) = Z conj(M).
#pragma once

#include "kernels/linalg/factor.hpp"
#include "kernels/model/field_response.hpp"
#include "kernels/model/received_powers.hpp"

namespace movant::kernels {

// It follows update_receive_beams(), from whose factor it reads the depth of each null.
template <class Real, class Known>
MOVANT_THREAD_INLINE void set_receive_residuals(const ChannelPowers<Real, Known>& powers,
                                                ComplexMatrix<Real> residuals) {
  const auto side = powers.station.receive();
  const auto scales = side.column_scales();
  sharpen_nulls(factor_of(side), side.inverses());
  side.team().each_entry(side.users(), side.streams(), [&](int k, int j) MOVANT_IN_PLACE {
    const Real unit = powers.by_disturbance({kReceive, k}) / scales[k];
    residuals(j, k) = (unit * scales[j]) * crosstalk(factor_of(side), side.inverses(), k, j);
  });
  side.team().each(side.users(), [&](int k) MOVANT_IN_PLACE {
    const User user{kReceive, k};
    residuals(k, k) =
        (powers.cost(user, user) * powers.station.powers()[k]) * conj(powers.amplitude(user, user));
  });
}

// Both sides see the same self-interference, so those rows are the receive side's. They are for
// the streams H_SIᴴ W_r. leak(j, k) gives the entries for two different downlink users.
template <class Real, class Known, class Leak>
MOVANT_THREAD_INLINE void set_transmit_residuals(const ChannelPowers<Real, Known>& powers,
                                                 ComplexMatrix<Real> received,
                                                 ComplexMatrix<Real> residuals, const Leak& leak) {
  const auto side = powers.station.transmit();
  const int users = side.users();
  const int uplink_users = side.other().users();
  side.team().each_entry(users, users,
                         [&](int j, int k) MOVANT_IN_PLACE { residuals(j, k) = leak(j, k); });
  side.team().each(users, [&](int k) MOVANT_IN_PLACE {
    const User user{kTransmit, k};
    residuals(k, k) = powers.cost(user, user) * conj(powers.amplitude(user, user));
    for (int j = 0; j < uplink_users; ++j)
      residuals(users + j, k) = conj(received(uplink_users + k, j));
  });
}

// ∂f/∂conj(Z[n,j])
template <class Real, class Known>
MOVANT_INLINE Complex<Real> stream_error(const Side<Real, Known>& side,
                                         ComplexMatrix<Real> residuals, int n, int j) {
  return product_sum(side.beams().row(n), residuals.row(j), side.users());
}

// As update_fields() for one side. Entries 2k and 2k + 1 of an antenna's row of `slopes` get user
// k's StreamSlope.
template <class Real, class Known>
MOVANT_THREAD_INLINE void sample_with_slopes(const Side<Real, Known>& side,
                                             ComplexMatrix<Real> slopes) {
  side.outdate_leakage();
  side.team().each_entry(side.antennas(), side.users(), [&](int n, int k) MOVANT_IN_PLACE {
    auto value = Complex<Real>::zero();
    StreamSlope<Real> slope;
    own_paths(side, k).each_term(side.positions()[n],
                                 [&](const Point<Real>& d, const Complex<Real>& term) {
                                   value = value + term;
                                   slope.add(d, term);
                                 });
    side.fields()(n, k) = value;
    slopes(n, 2 * k) = slope.along_x;
    slopes(n, 2 * k + 1) = slope.along_y;
  });
  side.team().each(side.antennas(), [&](int n) MOVANT_IN_PLACE {
    const Point<Real> x = side.positions()[n];
    sample_phasors(side.si_directions(), side.si_paths(), x, side.si_phasors().row(n));
  });
}

}  // namespace movant::kernels
