// The rate as a smooth function of everything that the polish varies, with its exact gradient.
//
// The receiver is MMSE. Beam k is α_k X_k / ‖X_k‖, with X = (G Gᴴ + I)⁻¹ G, so nulls follow the
// antennas. G = Z diag(s) holds the users' channels and the self-interference streams as they
// were when the polish began.
#pragma once

#include "kernels/search/dual_uplink.hpp"
#include "kernels/search/polish_layout.hpp"
#include "kernels/search/residuals.hpp"

namespace movant::kernels {

template <class Real, class Known>
struct JointRate {
  Station<Real, Known> station;
  PolishLayout at;
  Objective objective;
  Real sharpness;
  bool antennas_move = true;

  MOVANT_INLINE JointRate(const Station<Real, Known>& of, const Goal& goal, Real its_sharpness)
      : station(of),
        at(of.shape(), of.scratch().crew_extra),
        objective(goal.objective),
        sharpness(its_sharpness) {}

  MOVANT_INLINE Variables variables() const { return Variables(station); }

  // The variables nearest to the station's design, which must have been measured.
  MOVANT_THREAD_INLINE void read_design(Reals<Real> x) const {
    if (objective != Objective::kSumRate) weigh_auxiliaries(station, objective, sharpness);
    // A fair design stays far below the power limit, which then must not sway a search.
    scale_dual_streams(station, antennas_move && objective != Objective::kSumRate);
    read_steering(x);
  }

  // The same, for the transmit side's G as it stands.
  MOVANT_INLINE void read_steering(Reals<Real> x) const {
    const auto side = station.transmit();
    team().each(side.other().users() * side.si_paths(), [&](int i) MOVANT_IN_PLACE {
      held_gains().elements[i] = side.si_gains().elements[i];
    });
    variables().read(station, x);
    team().each(side.streams(), [&](int j) MOVANT_IN_PLACE {
      x[variables().log_scales + j] = logarithm(side.column_scales()[j]);
    });
  }

  // Leaves the station as the other steps expect it.
  MOVANT_INLINE void close() const { open_iterations(station); }

  // Gives the station the design x, and returns its utility.
  MOVANT_THREAD_INLINE Real evaluate(Reals<Real> x) const {
    transmit(x);
    update_receive_beams(station);
    return powers_of(station).appraise(objective, sharpness);
  }

  // Gives it all but the receivers.
  MOVANT_INLINE void transmit(Reals<Real> x) const {
    variables().write(x, station);
    MOVANT_THREAD_LOOP
    for (int s = 0; s < 2; ++s) sample_with_slopes(station.side(s), slopes_of(station.side(s)));
    form_beams(x);
  }

  // The gradient of minus the utility. It follows evaluate(x). The receivers are the best, so
  // their own change does not count. It is 0 for antennas that may not move.
  MOVANT_THREAD_INLINE void differentiate(Reals<Real> x, Reals<Real> gradient) const {
    const Real unit = variables().amplitude_unit(x);
    differentiate(x, gradient,
                  [&](int k) MOVANT_IN_PLACE { return unit * x[variables().amplitudes + k]; });
  }

  // The same, for beams that have been given other amplitudes.
  template <class Amplitude>
  MOVANT_INLINE void differentiate(Reals<Real> x, Reals<Real> gradient,
                                   const Amplitude& amplitude_of) const {
    const auto powers = powers_of(station);
    team().each(variables().roots, [&](int i) MOVANT_IN_PLACE { gradient[i] = Real(0); });
    variables().pull_back_powers(powers, x, gradient);
    differentiate_receive(variables().positions_in(gradient, kReceive));
    set_combiners(station, [](int /*k*/) { return Real(1); });
    update_leakage(station.transmit());
    set_transmit_residuals(powers, residuals_of(station.receive()),
                           residuals_of(station.transmit()), [&](int j, int k) MOVANT_IN_PLACE {
                             return powers.by_disturbance({kTransmit, j}) *
                                    conj(powers.amplitude({kTransmit, j}, {kTransmit, k}));
                           });
    pull_back_beams(x, gradient, amplitude_of);
    differentiate_transmit(gradient);
  }

