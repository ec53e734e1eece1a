// The residuals M[j,k] = ω_j B[:,k]ᴴ Z[:,j] − δ_jk c_j of the surrogate f. Both of its gradients
// follow from them: ∂f/∂conj(Z) = B Mᵀ and ∂f/∂conj(B) = Z conj(M).
#pragma once

#include "kernels/linalg/factor.hpp"
#include "kernels/movement/surrogate.hpp"

namespace movant::kernels {

// These set M (stream × user) where the FP bound touches the rate, so that its gradient is the
// rate's. The diagonal is then −c_k / (1 + γ_k), which subtraction would lose at a high SINR.
template <class Real, class Known>
MOVANT_INLINE Complex<Real> tight_diagonal(const Side<Real, Known>& side, int k) {
  return (Real(-1) / (Real(1) + side.sinrs()[k])) * side.signal_terms()[k];
}

// It follows update_receive_beams(), whose factor it reads.
template <class Real, class Known>
MOVANT_HD void set_receive_residuals(const Side<Real, Known>& side, ComplexMatrix<Real> residuals) {
  update_surrogate(side);
  const auto scales = side.column_scales();
  const auto inverses = side.station.reals(side.scratch().spectrum);
  if (side.users() > 0) sharpen_nulls(factor_of(side), inverses);
  for (int k = 0; k < side.users(); ++k) {
    const Complex<Real> unit = (Real(1) / scales[k]) * side.auxiliaries()[k];
    for (int j = 0; j < side.streams(); ++j) {
      residuals(j, k) = j == k ? tight_diagonal(side, k)
                               : (j < side.users() ? scales[j] : Real(1)) *
                                     (unit * crosstalk(factor_of(side), inverses, k, j));
    }
  }
}

// Both sides see the same self-interference, so those rows are the receive side's.
template <class Real, class Known>
MOVANT_HD void set_transmit_residuals(const Side<Real, Known>& side, ComplexMatrix<Real> received,
                                      ComplexMatrix<Real> residuals) {
  update_surrogate(side);
  const int users = side.users();
  for (int k = 0; k < users; ++k) {
    for (int j = 0; j < users; ++j) {
      residuals(j, k) =
          j == k ? tight_diagonal(side, k)
                 : side.stream_weights()[j] *
                       column_product(side.filters(), k, side.fields(), j, side.antennas());
    }
    for (int j = 0; j < side.other().users(); ++j)
      residuals(users + j, k) = conj(received(side.other().users() + k, j));
  }
}

// ∂f/∂conj(Z[n,:]), in the `errors` scratch array.
template <class Real, class Known>
MOVANT_INLINE Complexes<Real> errors_at(const Side<Real, Known>& side,
                                        ComplexMatrix<Real> residuals, int n) {
  const auto errors = side.station.complexes(side.scratch().errors);
  for (int j = 0; j < side.streams(); ++j)
    errors[j] = product_sum(side.filters().row(n), residuals.row(j), side.users());
  return errors;
}

}  // namespace movant::kernels
