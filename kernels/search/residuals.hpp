// The residuals M[j,k] = ω_j B[:,k]ᴴ Z[:,j] − δ_jk c_j of the surrogate f. Both of its gradients
// follow from them: ∂f/∂conj(Z) = B Mᵀ and ∂f/∂conj(B) = Z conj(M).
#pragma once

#include "kernels/movement/surrogate.hpp"

namespace movant::kernels {

// Sets M (stream × user) where the FP bound touches the rate, so that its gradient is the rate's.
// The diagonal is then −c_k / (1 + γ_k), which subtraction would lose at a high SINR. The side's
// leakage must be current.
template <class Real, class Known>
MOVANT_HD void set_tight_residuals(const Side<Real, Known>& side, ComplexMatrix<Real> residuals) {
  update_surrogate(side);
  for (int j = 0; j < side.streams(); ++j) {
    for (int k = 0; k < side.users(); ++k) {
      residuals(j, k) = side.stream_weights()[j] *
                        column_product(side.filters(), k, side.fields(), j, side.antennas());
    }
  }
  for (int k = 0; k < side.users(); ++k)
    residuals(k, k) = (Real(-1) / (Real(1) + side.sinrs()[k])) * signal_terms(side)[k];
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
