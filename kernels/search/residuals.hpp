// The way back from the received powers to the channels and the beams. With f = −U, the residuals
// M[j,k] = (∂f/∂|z_jᴴ w_k|²) w_kᴴ z_j give ∂f/∂conj(Z) = W Mᵀ and ∂f/∂conj(W) = Z conj(M).
#pragma once

#include "kernels/linalg/factor.hpp"
#include "kernels/model/received_powers.hpp"

namespace movant::kernels {

// It follows update_receive_beams(), from whose factor it reads the depth of each null.
template <class Real, class Known>
MOVANT_HD void set_receive_residuals(const ChannelPowers<Real, Known>& powers,
                                     ComplexMatrix<Real> residuals) {
  const auto side = powers.station.receive();
  const auto scales = side.column_scales();
  sharpen_nulls(factor_of(side), side.inverses());
  for (int k = 0; k < side.users(); ++k) {
    const User user{kReceive, k};
    const Real unit = powers.by_disturbance(user) / scales[k];
    for (int j = 0; j < side.streams(); ++j) {
      residuals(j, k) =
          j == k ? (powers.cost(user, user) * powers.station.powers()[k]) *
                       conj(powers.amplitude(user, user))
                 : (unit * scales[j]) * crosstalk(factor_of(side), side.inverses(), k, j);
    }
  }
}

// Both sides see the same self-interference, so those rows are the receive side's. They are for
// the streams H_SIᴴ W_r.
template <class Real, class Known>
MOVANT_HD void set_transmit_residuals(const ChannelPowers<Real, Known>& powers,
                                      ComplexMatrix<Real> received, ComplexMatrix<Real> residuals) {
  const int users = powers.station.transmit().users();
  const int uplink_users = powers.station.receive().users();
  for (int k = 0; k < users; ++k) {
    const User stream{kTransmit, k};
    for (int j = 0; j < users; ++j)
      residuals(j, k) =
          powers.cost({kTransmit, j}, stream) * conj(powers.amplitude({kTransmit, j}, stream));
    for (int j = 0; j < uplink_users; ++j)
      residuals(users + j, k) = conj(received(uplink_users + k, j));
  }
}

}  // namespace movant::kernels
