// Step 3, (10) and (11): the MMSE receiver w_r,k = H_r⁻¹ h_k, with H_r = G Gᴴ + I and G = [H_U √P,
// H_SI W_t].
#pragma once

#include "kernels/linalg/factor.hpp"
#include "kernels/model/field_response.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

// The scales of G's columns, if downlink beam k is first multiplied by amplitude_of(k).
template <class Real, class Known, class Amplitude>
MOVANT_INLINE void scale_receive_columns(const Station<Real, Known>& station,
                                         const Amplitude& amplitude_of) {
  const auto side = station.receive();
  const auto scales = side.column_scales();
  side.team().each_user(side.members(), [&](int k) MOVANT_IN_PLACE {
    // A muted user keeps a column too faint to disturb anyone, and so still gets a filter.
    if (side.has_user(k)) scales[k] = max(sqrt(station.powers()[k]), Real(kEpsilon<Real> / 64));
    if (side.other().has_user(k)) scales[side.users() + k] = amplitude_of(k);
  });
}

template <class Real, class Known>
MOVANT_THREAD_INLINE void scale_receive_factor(const Station<Real, Known>& station) {
  update_leakage(station.receive());
  scale_receive_columns(station, [](int /*k*/) MOVANT_IN_PLACE { return Real(1); });
}

// From the columns of H_r⁻¹ G to those of H_r⁻¹ H_U.
template <class Real, class Known>
MOVANT_INLINE void unscale_receive_beams(const Station<Real, Known>& station) {
  const auto side = station.receive();
  side.team().each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    scale_column(side.beams(), k, side.antennas(), Real(1) / side.column_scales()[k]);
  });
}

template <class Real, class Known>
MOVANT_THREAD_INLINE void update_receive_beams(const Station<Real, Known>& station) {
  if (station.receive().unpadded_users() == 0) return;
  scale_receive_factor(station);
  regularized_inverse(station.receive());
  unscale_receive_beams(station);
}

// v_k = A_k √p_k w_r,k
template <class Real, class Known>
MOVANT_INLINE void combiners_from_beams(const Station<Real, Known>& station) {
  set_combiners(station, [&](int k) MOVANT_IN_PLACE {
    return station.receive().amplitudes()[k] * sqrt(station.powers()[k]);
  });
}

}  // namespace movant::kernels