 private:
  MOVANT_INLINE TeamOf<Known> team() const { return station.team(); }
  MOVANT_INLINE ComplexMatrix<Real> held_gains() const {
    return station.matrix(at.held_gains, station.transmit().si_paths());
  }
  MOVANT_INLINE ComplexMatrix<Real> dual_fields() const {
    return station.matrix(at.dual_fields, station.transmit().streams());
  }
  MOVANT_INLINE ComplexMatrix<Real> by_user(Span span) const {
    return station.matrix(span, station.transmit().users());
  }
  MOVANT_INLINE ComplexMatrix<Real> residuals_of(const Side<Real, Known>& side) const {
    return station.matrix(at.residuals[side.index], side.users());
  }
  MOVANT_INLINE Factor<Real, TeamOf<Known>> factor() const {
    return {station.complexes(at.factor), station.transmit().antennas(),
            station.transmit().streams()};
  }

  MOVANT_INLINE ComplexMatrix<Real> slopes_of(const Side<Real, Known>& side) const {
    return station.matrix(at.slopes[side.index], 2 * side.users());
  }

  // Leaves W_t, and in `lengths` the factors that took X to it.
  MOVANT_THREAD_INLINE void form_beams(Reals<Real> x) const {
    const auto side = station.transmit();
    const auto scales = station.reals(at.scales);
    team().each(side.streams(), [&](int j) MOVANT_IN_PLACE {
      scales[j] = exponential(x[variables().log_scales + j]);
      for (int n = 0; n < side.antennas(); ++n) {
        dual_fields()(n, j) = j < side.users()
                                  ? side.fields()(n, j)
                                  : product_sum(held_gains().row(j - side.users()),
                                                side.si_phasors().row(n), side.si_paths());
      }
    });
    load_factor(factor(), {dual_fields(), scales, side.antennas(), side.streams()});
    gram_schmidt(factor(), station.reals(at.inverses));
    sharpen_nulls(factor(), station.reals(at.inverses));
    const auto filters = by_user(at.solved);
    assemble_beams(factor(), station.reals(at.inverses), filters);
    const Real unit = variables().amplitude_unit(x);
    team().each(side.users(), [&](int k) MOVANT_IN_PLACE {
      const Real length = column_norm(filters, k, side.antennas());
      const Real inverse = station.reals(at.lengths)[k] =
          select(length > Real(kTiny<Real>), Real(1) / sqrt(length), Real(0));
      const Real factor = inverse * unit * x[variables().amplitudes + k];
      for (int n = 0; n < side.antennas(); ++n) side.beams()(n, k) = factor * filters(n, k);
    });
  }

  // ∂f/∂conj(Z[n,:])
  MOVANT_INLINE Complexes<Real> errors_at(const Side<Real, Known>& side, int n) const {
    const auto errors = station.matrix(at.errors, side.streams()).row(n);
    for (int j = 0; j < side.streams(); ++j)
      errors[j] = stream_error(side, residuals_of(side), n, j);
    return errors;
  }

  // These two give ∇f at antenna n, through the users' streams and through self-interference.
  MOVANT_INLINE Point<Real> own_slope(const Side<Real, Known>& side, int n,
                                      Complexes<Real> errors) const {
    const auto slopes = slopes_of(side).row(n);
    Point<Real> sum{Real(0), Real(0)};
    for (int k = 0; k < side.users(); ++k)
      sum = sum + StreamSlope<Real>{slopes[2 * k], slopes[2 * k + 1]}.pull_back(errors[k]);
    return Real(kSlopeUnit) * sum;
  }
  static MOVANT_THREAD_INLINE Point<Real> si_slope(const Side<Real, Known>& side, int n,
                                                   ComplexMatrix<Real> gains,
                                                   Complexes<Real> errors) {
    Point<Real> sum{Real(0), Real(0)};
    for (int l = 0; l < side.si_paths(); ++l) {
      auto error = Complex<Real>::zero();
      for (int j = 0; j < side.other().users(); ++j)
        error = conj_fma(gains(j, l), errors[j], error);
      sum = sum + wave_slope(side.si_directions()[l], conj(error) * side.si_phasors()(n, l));
    }
    return Real(kSlopeUnit) * sum;
  }

