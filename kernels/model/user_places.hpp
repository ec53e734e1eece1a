// A user's antenna at u gives each of its paths the gain g exp(−j2π e·u). With those phases folded
// into the gains, every step but the one that moves the users has a problem with fixed users.
#pragma once

#include "kernels/data/station.hpp"
#include "kernels/model/plane_wave.hpp"

namespace movant::kernels {

// The gain of one path, once its user has moved by `shift`.
template <class Real, class Known>
MOVANT_INLINE void fold_path(const Side<Real, Known>& side, int k, int l,
                             const Point<Real>& shift) {
  side.gains()(k, l) = side.gains()(k, l) * phasor_at(side.user_directions()(k, l), shift);
}

}  // namespace movant::kernels
