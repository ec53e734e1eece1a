// Step 3, (10) and (11): the MMSE receiver w_r,k = H_r⁻¹ h_k, with H_r = G Gᴴ + I and G = [H_U √P,
// H_SI W_t].
#pragma once

#include "kernels/linalg/factor.hpp"
#include "kernels/model/field_response.hpp"

namespace movant::kernels {

template <class Real, class Known>
MOVANT_HD void scale_receive_factor(const Station<Real, Known>& station) {
  const auto side = station.receive();
  update_leakage(side);
  const auto scales = column_scales(side);
  // A muted user keeps a column too faint to disturb anyone, and so still gets a filter.
  for (int k = 0; k < side.users(); ++k) {
    scales[k] = max(sqrt(station.powers()[k]), Real(kEpsilon<Real> / 64));
  }
  for (int j = side.users(); j < side.streams(); ++j) scales[j] = Real(1);
}

// From the columns of H_r⁻¹ G to those of H_r⁻¹ H_U.
template <class Real, class Known>
MOVANT_INLINE void unscale_receive_beams(const Station<Real, Known>& station) {
  const auto side = station.receive();
  for (int k = 0; k < side.users(); ++k) {
    scale_column(side.beams(), k, side.antennas(), Real(1) / column_scales(side)[k]);
  }
}

template <Keep What = Keep::kFactor, class Real, class Known>
MOVANT_HD void update_receive_beams(const Station<Real, Known>& station) {
  if (station.receive().users() == 0) return;
  scale_receive_factor(station);
  regularized_inverse<What>(station.receive());
  unscale_receive_beams(station);
}

// v_k = A_k √p_k w_r,k
template <class Real, class Known>
MOVANT_HD void combiners_from_beams(const Station<Real, Known>& station) {
  const auto side = station.receive();
  const auto combiners = side.filters();
  const auto beams = side.beams();
  for (int k = 0; k < side.users(); ++k) {
    const Real scale = side.amplitudes()[k] * sqrt(station.powers()[k]);
    for (int n = 0; n < side.antennas(); ++n) combiners(n, k) = scale * beams(n, k);
  }
}

}  // namespace movant::kernels