  MOVANT_INLINE void differentiate_receive(Points<Real> gradient) const {
    const auto side = station.receive();
    if (side.users() == 0) return;
    set_receive_residuals(powers_of(station), residuals_of(side));
    team().each(antennas_move ? side.antennas() : 0, [&](int n) MOVANT_IN_PLACE {
      const auto errors = errors_at(side, n);
      gradient[n] = own_slope(side, n, errors) +
                    si_slope(side, n, side.si_gains(), errors.from(side.users()));
    });
  }

  // From D = ∂f/∂conj(W_t) to the gradient in b, and to D_X = ∂f/∂conj(X) in `pulls`.
  template <class Amplitude>
  MOVANT_THREAD_INLINE void pull_back_beams(Reals<Real> x, Reals<Real> gradient,
                                            const Amplitude& amplitude_of) const {
    const auto side = station.transmit();
    const int first = variables().amplitudes;
    const auto pulls = by_user(at.pulls);
    const auto filters = by_user(at.solved);
    team().each(side.users(), [&](int k) MOVANT_IN_PLACE {
      for (int n = 0; n < side.antennas(); ++n) {
        auto sum = Complex<Real>::zero();
        for (int j = 0; j < side.streams(); ++j)
          sum = conj_fma(residuals_of(side)(j, k), side.fields()(n, j), sum);
        pulls(n, k) = sum;
      }
      const Real inverse = station.reals(at.lengths)[k];
      const Real along = inverse * column_product(filters, k, pulls, k, side.antennas()).re;
      const Real amplitude = amplitude_of(k);
      for (int n = 0; n < side.antennas(); ++n)
        pulls(n, k) = (amplitude * inverse) * fma(-along * inverse, filters(n, k), pulls(n, k));
      gradient[first + k] = Real(2) * along;
    });
    team().once([&]() MOVANT_IN_PLACE { variables().pull_back_amplitudes(x, gradient); });
  }

  // With Y = (G Gᴴ + I)⁻¹ D_X, ∂f/∂conj(G) = Y (I − Gᴴ X)ᴴ − X Yᴴ G.
  MOVANT_THREAD_INLINE void differentiate_transmit(Reals<Real> gradient) const {
    const auto side = station.transmit();
    const Variables in = variables();
    const auto scales = station.reals(at.scales);
    const auto x = by_user(at.solved);
    const auto y = by_user(at.adjoints);
    const auto mismatch = by_user(at.mismatch);
    const auto overlaps = by_user(at.overlaps);
    team().each(side.users(), [&](int k) MOVANT_IN_PLACE {
      solve_column(factor(), station.reals(at.inverses), by_user(at.pulls), y, overlaps, k);
    });
    team().each(side.streams(), [&](int j) MOVANT_IN_PLACE {
      Real slope = Real(0);
      for (int k = 0; k < side.users(); ++k) {
        mismatch(j, k) = Complex<Real>{Real(j == k && factor().by_antenna() ? 1 : 0), Real(0)} -
                         crosstalk(factor(), station.reals(at.inverses), k, j);
        const Complex<Real> pull = fma(Real(-4), mismatch(j, k), {Real(j == k ? 2 : 0), Real(0)});
        slope = slope + dot(overlaps(j, k), pull);
      }
      gradient[in.log_scales + j] = slope;
    });
    team().each(antennas_move ? side.antennas() : 0, [&](int n) MOVANT_IN_PLACE {
      const auto errors = errors_at(side, n);
      const auto chained = station.matrix(at.chained, side.streams()).row(n);
      for (int j = 0; j < side.streams(); ++j) {
        chained[j] = scales[j] * (product_sum(y.row(n), mismatch.row(j), side.users()) +
                                  product_sum(x.row(n), overlaps.row(j), side.users()));
        if (j < side.users()) errors[j] = errors[j] + chained[j];
      }
      in.positions_in(gradient, kTransmit)[n] =
          own_slope(side, n, errors) +
          si_slope(side, n, side.si_gains(), errors.from(side.users())) +
          si_slope(side, n, held_gains(), chained.from(side.users()));
    });
  }
};

}  // namespace movant::kernels
