// The rate as a smooth function of everything that the polish varies, with its exact gradient.
//
// The receiver is MMSE. Beam k is α_k X_k / ‖X_k‖, with X = (G Gᴴ + I)⁻¹ G, so nulls follow the
// antennas. G = Z diag(s) holds the users' channels and the self-interference streams as they
// were when the polish began.
#pragma once

#include "kernels/beams/power.hpp"
#include "kernels/model/objectives.hpp"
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

  MOVANT_INLINE JointRate(const Station<Real, Known>& of, const Goal& goal, Real its_sharpness)
      : station(of),
        at(of.layout->shape, of.layout->work.extra),
        objective(goal.objective),
        sharpness(its_sharpness) {}

  MOVANT_INLINE Variables variables() const { return Variables(station); }

  // The variables nearest to the station's design, which must have been measured.
  MOVANT_HD void read_design(Reals<Real> x) const {
    const auto side = station.transmit();
    if (objective != Objective::kSumRate) reweigh(station, objective, sharpness);
    scale_dual_streams(station);
    for (int i = 0; i < side.other().users() * side.si_paths(); ++i)
      held_gains().elements[i] = side.si_gains().elements[i];
    variables().read(station, x);
    for (int j = 0; j < side.streams(); ++j)
      x[variables().log_scales + j] = logarithm(side.column_scales()[j]);
  }

  // Leaves the station as the other steps expect it.
  MOVANT_INLINE void close() const { open_iterations(station); }

  // Gives the station the design x, and returns its utility.
  MOVANT_HD Real evaluate(Reals<Real> x) const {
    const Variables in = variables();
    for (int s = 0; s < 2; ++s) sample_side(station.side(s), in.positions_in(x, s));
    for (int k = 0; k < station.receive().users(); ++k)
      station.powers()[k] = square(x[in.roots + k]);
    form_beams(x);
    update_receive_beams(station);
    const Real rate = Real(kLn2) * measure_rate(station);
    return objective == Objective::kSumRate ? rate : reweigh(station, objective, sharpness);
  }

  // The gradient of minus the utility. It follows evaluate(x).
  MOVANT_HD void differentiate(Reals<Real> x, Reals<Real> gradient) const {
    const Variables in = variables();
    const auto receive = station.receive();
    combiners_from_auxiliaries(station);
    for (int k = 0; k < receive.users(); ++k) {
      const PowerTerms<Real> terms = power_terms(station, k);
      gradient[in.roots + k] = fma(Real(2) * terms.c2, x[in.roots + k], -terms.c1);
    }
    set_receive_residuals(receive, residuals_of(receive));
    for (int n = 0; n < receive.antennas(); ++n) {
      // With no users, the side's self-interference gains have not been set.
      if (receive.users() == 0) {
        in.positions_in(gradient, kReceive)[n] = {Real(0), Real(0)};
        continue;
      }
      const auto errors = errors_at(receive, residuals_of(receive), n);
      in.positions_in(gradient, kReceive)[n] =
          own_slope(receive, n, errors) +
          si_slope(receive, n, receive.si_gains(), errors.from(receive.users()));
    }
    update_leakage(station.transmit());
    set_transmit_residuals(station.transmit(), residuals_of(receive),
                           residuals_of(station.transmit()));
    pull_back_beams(x, gradient);
    differentiate_transmit(gradient);
  }

 private:
  MOVANT_INLINE ComplexMatrix<Real> held_gains() const {
    return station.matrix(at.held_gains, station.transmit().si_paths());
  }
  MOVANT_INLINE ComplexMatrix<Real> dual_fields() const {
    return station.matrix(at.dual_fields, station.transmit().streams());
  }
  MOVANT_INLINE ComplexMatrix<Real> by_user(int offset) const {
    return station.matrix(offset, station.transmit().users());
  }
  MOVANT_INLINE ComplexMatrix<Real> residuals_of(const Side<Real, Known>& side) const {
    return station.matrix(at.residuals[side.index], side.users());
  }
  MOVANT_INLINE Factor<Real> factor() const {
    return {station.complexes(at.factor), station.transmit().antennas(),
            station.transmit().streams()};
  }

  MOVANT_HD void sample_side(const Side<Real, Known>& side, Points<Real> positions) const {
    const auto slopes = station.matrix(at.slopes[side.index], 2 * side.users());
    for (int n = 0; n < side.antennas(); ++n) {
      const Point<Real> x = side.positions()[n] = positions[n];
      for (int k = 0; k < side.users(); ++k) {
        const auto directions = side.directions().row(k);
        const auto gains = side.gains().row(k);
        auto value = Complex<Real>::zero();
        auto along_x = value;
        auto along_y = value;
        for_each_phasor(directions, side.paths(), x, [&](int l, const Complex<Real>& phasor) {
          const Complex<Real> term = gains[l] * phasor;
          value = value + term;
          along_x = fma(directions[l].x, term, along_x);
          along_y = fma(directions[l].y, term, along_y);
        });
        side.fields()(n, k) = value;
        slopes(n, 2 * k) = along_x;
        slopes(n, 2 * k + 1) = along_y;
      }
      sample_phasors(side.si_directions(), side.si_paths(), x, side.si_phasors().row(n));
    }
  }

  // Leaves W_t, and in `lengths` the factors that took X to it.
  MOVANT_HD void form_beams(Reals<Real> x) const {
    const auto side = station.transmit();
    const auto scales = station.reals(at.scales);
    for (int j = 0; j < side.streams(); ++j) {
      scales[j] = exponential(x[variables().log_scales + j]);
      for (int n = 0; n < side.antennas(); ++n) {
        dual_fields()(n, j) = j < side.users()
                                  ? side.fields()(n, j)
                                  : product_sum(held_gains().row(j - side.users()),
                                                side.si_phasors().row(n), side.si_paths());
      }
    }
    load_factor(factor(), {dual_fields(), scales, side.antennas(), side.streams()});
    gram_schmidt(factor(), station.reals(at.inverses));
    sharpen_nulls(factor(), station.reals(at.inverses));
    const auto filters = by_user(at.solved);
    assemble_beams(factor(), station.reals(at.inverses), filters);
    const Real unit = variables().amplitude_unit(x);
    for (int k = 0; k < side.users(); ++k) {
      const Real length = column_norm(filters, k, side.antennas());
      const Real inverse = station.reals(at.lengths)[k] =
          select(length > Real(kTiny<Real>), Real(1) / sqrt(length), Real(0));
      const Real factor = inverse * unit * x[variables().amplitudes + k];
      for (int n = 0; n < side.antennas(); ++n) side.beams()(n, k) = factor * filters(n, k);
    }
  }

  MOVANT_INLINE Point<Real> own_slope(const Side<Real, Known>& side, int n,
                                      Complexes<Real> errors) const {
    const auto slopes = station.matrix(at.slopes[side.index], 2 * side.users());
    Point<Real> sum{Real(0), Real(0)};
    for (int k = 0; k < side.users(); ++k)
      sum = sum +
            Point<Real>{cross(errors[k], slopes(n, 2 * k)), cross(errors[k], slopes(n, 2 * k + 1))};
    return Real(4 * kPi) * sum;
  }

  static MOVANT_HD Point<Real> si_slope(const Side<Real, Known>& side, int n,
                                        ComplexMatrix<Real> gains, Complexes<Real> errors) {
    Point<Real> sum{Real(0), Real(0)};
    for (int l = 0; l < side.si_paths(); ++l) {
      auto error = Complex<Real>::zero();
      for (int j = 0; j < side.other().users(); ++j)
        error = conj_fma(gains(j, l), errors[j], error);
      sum = sum + cross(error, side.si_phasors()(n, l)) * side.si_directions()[l];
    }
    return Real(4 * kPi) * sum;
  }

  // From D = ∂f/∂conj(W_t) to the gradient in b, and to D_X = ∂f/∂conj(X) in `pulls`.
  MOVANT_HD void pull_back_beams(Reals<Real> x, Reals<Real> gradient) const {
    const auto side = station.transmit();
    const int first = variables().amplitudes;
    const auto pulls = by_user(at.pulls);
    const auto filters = by_user(at.solved);
    const Real unit = variables().amplitude_unit(x);
    for (int k = 0; k < side.users(); ++k) {
      for (int n = 0; n < side.antennas(); ++n) {
        auto sum = Complex<Real>::zero();
        for (int j = 0; j < side.streams(); ++j)
          sum = conj_fma(residuals_of(side)(j, k), side.fields()(n, j), sum);
        pulls(n, k) = sum;
      }
      const Real inverse = station.reals(at.lengths)[k];
      const Real along = inverse * column_product(filters, k, pulls, k, side.antennas()).re;
      const Real amplitude = unit * x[first + k];
      for (int n = 0; n < side.antennas(); ++n)
        pulls(n, k) = (amplitude * inverse) * fma(-along * inverse, filters(n, k), pulls(n, k));
      gradient[first + k] = Real(2) * along;
    }
    variables().pull_back_amplitudes(x, gradient);
  }

  // With Y = (G Gᴴ + I)⁻¹ D_X, ∂f/∂conj(G) = Y (I − Gᴴ X)ᴴ − X Yᴴ G.
  MOVANT_HD void differentiate_transmit(Reals<Real> gradient) const {
    const auto side = station.transmit();
    const Variables in = variables();
    const auto scales = station.reals(at.scales);
    const auto x = by_user(at.solved);
    const auto y = station.matrix(side.scratch().factor, side.users());
    const auto mismatch = by_user(at.mismatch);
    const auto overlaps = by_user(at.overlaps);
    for (int j = 0; j < side.streams(); ++j) gradient[in.log_scales + j] = Real(0);
    for (int k = 0; k < side.users(); ++k) {
      solve_column(factor(), station.reals(at.inverses), by_user(at.pulls), y, overlaps, k);
      for (int j = 0; j < side.streams(); ++j) {
        mismatch(j, k) = Complex<Real>{Real(j == k && factor().by_antenna() ? 1 : 0), Real(0)} -
                         crosstalk(factor(), station.reals(at.inverses), k, j);
        const Complex<Real> pull = fma(Real(-4), mismatch(j, k), {Real(j == k ? 2 : 0), Real(0)});
        gradient[in.log_scales + j] = gradient[in.log_scales + j] + dot(overlaps(j, k), pull);
      }
    }
    const auto chained = station.complexes(at.chained);
    for (int n = 0; n < side.antennas(); ++n) {
      const auto errors = errors_at(side, residuals_of(side), n);
      for (int j = 0; j < side.streams(); ++j) {
        chained[j] = scales[j] * (product_sum(y.row(n), mismatch.row(j), side.users()) +
                                  product_sum(x.row(n), overlaps.row(j), side.users()));
        if (j < side.users()) errors[j] = errors[j] + chained[j];
      }
      in.positions_in(gradient, kTransmit)[n] =
          own_slope(side, n, errors) +
          si_slope(side, n, side.si_gains(), errors.from(side.users())) +
          si_slope(side, n, held_gains(), chained.from(side.users()));
    }
  }
};

}  // namespace movant::kernels
