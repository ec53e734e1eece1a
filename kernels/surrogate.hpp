// What the antennas of a side minimise, with y, V, W_t and p held:
//     f = Σ_j ω_j ‖Z[:,j]ᴴ B‖² − 2 Re Σ_j c_j Z[:,j]ᴴ B[:,j]
// The residuals M[j,k] = ω_j B[:,k]ᴴ Z[:,j] − δ_jk c_j give ∂f/∂conj(Z[n,j]) = Σ_k B[n,k] M[j,k],
// so a visit to an antenna costs the same however many antennas there are.
#pragma once

#include "kernels/field_response.hpp"
#include "kernels/rate.hpp"

namespace movant::kernels {

// M (stream × user)
template <class Real, class Known>
MOVANT_INLINE ComplexMatrix<Real> residuals_of(const Side<Real, Known>& side) {
  return side.station.matrix(side.scratch().residuals, side.users());
}

// c_k / A_k
template <class Real, class Known>
MOVANT_INLINE Complex<Real> signal_direction(const Side<Real, Known>& side, int k) {
  return side.index == kTransmit ? conj(side.auxiliaries()[k])
                                 : Complex<Real>{sqrt(side.station.powers()[k]), Real(0)};
}

// Sets ω and M. The side's leakage must be current.
template <class Real, class Known>
MOVANT_HD void update_residuals(const Side<Real, Known>& side) {
  update_stream_weights(side);
  const auto residuals = residuals_of(side);
  const auto filters = side.filters();
  const auto fields = side.fields();
  const auto weights = side.stream_weights();
  for (int j = 0; j < side.streams(); ++j) {
    for (int k = 0; k < side.users(); ++k) {
      residuals(j, k) = weights[j] * column_product(filters, k, fields, j, side.antennas());
    }
  }
  for (int k = 0; k < side.users(); ++k) {
    residuals(k, k) = fma(-side.amplitudes()[k], signal_direction(side, k), residuals(k, k));
  }
}

// f as a function of one antenna's streams: Δf = Σ_j q_j |Δz_j|² + 2 Re(conj(Δz_j) e_j).
template <class Real>
struct AntennaTerms {
  Real energy;             // Γ_nn, so that q_j = ω_j Γ_nn
  Complexes<Real> errors;  // e
};

template <class Real, class Known>
MOVANT_INLINE AntennaTerms<Real> antenna_terms(const Side<Real, Known>& side,
                                               Complexes<Real> filter_row) {
  const auto errors = side.station.complexes(side.scratch().errors);
  const auto residuals = residuals_of(side);
  for (int j = 0; j < side.streams(); ++j) {
    errors[j] = product_sum(filter_row, residuals.row(j), side.users());
  }
  return {squared_norm(filter_row, side.users()), errors};
}

template <class Real>
struct Derivatives {
  Point<Real> gradient;
  Real xx, xy, yy;  // the Hessian

  MOVANT_INLINE Real largest_curvature() const {
    const Real half_gap = Real(0.5) * (xx - yy);
    // Scaled, because the squares of a nearly muted side's terms would underflow.
    const Real size = abs(half_gap) + abs(xy) + Real(kTiny<Real>);
    const Point<Real> spread = (Real(1) / size) * Point<Real>{half_gap, xy};
    return fma(size, sqrt(norm(spread)), Real(0.5) * (xx + yy));
  }
};

// Sums the derivatives of f stream by stream. With t a path's term of z, ∇z = −j2π Σ d t, and
//     ∇f = 2 Σ_j Re(conj(e_j) ∇z_j),   ∇²f = 2 Σ_j Re(conj(e_j) ∇²z_j) + q_j Re(∇z_j ∇z_jᴴ).
template <class Real>
class DerivativeSum {
 public:
  MOVANT_INLINE void add_path(const Complex<Real>& error, const Point<Real>& d,
                              const Complex<Real>& t) {
    along_x_ = fma(d.x, t, along_x_);
    along_y_ = fma(d.y, t, along_y_);
    const Point<Real> bend = dot(error, t) * d;
    sum_.xx = fnma(bend.x, d.x, sum_.xx);
    sum_.xy = fnma(bend.x, d.y, sum_.xy);
    sum_.yy = fnma(bend.y, d.y, sum_.yy);
  }

