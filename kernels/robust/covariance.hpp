// The covariance, over an array's antennas, of paths whose directions and gains are uncertain.
//
// A direction's error is taken as Gaussian, with the mean and covariance Σ that the angles' errors
// give it. Its phasor a(x) then has the mean ā = ρ(x) a(x), and E a(x) conj(a(x′)) is
// ρ(x − x′) a(x) conj(a(x′)), with ρ(x) = exp(−2π² xᵀΣx) and a at the mean direction.
#pragma once

#include "kernels/data/settings.hpp"
#include "kernels/model/plane_wave.hpp"

namespace movant::kernels {

template <class Real>
struct Spread {
  Point<Real> mean;
  Point<Real> along_x, along_y;  // the rows of Σ

  // Of (sinθ cosφ, cosθ). A direction outside the unit disc errs as the nearest on its rim does.
  static MOVANT_INLINE Spread of(const Point<Real>& direction, const Errors& errors) {
    const Point<Real> on_disc = (Real(1) / sqrt(max(Real(1), norm(direction)))) * direction;
    const Real shrink = Real(errors.shrink);
    const Real cos2 = min(Real(1), square(on_disc.y));
    const Real sin2 = Real(1) - cos2;
    const Real cos2_phi = min(Real(1), guarded_ratio(square(on_disc.x), sin2));
    const auto variance = [&](Real own2) {
      return fma(own2, Real(errors.along), (Real(1) - own2) * Real(errors.across));
    };
    const Real xx = fma(variance(sin2), fma(square(shrink), cos2_phi, variance(cos2_phi)),
                        square(shrink) * sin2 * variance(cos2_phi));
    const Real xy = shrink * on_disc.x * on_disc.y * Real(errors.along - errors.across);
    return {direction -
                Point<Real>{(Real(1) - square(shrink)) * on_disc.x, (Real(1) - shrink) * on_disc.y},
            {xx, xy},
            {xy, variance(cos2)}};
  }

  MOVANT_INLINE Point<Real> times(const Point<Real>& x) const {
    return {dot(along_x, x), dot(along_y, x)};
  }
  // ρ, with a floor that keeps a mean channel's square in range.
  MOVANT_INLINE Real coherence(const Point<Real>& x) const {
    return exponential(max(Real(-2 * kPi * kPi) * dot(x, times(x)), Real(-15)));
  }
  // The gradient in x of 2 Re t, where t is a constant times ρ(x) a(x).
  MOVANT_INLINE Point<Real> slope(const Complex<Real>& t, const Point<Real>& x) const {
    return wave_slope(mean, Real(kSlopeUnit) * t) - (Real(8 * kPi * kPi) * t.re) * times(x);
  }
};

// Some uncertain paths at an array.
template <class Real>
struct BlurredPaths {
  Points<Real> spreads;  // three points a path
  int count;
  Points<Real> positions;
  int antennas;
  bool exact_angles;
  bool exact;  // the gains too, so that a bundle's C is that of its streams alone
  Complexes<Real> phasors, means;  // a and ā of the path last sampled

