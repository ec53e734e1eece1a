// The first beamformers and powers.
#pragma once

#include "kernels/beams/receive.hpp"
#include "kernels/beams/twins.hpp"
#include "kernels/data/settings.hpp"
#include "kernels/model/random.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

template <class Real, class Known>
MOVANT_HD void normalize_columns(const Side<Real, Known>& side) {
  for (int k = 0; k < side.users(); ++k) {
    const Real size = sqrt(column_norm(side.beams(), k, side.antennas()));
    scale_column(side.beams(), k, side.antennas(), select(size > Real(0), Real(1) / size, Real(0)));
  }
}

template <class Real, class Known>
MOVANT_HD void scale_to_full_power(const Side<Real, Known>& side) {
  const Real size = sqrt(squared_norm(side.beams().elements, side.antennas() * side.users()));
  for (int k = 0; k < side.users(); ++k) {
    scale_column(side.beams(), k, side.antennas(), select(size > Real(0), Real(1) / size, Real(0)));
  }
}

// How many of values[0 .. count) come before values[k] in descending order; ties go by index.
template <class Real>
MOVANT_INLINE Real rank_of(Reals<Real> values, int count, int k) {
  Real rank = Real(0);
  for (int i = 0; i < count; ++i) {
    rank = rank + indicator<Real>(i < k ? values[i] >= values[k] : values[i] > values[k]);
  }
  return rank;
}

// The unit columns of (H_D H_Dᴴ + K_D I)⁻¹ H_D. Equal shares among more users than antennas are a
// saddle point, so the weakest of them start at a tenth.
template <class Real, class Known>
MOVANT_HD void regularized_zero_forcing(const Side<Real, Known>& side, Reals<Real> shares) {
  const int users = side.users();
  const auto scales = column_scales(side);
  for (int j = 0; j < side.streams(); ++j)
    scales[j] = j < users ? shares[j] / sqrt(Real(users)) : Real(0);
  regularized_inverse(side);
  normalize_columns(side);
  if (users <= side.antennas()) return;
  const auto strengths = side.stream_weights();
  for (int k = 0; k < users; ++k)
    strengths[k] = square(shares[k]) * column_norm(side.fields(), k, side.antennas());
  for (int k = 0; k < users; ++k) {
    const MaskOf<Real> weak = rank_of(strengths, users, k) >= Real(side.antennas());
    scale_column(side.beams(), k, side.antennas(), select(weak, Real(0.1), Real(1)));
  }
}

template <class Real, class Known>
MOVANT_HD void first_transmit_beams(const Side<Real, Known>& side, FirstBeams kind,
                                    const RandomSource<Real>& random) {
  for (int n = 0; n < side.antennas(); ++n) {
    for (int j = side.users(); j < side.streams(); ++j) side.fields()(n, j) = Complex<Real>::zero();
    for (int k = 0; k < side.users(); ++k) {
      if (kind == FirstBeams::kRandom) {
        const auto drawn = random.uniforms(kRandomBeam, k, n);
        side.beams()(n, k) = complex_normal(Real(1), drawn.u[0], drawn.u[1]);
      } else {
        side.beams()(n, k) = side.fields()(n, k);
      }
    }
  }
  const auto scales = tie_breaking_scales(side);
  if (kind == FirstBeams::kRzf) regularized_zero_forcing(side, scales);
  for (int k = 0; k < side.users(); ++k) scale_column(side.beams(), k, side.antennas(), scales[k]);
  scale_to_full_power(side);
}

// The kernels square channel powers. Past this limit they could overflow into a finite, wrong rate.
template <class Real, class Known>
MOVANT_HD MaskOf<Real> channel_in_range(const Station<Real, Known>& station) {
  const Real energy =
      squared_norm(Complexes<Real>{station.problem}, station.layout->problem.channel_size / 2);
  return energy < Real(kIsSingle<Real> ? 1e16 : 1e32);
}

// Measures the design as it stands, and readies it to be iterated.
template <class Real, class Known>
MOVANT_OUTLINE void open_iterations(Station<Real, Known> station) {
  update_receive_beams(station);
  const Real rate = measure_rate(station);
  station.progress(kRate) = rate;
  station.progress(kIteration) = station.progress(kSweep) = Real(0);
  station.progress(kStage) = Real(kBetweenIterations);
  station.progress(kStatus) =
      select(is_finite(rate) && channel_in_range(station), Real(kRunning), Real(kFailed));
}

}  // namespace movant::kernels