  // After the stream's paths.
  MOVANT_INLINE void end_stream(const Complex<Real>& error, Real quadratic) {
    sum_.gradient = sum_.gradient + Point<Real>{cross(error, along_x_), cross(error, along_y_)};
    sum_.xx = fma(quadratic, norm(along_x_), sum_.xx);
    sum_.xy = fma(quadratic, dot(along_x_, along_y_), sum_.xy);
    sum_.yy = fma(quadratic, norm(along_y_), sum_.yy);
    along_x_ = along_y_ = Complex<Real>::zero();
  }

  MOVANT_INLINE Derivatives<Real> total() const {
    const Real second = Real(8 * kPi * kPi);
    return {Real(4 * kPi) * sum_.gradient, second * sum_.xx, second * sum_.xy, second * sum_.yy};
  }

 private:
  Derivatives<Real> sum_{{Real(0), Real(0)}, Real(0), Real(0), Real(0)};
  Complex<Real> along_x_ = Complex<Real>::zero();
  Complex<Real> along_y_ = Complex<Real>::zero();
};

// ∇f_n and ∇²f_n at x, where the self-interference phasors are `si_phasors`.
template <class Real, class Known>
MOVANT_HD Derivatives<Real> differentiate(const Side<Real, Known>& side,
                                          const AntennaTerms<Real>& terms, Point<Real> x,
                                          Complexes<Real> si_phasors) {
  const int users = side.users();
  DerivativeSum<Real> sum;
  for (int k = 0; k < users; ++k) {
    const auto directions = side.directions().row(k);
    const auto gains = side.gains().row(k);
    const Complex<Real> error = terms.errors[k];
    for_each_phasor(directions, side.paths(), x, [&](int l, const Complex<Real>& phasor) {
      sum.add_path(error, directions[l], gains[l] * phasor);
    });
    sum.end_stream(error, side.stream_weights()[k] * terms.energy);
  }
  for (int j = users; j < side.streams(); ++j) {
    const auto gains = side.si_gains().row(j - users);
    const Complex<Real> error = terms.errors[j];
    for (int l = 0; l < side.si_paths(); ++l)
      sum.add_path(error, side.si_directions()[l], gains[l] * si_phasors[l]);
    sum.end_stream(error, terms.energy);
  }
  return sum.total();
}

// A bound on ∇²f_n everywhere: (2π)² Σ_j 4 q_j s_j² + 2 |b_j| s_j, with s_j = Σ_l |g_jl| and
// b_j = e_j − q_j z_j. The `values` scratch array must hold z.
template <class Real, class Known>
MOVANT_HD Real curvature_bound(const Side<Real, Known>& side, const AntennaTerms<Real>& terms) {
  const auto values = side.station.complexes(side.scratch().values);
  Real bound = Real(0);
  for (int j = 0; j < side.streams(); ++j) {
    const bool own = j < side.users();
    const auto gains = own ? side.gains().row(j) : side.si_gains().row(j - side.users());
    Real peak = Real(0);
    for (int l = 0; l < (own ? side.paths() : side.si_paths()); ++l)
      peak = peak + sqrt(norm(gains[l]));
    const Real quadratic = side.stream_weights()[j] * terms.energy;
    const Real linear = sqrt(norm(fma(-quadratic, values[j], terms.errors[j])));
    bound = fma(peak, fma(Real(4) * quadratic, peak, Real(2) * linear), bound);
  }
  return Real(4 * kPi * kPi) * bound;
}

// f_n at the streams `after`, less f_n at the streams `before`.
template <class Real, class Known>
MOVANT_INLINE Real surrogate_change(const Side<Real, Known>& side, const AntennaTerms<Real>& terms,
                                    Complexes<Real> before, Complexes<Real> after) {
  const auto weights = side.stream_weights();
  Real quadratic = Real(0);
  Real linear = Real(0);
  for (int j = 0; j < side.streams(); ++j) {
    const Complex<Real> step = after[j] - before[j];
    quadratic = fma(weights[j], norm(step), quadratic);
    linear = linear + dot(step, terms.errors[j]);
  }
  return fma(terms.energy, quadratic, Real(2) * linear);
}

}  // namespace movant::kernels
