// Step 2, (7) and (8): W_t = (H_t + μI)⁻¹ H_D Y A, with H_t = G Gᴴ and G = [H_D |Y|, H_SIᴴ V].
#pragma once

#include "kernels/linalg/eigen.hpp"
#include "kernels/linalg/factor.hpp"
#include "kernels/model/field_response.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

// The transmitted power at some μ, and −½ its derivative.
template <class Real>
struct PowerAndSlope {
  Real power;
  Real slope;

  MOVANT_INLINE friend PowerAndSlope operator+(const PowerAndSlope& a, const PowerAndSlope& b) {
    return {a.power + b.power, a.slope + b.slope};
  }
};

// (9): the least μ at which the power Σ_i loads_i / (λ_i + μ)² is at most 1. Bisection on log μ,
// over 2^-64 (single) or 2^-128 (double) times a feasible value, brackets it within a fifth. 1 /
// √power is concave and nearly straight in μ, so Newton's steps from below then reach it to
// rounding.
template <class Real, class Values, class Workers = Solo>
MOVANT_INLINE Real bisect_multiplier(const Values& eigenvalues, const Values& loads, int count,
                                     const Workers& team = {}) {
  Real total = Real(kTiny<Real>);
  for (int i = 0; i < count; ++i) total = total + loads[i];
  Real feasible = sqrt(total);
  // Each is the square root of the last.
  constexpr double kRatios[] = {0x1p-64, 0x1p-32, 0x1p-16,    0x1p-8,     0x1p-4,
                                0x1p-2,  0x1p-1,  0.70710678, 0.84089642, 0.91700404};
  constexpr int kHalvings = kIsSingle<Real> ? 9 : 10;
  MOVANT_UNROLL
  for (int halving = kIsSingle<Real> ? 1 : 0; halving < kHalvings; ++halving) {
    const Real middle = feasible * Real(static_cast<ScalarOf<Real>>(kRatios[halving]));
    const Real power = team.sum(count, [&](int i) MOVANT_IN_PLACE {
      return loads[i] * guarded_inverse(square(eigenvalues[i] + middle));
    });
    feasible = select(power <= Real(1), middle, feasible);
  }
  Real multiplier = feasible * Real(kRatios[kHalvings - 1]);
  for (int step = 0; step < (kIsSingle<Real> ? 3 : 4); ++step) {
    const PowerAndSlope<Real> found = team.sum(count, [&](int i) MOVANT_IN_PLACE {
      const Real inverse = guarded_inverse(eigenvalues[i] + multiplier);
      const Real term = loads[i] * inverse * inverse;
      return PowerAndSlope<Real>{term, term * inverse};
    });
    const Real power = max(Real(1), found.power);
    multiplier = fma(sqrt(power) - Real(1), guarded_ratio(power, found.slope), multiplier);
  }
  return min(feasible, multiplier * Real(1 + 2 * kEpsilon<Real>));
}

// Sets the column scales so that G has unit Frobenius norm, which keeps its squares in range, and
// returns the factor by which they were scaled.
template <class Real, class Known>
MOVANT_THREAD_INLINE Real scale_transmit_factor(const Station<Real, Known>& station) {
  const auto side = station.transmit();
  const auto scales = side.column_scales();
  combiners_from_auxiliaries(station);
  update_leakage(side);
  const auto energy_of = [&](int j) { return column_norm(side.fields(), j, side.antennas()); };
  const Real energy = side.team().sum_users(side.members(), [&](int k) MOVANT_IN_PLACE {
    const Real leaked = side.other().has_user(k) ? energy_of(side.users() + k) : Real(0);
    return side.has_user(k) ? fma(stream_weight(side, k), energy_of(k), leaked) : leaked;
  });
  const Real scale = Real(1) / sqrt(energy + Real(kTiny<Real>));
  side.team().each_user(side.members(), [&](int k) MOVANT_IN_PLACE {
    if (side.has_user(k)) scales[k] = scale * sqrt(stream_weight(side, k));
    if (side.other().has_user(k)) scales[side.users() + k] = scale;
  });
  return scale;
}

// Column k of H_D Y A is that of G times this.
template <class Real, class Known>
MOVANT_INLINE Complex<Real> transmit_target(const Side<Real, Known>& side, int k, Real scale) {
  const Complex<Real> y = side.auxiliaries()[k];
  return (scale * side.amplitudes()[k]) * (guarded_inverse(sqrt(norm(y))) * y);
}

template <class Real, class Known>
MOVANT_THREAD_INLINE void update_transmit_beams(const Station<Real, Known>& station) {
  const auto side = station.transmit();
  const Real scale = scale_transmit_factor(station);
  const auto team = side.team();
  const auto loads = side.loads();
  const auto root = take_square_root(columns_of(side), side.factor(), side.spectrum());
  const int count = root.padded_count();
  orthogonalize(root);

  // Column k of H_D Y A becomes Σ_i r_i track(i, k).
  team.each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    const Complex<Real> target = transmit_target(side, k, scale);
    for (int i = 0; i < count; ++i) root.track(i, k) = conj(root.track(i, k)) * target;
  });
  team.each_row(0, count, [&](int i) MOVANT_IN_PLACE {
    const Real eigenvalue = root.eigenvalues[i];
    loads[i] =
        select(eigenvalue < Real(kNullEigenvalue<Real>), Real(0),
               eigenvalue * squared_norm(root.vectors.row(i).from(root.length()), side.users()));
  });
  const Real multiplier = bisect_multiplier<Real>(root.eigenvalues, loads, count, team);
  team.each_row(0, count, [&](int i) MOVANT_IN_PLACE {
    const Real weight =
        select(loads[i] == Real(0), Real(0), Real(1) / (root.eigenvalues[i] + multiplier));
    for (int k = 0; k < side.users(); ++k) root.track(i, k) = weight * root.track(i, k);
  });
  team.each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    for (int n = 0; n < side.antennas(); ++n) {
      auto sum = Complex<Real>::zero();
      for (int i = 0; i < count; ++i) sum = fma(root.vectors(i, n), root.track(i, k), sum);
      side.beams()(n, k) = sum;
    }
  });
  side.other().outdate_leakage();
}

}  // namespace movant::kernels