  MOVANT_INLINE Spread<Real> sample(int l) const {
    Spread<Real> spread{spreads[3 * l], spreads[3 * l + 1], spreads[3 * l + 2]};
    for (int n = 0; n < antennas; ++n) {
      phasors[n] = phasor_at(spread.mean, positions[n]);
      means[n] = exact_angles ? phasors[n] : spread.coherence(positions[n]) * phasors[n];
    }
    return spread;
  }
  // E a_n conj(a_m), for that path.
  MOVANT_INLINE Complex<Real> correlation(const Spread<Real>& spread, int n, int m) const {
    const Complex<Real> product = phasors[n] * conj(phasors[m]);
    return exact_angles ? product : spread.coherence(positions[n] - positions[m]) * product;
  }
};

// Streams z_j = Σ_l γ_jl a_l that share some paths, and on each path an independent power β_l:
//     C = Σ_j z̄_j z̄_jᴴ + Σ_l (α_l + β_l) E a_l a_lᴴ − α_l ā_l ā_lᴴ,   with α_l = Σ_j |γ_jl|².
template <class Real>
struct Bundle {
  BlurredPaths<Real> paths;
  int streams;
  ComplexMatrix<Real> gains;   // γ (stream × path)
  Reals<Real> scattered;       // β
  ComplexMatrix<Real> fields;  // z̄ (antenna × stream)
};

// Sets z̄ and C.
template <class Real>
MOVANT_OUTLINE void form_covariance(Bundle<Real> bundle, ComplexMatrix<Real> c) {
  const BlurredPaths<Real>& paths = bundle.paths;
  for (int n = 0; n < paths.antennas; ++n) {
    for (int j = 0; j < bundle.streams; ++j) bundle.fields(n, j) = Complex<Real>::zero();
    for (int m = 0; m <= n; ++m) c(n, m) = Complex<Real>::zero();
  }
  for (int l = 0; l < paths.count; ++l) {
    const Spread<Real> spread = paths.sample(l);
    const Real alpha = column_norm(bundle.gains, l, bundle.streams);
    const Real total = alpha + bundle.scattered[l];
    for (int n = 0; n < paths.antennas; ++n) {
      const Complex<Real> mean = paths.means[n];
      for (int j = 0; j < bundle.streams; ++j)
        bundle.fields(n, j) = fma(bundle.gains(j, l), mean, bundle.fields(n, j));
      if (paths.exact) continue;
      for (int m = 0; m < n; ++m)
        c(n, m) = conj_fnma(paths.means[m], alpha * mean,
                            fma(total, paths.correlation(spread, n, m), c(n, m)));
      c(n, n).re = c(n, n).re + fnma(alpha, norm(mean), total);
    }
  }
  for (int n = 0; n < paths.antennas; ++n) {
    for (int m = 0; m <= n; ++m) {
      const Complex<Real> entry =
          c(n, m) + inner_product(bundle.fields.row(m), bundle.fields.row(n), bundle.streams);
      c(m, n) = conj(entry);
      // Rounding must not make C indefinite.
      c(n, m) = m < n ? entry : Complex<Real>{Real(1 + 8 * kEpsilon<Real>) * entry.re, Real(0)};
    }
  }
}

// Adds to `gradient` that of tr(ΛC) + 2 Re Σ_j e_jᴴ z̄_j in the positions. It overwrites the e.
template <class Real>
MOVANT_OUTLINE void pull_back_covariance(Bundle<Real> bundle, ComplexMatrix<Real> lambda,
                                         ComplexMatrix<Real> errors, Points<Real> gradient) {
  const BlurredPaths<Real>& paths = bundle.paths;
  for (int n = 0; n < paths.antennas; ++n) {
    for (int j = 0; j < bundle.streams; ++j) {
      for (int m = 0; m < paths.antennas; ++m)
        errors(n, j) = fma(lambda(n, m), bundle.fields(m, j), errors(n, j));
    }
  }
  for (int l = 0; l < paths.count; ++l) {
    const Spread<Real> spread = paths.sample(l);
    const Real alpha = column_norm(bundle.gains, l, bundle.streams);
    const Real total = alpha + bundle.scattered[l];
    for (int n = 0; n < paths.antennas; ++n) {
      Complex<Real> error = paths.exact
                                ? Complex<Real>::zero()
                                : -alpha * product_sum(lambda.row(n), paths.means, paths.antennas);
      for (int j = 0; j < bundle.streams; ++j)
        error = conj_fma(bundle.gains(j, l), errors(n, j), error);
      Point<Real> sum = spread.slope(conj(error) * paths.means[n], paths.positions[n]);
      for (int m = 0; m < n && !paths.exact; ++m) {
        const Point<Real> slope =
            spread.slope(total * (lambda(m, n) * paths.correlation(spread, n, m)),
                         paths.positions[n] - paths.positions[m]);
        sum = sum + slope;
        gradient[m] = gradient[m] - slope;
      }
      gradient[n] = gradient[n] + sum;
    }
  }
}

// vᴴ C v
template <class Real>
MOVANT_OUTLINE Real mean_power(ComplexMatrix<Real> c, Complexes<Real> v) {
  Real sum = Real(0);
  for (int n = 0; n < c.columns; ++n) sum = sum + dot(v[n], product_sum(c.row(n), v, c.columns));
  return max(sum, Real(0));
}

// to += scale · from, for square matrices.
template <class Real>
MOVANT_OUTLINE void add_scaled(ComplexMatrix<Real> to, Real scale, ComplexMatrix<Real> from) {
  for (int i = 0; i < to.columns * to.columns; ++i)
    to.elements[i] = fma(scale, from.elements[i], to.elements[i]);
}

// to += scale · a bᴴ
template <class Real>
MOVANT_OUTLINE void add_outer(ComplexMatrix<Real> to, Real scale, Complexes<Real> a,
                              Complexes<Real> b) {
  for (int n = 0; n < to.columns; ++n) {
    for (int m = 0; m < to.columns; ++m) to(n, m) = conj_fma(b[m], scale * a[n], to(n, m));
  }
}

// to += scale · diag(from)
template <class Real>
MOVANT_OUTLINE void add_diagonal(ComplexMatrix<Real> to, Real scale, Reals<Real> from) {
  for (int n = 0; n < to.columns; ++n) to(n, n).re = fma(scale, from[n], to(n, n).re);
}

// to += scale · the diagonal of `from`
template <class Real>
MOVANT_OUTLINE void take_diagonal(Reals<Real> to, Real scale, ComplexMatrix<Real> from) {
  for (int n = 0; n < from.columns; ++n) to[n] = fma(scale, from(n, n).re, to[n]);
}

template <class Real>
MOVANT_OUTLINE void set_diagonal(ComplexMatrix<Real> to, Real value) {
  for (int n = 0; n < to.columns; ++n) {
    for (int m = 0; m < to.columns; ++m) to(n, m) = {n == m ? value : Real(0), Real(0)};
  }
}

}  // namespace movant::kernels
