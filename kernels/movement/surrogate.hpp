// What the antennas of a side minimise, with y, V, W_t and p held. It is f_4 of (14) to transmit,
// and f_5 of (P9) to receive:
//     f = Σ_j ω_j ‖Z[:,j]ᴴ B‖² − 2 Re Σ_j c_j Z[:,j]ᴴ B[:,j]
#pragma once

#include "kernels/model/field_response.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

// Sets ω, and c_k = A_k conj(y_k) to transmit or A_k √p_k to receive.
template <class Real, class Known>
MOVANT_INLINE void update_surrogate(const Side<Real, Known>& side) {
  const auto transmit = side.station.transmit();
  const auto receive = side.station.receive();
  side.team().each_user(side.users(), [&](int k) MOVANT_IN_PLACE {
    side.stream_weights()[k] = stream_weight(side, k);
    side.signal_terms()[k] =
        side.index == kTransmit
            ? transmit.amplitudes()[k] * conj(transmit.auxiliaries()[k])
            : Complex<Real>{receive.amplitudes()[k] * sqrt(side.station.powers()[k]), Real(0)};
  });
}

// f as a function of one antenna's streams: Δf = Σ_j q_j |Δz_j|² + 2 Re(conj(Δz_j) e_j).
template <class Real>
struct AntennaTerms {
  Real energy;           // Γ_nn, so that q_j = ω_j Γ_nn
  Streams<Real> values;  // z
  Streams<Real> errors;  // e
};

// e_j = ω_j Σ_m Γ_nm Z[m,j] − c_j B[n,j], with Γ = B Bᴴ. The side's leakage must be current.
template <class Real, class Known>
MOVANT_INLINE AntennaTerms<Real> antenna_terms(const Side<Real, Known>& side, int n) {
  const auto filters = side.filters();
  const auto own_filters = filters.row(side.row_of(n));
  const auto fields = side.fields();
  const Streams<Real> errors = side.errors();
  auto gram = side.gram_row();
  side.team().each_row(0, side.antennas(), [&](int m) MOVANT_IN_PLACE {
    gram[m] = inner_product(filters.row(side.row_of(m)), own_filters, side.users());
  });
  const Real energy = gram[n].re;
  side.team().each_user(side.members(), [&](int k) MOVANT_IN_PLACE {
    // A stream that does not exist is summed as the other, and then dropped.
    const int own_column = side.has_user(k) ? k : side.users() + k;
    const int leaked_column = side.other().has_user(k) ? side.users() + k : k;
    auto own = Complex<Real>::zero();
    auto leaked = Complex<Real>::zero();
    unrolled<Known::kAntennas>(0, side.antennas(), [&](int m) MOVANT_IN_PLACE {
      own = fma(gram[m], fields(side.row_of(m), own_column), own);
      leaked = fma(gram[m], fields(side.row_of(m), leaked_column), leaked);
    });
    if (side.other().has_user(k)) errors.leaked[k] = leaked;
    if (side.has_user(k))
      errors.own[k] = fnma(side.signal_terms()[k], own_filters[k], side.stream_weights()[k] * own);
  });
  const auto values = fields.row(side.row_of(n));
  return {energy, {values, values.from(side.users())}, errors};
}

// The ∇f_n and ∇²f_n of (15) at x, where the self-interference phasors are `si_phasors`.
template <class Real, class Known>
MOVANT_THREAD_INLINE Derivatives<Real> differentiate(const Side<Real, Known>& side,
                                                     const AntennaTerms<Real>& terms, Point<Real> x,
                                                     Complexes<Real> si_phasors) {
  const Derivatives<Real> sum = side.team().sum_users(side.members(), [&](int k) MOVANT_IN_PLACE {
    Derivatives<Real> part{{Real(0), Real(0)}, Real(0), Real(0), Real(0)};
    if (side.other().has_user(k))
      part.add_stream(leaked_paths(side, k), si_phasors, terms.errors.leaked[k], terms.energy);
    if (side.has_user(k))
      part.add_stream(own_paths(side, k), x, terms.errors.own[k],
                      side.stream_weights()[k] * terms.energy);
    return part;
  });
  return sum.with_units();
}

// f_n at x, less f_n where the antenna is. It sets the side's trial values and phasors.
template <class Real, class Known>
MOVANT_INLINE Real surrogate_change(const Side<Real, Known>& side, const AntennaTerms<Real>& terms,
                                    const Point<Real>& x) {
  const Streams<Real> trial = side.trial_values();
  const auto change = [&](const Complex<Real>& step, Real quadratic, const Complex<Real>& error) {
    return fma(quadratic, norm(step), Real(2) * dot(step, error));
  };
  sample_si_phasors(side, x, side.trial_phasors());
  return side.team().sum_users(side.members(), [&](int k) MOVANT_IN_PLACE {
    Real part = Real(0);
    if (side.other().has_user(k)) {
      trial.leaked[k] = leaked_stream(side, k, side.trial_phasors());
      part = change(trial.leaked[k] - terms.values.leaked[k], terms.energy, terms.errors.leaked[k]);
    }
    if (side.has_user(k)) {
      trial.own[k] = own_paths(side, k).at(x);
      part = part + change(trial.own[k] - terms.values.own[k],
                           side.stream_weights()[k] * terms.energy, terms.errors.own[k]);
    }
    return part;
  });
}

}  // namespace movant::kernels
