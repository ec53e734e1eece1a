// Step 2, (7) and (8): W_t = (H_t + μI)⁻¹ H_D Y A, with H_t = G Gᴴ and G = [H_D |Y|, H_SIᴴ V].
#pragma once

#include "kernels/linalg/eigen.hpp"
#include "kernels/linalg/factor.hpp"
#include "kernels/model/field_response.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

// (9): the least μ at which the power Σ_i loads_i / (λ_i + μ)² is at most 1. Bisection on log μ,
// over 2^-64 (single) or 2^-128 (double) times a feasible value, brackets it within a fifth. 1 /
// √power is concave and nearly straight in μ, so Newton's steps from below then reach it to
// rounding.
template <class Real, class Values>
MOVANT_INLINE Real bisect_multiplier(const Values& eigenvalues, const Values& loads, int count) {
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
    Real power = Real(0);
    for (int i = 0; i < count; ++i)
      power = power + guarded_ratio(loads[i], square(eigenvalues[i] + middle));
    feasible = select(power <= Real(1), middle, feasible);
  }
  Real multiplier = feasible * Real(kRatios[kHalvings - 1]);
  for (int step = 0; step < (kIsSingle<Real> ? 3 : 4); ++step) {
    Real power = Real(0);
    Real slope = Real(0);
    for (int i = 0; i < count; ++i) {
      const Real inverse = guarded_ratio(Real(1), eigenvalues[i] + multiplier);
      const Real term = loads[i] * inverse * inverse;
      power = power + term;
      slope = fma(term, inverse, slope);
    }
    multiplier = fma(max(Real(0), sqrt(power) - Real(1)), guarded_ratio(power, slope), multiplier);
  }
  return min(feasible, multiplier * Real(1 + 2 * kEpsilon<Real>));
}

// Sets the column scales so that G has unit Frobenius norm, which keeps its squares in range, and
// returns the factor by which they were scaled.
template <class Real, class Known>
MOVANT_HD Real scale_transmit_factor(const Station<Real, Known>& station) {
  const auto side = station.transmit();
  combiners_from_auxiliaries(station);
  update_leakage(side);
  update_stream_weights(side);
  const auto weights = side.stream_weights();
  Real energy = Real(kTiny<Real>);
  for (int j = 0; j < side.streams(); ++j) {
    energy = fma(weights[j], column_norm(side.fields(), j, side.antennas()), energy);
  }
  const Real scale = Real(1) / sqrt(energy);
  for (int j = 0; j < side.streams(); ++j) column_scales(side)[j] = scale * sqrt(weights[j]);
  return scale;
}

// Column k of H_D Y A is that of G times this.
template <class Real, class Known>
MOVANT_INLINE Complex<Real> transmit_target(const Side<Real, Known>& side, int k, Real scale) {
  const Complex<Real> y = side.auxiliaries()[k];
  return (scale * side.amplitudes()[k]) * (guarded_ratio(Real(1), sqrt(norm(y))) * y);
}

template <class Real, class Known>
MOVANT_THREAD_INLINE void update_transmit_beams(const Station<Real, Known>& station) {
  const auto side = station.transmit();
  const Real scale = scale_transmit_factor(station);
  constexpr int kCount = Known::kAntennas;
  constexpr int kSpace = kCount * (kCount + Known::kUsers + Known::kStreams);
  auto loads = station.template thread_temporary<Real, kCount>(side.scratch().loads);
  auto spectrum = station.template thread_temporary<Real, kCount>(side.scratch().spectrum);
  auto space = station.template thread_temporary<Complex<Real>, kSpace>(side.scratch().factor);
  const SquareRoot<Real> root =
      take_square_root<kCount>(side.fields(), column_scales(side), side.antennas(), side.users(),
                               space.view(), spectrum.view());
  orthogonalize<kCount>(root);

  // Column k of H_D Y A becomes Σ_i r_i track(i, k).
  for (int k = 0; k < side.users(); ++k) {
    const Complex<Real> target = transmit_target(side, k, scale);
    for (int i = 0; i < root.count; ++i) root.track(i, k) = conj(root.track(i, k)) * target;
  }
  for (int i = 0; i < root.count; ++i) {
    const Real eigenvalue = root.eigenvalues[i];
    loads[i] =
        select(eigenvalue < Real(kNullEigenvalue<Real>), Real(0),
               eigenvalue * squared_norm(root.vectors.row(i).from(root.length), side.users()));
  }
  const Real multiplier = bisect_multiplier<Real>(root.eigenvalues, loads.view(), root.count);
  for (int i = 0; i < root.count; ++i) {
    const Real weight =
        select(loads[i] == Real(0), Real(0), Real(1) / (root.eigenvalues[i] + multiplier));
    for (int k = 0; k < side.users(); ++k) root.track(i, k) = weight * root.track(i, k);
  }
  for (int n = 0; n < side.antennas(); ++n) {
    for (int k = 0; k < side.users(); ++k) {
      auto sum = Complex<Real>::zero();
      for (int i = 0; i < root.count; ++i) sum = fma(root.vectors(i, n), root.track(i, k), sum);
      side.beams()(n, k) = sum;
    }
  }
}

}  // namespace movant::kernels
