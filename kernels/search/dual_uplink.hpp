// By uplink–downlink duality the transmit side is a receiver of its streams, at powers ω_j / μ.
// Its beams are then that receiver's MMSE filters, and follow from the positions.
#pragma once

#include "kernels/beams/start.hpp"

namespace movant::kernels {

// Gives each y the size that it has when the weights are the objective's slopes: |y|² = ω.
template <class Real, class Known>
MOVANT_THREAD_INLINE void weigh_auxiliaries(Station<Real, Known> station, Objective objective,
                                            Real sharpness) {
  const auto powers = powers_of(station);
  powers.appraise(objective, sharpness);
  powers.share_users([&](User user) {
    station.side(user.side).auxiliaries()[user.index] = {sqrt(powers.by_disturbance(user)),
                                                         Real(0)};
  });
}

// Sets the column scales to √(ω_j / μ), with μ = ‖y‖² + ‖V‖², from the auxiliaries as they stand.
// With `as_used`, the power that the beams use takes the place of its limit.
template <class Real, class Known>
MOVANT_THREAD_INLINE void scale_dual_streams(const Station<Real, Known>& station,
                                             bool as_used = false) {
  const auto side = station.transmit();
  const auto receive = station.receive();
  combiners_from_auxiliaries(station);
  update_leakage(side);
  const Real multiplier =
      squared_norm(side.auxiliaries(), side.users()) +
      squared_norm(receive.filters().elements, receive.antennas() * receive.users());
  // A user who is not served keeps a faint column, and so a direction.
  const Real amplitude =
      as_used ? sqrt(squared_norm(side.beams().elements, side.antennas() * side.users())) : Real(1);
  const Real unit = amplitude / sqrt(max(multiplier, Real(1e-12)));
  side.team().each(side.streams(), [&](int j) {
    const Real scale = j < side.users() ? unit * sqrt(stream_weight(side, j)) : unit;
    side.column_scales()[j] = max(scale, Real(1e-7));
  });
}

// Turns each beam to its MMSE direction for the column scales, and leaves its power as it is.
template <class Real, class Known>
MOVANT_THREAD_INLINE void steer_beams(const Side<Real, Known>& side) {
  const auto lengths = side.station.reals(side.scratch().beam_lengths);
  side.team().each(side.users(), [&](int k) {
    lengths[k] = sqrt(column_norm(side.beams(), k, side.antennas()));
  });
  regularized_inverse(side);
  normalize_columns(side);
  side.team().each(side.users(),
                   [&](int k) { scale_column(side.beams(), k, side.antennas(), lengths[k]); });
  side.other().outdate_leakage();
}

}  // namespace movant::kernels
