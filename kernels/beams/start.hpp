// The first beamformers and powers.
#pragma once

#include "kernels/beams/receive.hpp"
#include "kernels/beams/twins.hpp"
#include "kernels/data/settings.hpp"
#include "kernels/model/random.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

template <class Real, class Known>
MOVANT_THREAD_INLINE void normalize_columns(const Side<Real, Known>& side) {
  side.team().each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    const Real size = sqrt(column_norm(side.beams(), k, side.antennas()));
    scale_column(side.beams(), k, side.antennas(), select(size > Real(0), Real(1) / size, Real(0)));
  });
}

// Column k is first scaled by shares[k].
template <class Real, class Known>
MOVANT_THREAD_INLINE void scale_to_full_power(const Side<Real, Known>& side, Reals<Real> shares) {
  const Real size = sqrt(side.team().sum_users(side.users(), [&](int k) MOVANT_IN_PLACE {
    return square(shares[k]) * column_norm(side.beams(), k, side.antennas());
  }));
  const Real factor = select(size > Real(0), Real(1) / size, Real(0));
  side.team().each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    scale_column(side.beams(), k, side.antennas(), factor * shares[k]);
  });
}

// How many of values[0 .. count) come before values[k].
template <class Real>
MOVANT_INLINE Real rank_of(Reals<Real> values, int count, int k) {
  Real rank = Real(0);
  for (int i = 0; i < count; ++i) rank = rank + indicator<Real>(precedes(values, i, k));
  return rank;
}

// The unit columns of (H_D H_Dᴴ + K_D I)⁻¹ H_D. Equal shares among more users than antennas are a
// saddle point, so the weakest of them start at a tenth.
template <class Real, class Known>
MOVANT_THREAD_INLINE void regularized_zero_forcing(const Side<Real, Known>& side,
                                                   Reals<Real> shares) {
  const auto team = side.team();
  const int users = side.unpadded_users();
  const int antennas = side.unpadded_antennas();
  const auto scales = side.column_scales();
  if (users == 0) return;
  team.each_user(side.members(), [&](int k) MOVANT_IN_PLACE {
    if (side.has_user(k)) scales[k] = shares[k] / sqrt(Real(users));
    if (!side.other().has_user(k)) return;
    scales[side.users() + k] = Real(0);
    for (int n = 0; n < side.antennas(); ++n)
      side.fields()(n, side.users() + k) = Complex<Real>::zero();
  });
  regularized_inverse(side);
  normalize_columns(side);
  if (users <= antennas) return;
  team.each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    side.merits()[k] = square(shares[k]) * column_norm(side.fields(), k, side.antennas());
  });
  team.each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    const MaskOf<Real> weak = rank_of(side.merits(), side.users(), k) >= Real(antennas);
    scale_column(side.beams(), k, side.antennas(), select(weak, Real(0.1), Real(1)));
  });
}

template <class Real, class Known>
MOVANT_THREAD_INLINE void first_transmit_beams(const Side<Real, Known>& side, Start kind,
                                               const RandomSource<Real>& random) {
  side.team().each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    for (int n = 0; n < side.antennas(); ++n) side.beams()(n, k) = side.fields()(n, k);
    if (kind != Start::kRandom || k >= side.unpadded_users()) return;
    MOVANT_THREAD_LOOP
    for (int n = 0; n < side.unpadded_antennas(); ++n) {
      const auto drawn = random.uniforms(kRandomBeam, k, n);
      side.beams()(n, k) = complex_normal(Real(1), drawn.u[0], drawn.u[1]);
    }
  });
  const auto scales = tie_breaking_scales(side);
  if (kind == Start::kRzf) regularized_zero_forcing(side, scales);
  scale_to_full_power(side, scales);
}

// The kernels square channel powers. Past this limit they could overflow into a finite, wrong rate.
template <class Real, class Known>
MOVANT_THREAD_INLINE MaskOf<Real> channel_in_range(const Station<Real, Known>& station) {
  Real energy = squared_norm(station.si_response(), station.si_entries());
  MOVANT_THREAD_LOOP
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    side.fetch_paths();
    energy = energy + side.team().sum_users(side.users(), [&](int k) MOVANT_IN_PLACE {
      Real own = squared_norm(side.gains().row(k), side.paths());
      for (int j = 0; j < side.other().users() && s == kTransmit; ++j)
        own = own + station.inter_user_heard(k, j);
      return own;
    });
  }
  return energy < Real(kIsSingle<Real> ? 1e16 : 1e32);
}

// Measures the design as it stands, and readies it to be iterated.
template <class Real, class Known>
MOVANT_INLINE void open_in_place(const Station<Real, Known>& station) {
  update_receive_beams(station);
  const Real rate = measure_rate(station);
  const MaskOf<Real> in_range = channel_in_range(station);
  station.team().alike([&]() MOVANT_IN_PLACE {
    station.progress(kRate) = rate;
    station.progress(kIteration) = station.progress(kSweep) = Real(0);
    station.progress(kStage) = Real(kBetweenIterations);
    station.progress(kStatus) = select(is_finite(rate) && in_range, Real(kRunning), Real(kFailed));
  });
}

template <class Real, class Known>
MOVANT_OUTLINE void open_by_call(Station<Real, Known> station) {
  open_in_place(station);
}

// A call shortens the build, but would hide from a GPU that a station is on the chip.
template <class Real, class Known>
MOVANT_INLINE void open_iterations(const Station<Real, Known>& station) {
  if constexpr (std::is_same_v<TeamOf<Known>, Solo>) {
    open_by_call(station);
  } else {
    open_in_place(station);
  }
}

}  // namespace movant::kernels
