// What the antennas of a side minimise, with y, V, W_t and p held. It is f_4 of (14) to transmit,
// and f_5 of (P9) to receive:
//     f = Σ_j ω_j ‖Z[:,j]ᴴ B‖² − 2 Re Σ_j c_j Z[:,j]ᴴ B[:,j]
#pragma once

#include "kernels/model/field_response.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

// c
template <class Real, class Known>
MOVANT_INLINE Complexes<Real> signal_terms(const Side<Real, Known>& side) {
  return side.station.complexes(side.scratch().signal_terms);
}

// Sets ω, and c_k = A_k conj(y_k) to transmit or A_k √p_k to receive.
template <class Real, class Known>
MOVANT_INLINE void update_surrogate(const Side<Real, Known>& side) {
  update_stream_weights(side);
  for (int k = 0; k < side.users(); ++k) {
    signal_terms(side)[k] =
        side.amplitudes()[k] * (side.index == kTransmit
                                    ? conj(side.auxiliaries()[k])
                                    : Complex<Real>{sqrt(side.station.powers()[k]), Real(0)});
  }
}

// f as a function of one antenna's streams: Δf = Σ_j q_j |Δz_j|² + 2 Re(conj(Δz_j) e_j).
template <class Real>
struct AntennaTerms {
  Real energy;             // Γ_nn, so that q_j = ω_j Γ_nn
  Complexes<Real> values;  // z
  Complexes<Real> errors;  // e
};

// e_j = ω_j Σ_m Γ_nm Z[m,j] − c_j B[n,j], with Γ = B Bᴴ. The side's leakage must be current.
// `values` is the antenna's row of Z, or the registers into which a thread that holds paths copies
// it.
template <class Real, class Known>
MOVANT_INLINE AntennaTerms<Real> antenna_terms(const Side<Real, Known>& side, int n,
                                               Complexes<Real> errors, Complexes<Real> values) {
  const auto filters = side.filters();
  const auto own_filters = filters.row(side.row_of(n));
  const auto fields = side.fields();
  auto gram =
      side.station.template temporary<Complex<Real>, Known::kAntennas>(side.scratch().gram_row);
  unrolled<Known::kAntennas>(0, side.antennas(), [&](int m) {
    gram[m] = inner_product(filters.row(side.row_of(m)), own_filters, side.users());
  });
  const auto mixed = [&](int j) {
    auto sum = Complex<Real>::zero();
    unrolled<Known::kAntennas>(
        0, side.antennas(), [&](int m) { sum = fma(gram[m], fields.row(side.row_of(m))[j], sum); });
    if constexpr (kHoldsPaths<Real, Known>) values[j] = fields.row(side.row_of(n))[j];
    return sum;
  };
  for (int k = 0; k < side.users(); ++k)
    errors[k] = fnma(signal_terms(side)[k], own_filters[k], side.stream_weights()[k] * mixed(k));
  for (int j = side.users(); j < side.streams(); ++j) errors[j] = mixed(j);
  return {squared_norm(own_filters, side.users()), values, errors};
}

template <class Real>
struct Derivatives {
  Point<Real> gradient;
  Real xx, xy, yy;  // the Hessian

  MOVANT_INLINE Real largest_curvature() const {
    return fma(Real(0.5), xx + yy, length(Point<Real>{Real(0.5) * (xx - yy), xy}));
  }
};

// Sums the derivatives of f stream by stream. With t a path's term of z, ∇z = −j2π Σ d t, and
//     ∇f = 2 Σ_j Re(conj(e_j) ∇z_j),   ∇²f = 2 Σ_j Re(conj(e_j) ∇²z_j) + q_j Re(∇z_j ∇z_jᴴ).
template <class Real>
class DerivativeSum {
 public:
  MOVANT_INLINE void add_slope(const Point<Real>& d, const Complex<Real>& t) {
    along_x_ = fma(d.x, t, along_x_);
    along_y_ = fma(d.y, t, along_y_);
  }

  // `pull` is Re(conj(e_j) t), summed over the streams that share the direction.
  MOVANT_INLINE void add_bend(const Point<Real>& d, Real pull) {
    const Point<Real> bend = pull * d;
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

// The ∇f_n and ∇²f_n of (15) at x, where the self-interference phasors are `si_phasors`.
template <class Real, class Known>
MOVANT_THREAD_INLINE Derivatives<Real> differentiate(const Side<Real, Known>& side,
                                                     const AntennaTerms<Real>& terms, Point<Real> x,
                                                     Complexes<Real> si_phasors) {
  const int users = side.users();
  DerivativeSum<Real> sum;
  thread_unrolled<Known::kUsers>(users, [&](int k) MOVANT_IN_PLACE {
    const auto directions = side.directions().row(k);
    const auto gains = side.gains().row(k);
    const Complex<Real> error = terms.errors[k];
    for_each_phasor(directions, side.paths(), x, [&](int l, const Complex<Real>& phasor) {
      const Complex<Real> term = gains[l] * phasor;
      sum.add_slope(directions[l], term);
      sum.add_bend(directions[l], dot(error, term));
    });
    sum.end_stream(error, side.stream_weights()[k] * terms.energy);
  });
  auto pulls = side.station.template temporary<Real, Known::kSiPaths>(side.scratch().si_pulls);
  for (int l = 0; l < side.si_paths(); ++l) pulls[l] = Real(0);
  thread_unrolled<Known::kUsers>(side.other().users(), [&](int k) MOVANT_IN_PLACE {
    const auto gains = side.si_gains().row(k);
    const Complex<Real> error = terms.errors[users + k];
    for (int l = 0; l < side.si_paths(); ++l) {
      const Complex<Real> term = gains[l] * si_phasors[l];
      sum.add_slope(side.si_directions()[l], term);
      pulls[l] = fma(error.re, term.re, fma(error.im, term.im, pulls[l]));
    }
    sum.end_stream(error, terms.energy);
  });
  for (int l = 0; l < side.si_paths(); ++l) sum.add_bend(side.si_directions()[l], pulls[l]);
  return sum.total();
}

// f_n at the streams `after`, less f_n where the antenna is.
template <class Real, class Known>
MOVANT_INLINE Real surrogate_change(const Side<Real, Known>& side, const AntennaTerms<Real>& terms,
                                    Complexes<Real> after) {
  const auto weights = side.stream_weights();
  Real quadratic = Real(0);
  Real linear = Real(0);
  for (int j = 0; j < side.streams(); ++j) {
    const Complex<Real> step = after[j] - terms.values[j];
    quadratic = fma(weights[j], norm(step), quadratic);
    linear = linear + dot(step, terms.errors[j]);
  }
  return fma(terms.energy, quadratic, Real(2) * linear);
}

}  // namespace movant::kernels
