// The utility of the expected rates, as a smooth function of all that the polish varies.
//
// Beam k points along x_k = B_k⁻¹ h̄_k, with B_k = I + Σ_j≠k s_j² C_j + s² M. M is the covariance of
// the self-interference as it was when the polish began, and has the first of the uplink's s.
// Distortion adds to each B_k the diagonal of κ (Σ_j s_j² C_j + s² M).
#pragma once

#include "kernels/beams/start.hpp"
#include "kernels/robust/mean_powers.hpp"
#include "kernels/search/polish_layout.hpp"

namespace movant::kernels {

template <class Real>
struct ExpectedRate {
  Station<Real> station;
  PolishLayout at;
  MeanPowers<Real> mean;
  Objective objective;
  Real sharpness;
  bool antennas_move = true;
  int power_iterations = 4;  // for each receiver

  MOVANT_INLINE ExpectedRate(const Station<Real>& of, const Goal& goal, Real its_sharpness)
      : station(of),
        at(of.layout->shape, of.layout->work.extra),
        mean{{of, goal.errors, at.end}},
        objective(goal.objective),
        sharpness(its_sharpness) {}

  MOVANT_INLINE Variables variables() const { return Variables(station); }

  // As in step 2, s_j² = ω_j / μ.
  MOVANT_HD void read_design(Reals<Real> x) const {
    const Variables in = variables();
    const int users = station.transmit().users();
    in.read(station, x);
    mean.spread_paths();
    mean.sample_users();
    appraise();
    mean.leak_to(kTransmit);
    Real multiplier = Real(1e-20);
    mean.each_user([&](User user) { multiplier = multiplier + mean.by_disturbance(user); });
    // Distortion can keep a design far below the power limit, which then must not sway its beams.
    if (mean.errors.distortion.exists()) {
      const auto side = station.transmit();
      multiplier = multiplier /
                   max(squared_norm(side.beams().elements, side.antennas() * users), Real(1e-12));
    }
    for (int j = 0; j < station.transmit().streams(); ++j)
      x[in.log_scales + j] =
          j < users
              ? Real(0.5) *
                    logarithm(max(mean.by_disturbance({kTransmit, j}) / multiplier, Real(1e-14)))
              : Real(0);
    set_diagonal(held(), Real(0));
    add_scaled(held(), Real(1) / multiplier,
               mean.square_matrix(kTransmit, mean.at.leakage[kTransmit]));
  }

  MOVANT_INLINE void close() const {
    update_fields(station);
    open_iterations(station);
  }

  // Gives the station the design x, and returns its utility.
  MOVANT_HD Real evaluate(Reals<Real> x) const {
    const Variables in = variables();
    const auto side = station.transmit();
    in.write(x, station);
    for (int j = 0; j < steered_streams(); ++j)
      station.reals(at.scales)[j] = exponential(Real(2) * x[in.log_scales + j]);
    mean.sample_users();
    const auto loading = mean.new_loading(kTransmit);
    for (int j = 0; j < steered_streams() && mean.distorts(kTransmit); ++j)
      take_diagonal(loading, station.reals(at.scales)[j], steered(j));
    for (int k = 0; k < side.users(); ++k) {
      const auto factor = mean.square_matrix(kTransmit, mean.at.factors, k);
      set_diagonal(factor, Real(1));
      for (int j = 0; j < steered_streams(); ++j) {
        if (j != k) add_scaled(factor, station.reals(at.scales)[j], steered(j));
      }
      if (mean.distorts(kTransmit)) add_diagonal(factor, kappa(), loading);
      cholesky(factor, side.antennas());
      for (int n = 0; n < side.antennas(); ++n) solved(k)[n] = side.fields()(n, k);
      cholesky_solve(factor, side.antennas(), solved(k));
      const Real length = squared_norm(solved(k), side.antennas());
      const Real inverse = station.reals(at.lengths)[k] =
          select(length < Real(kTiny<Real>), Real(0), Real(1) / sqrt(length));
      const Real scale = inverse * in.amplitude_unit(x) * x[in.amplitudes + k];
      for (int n = 0; n < side.antennas(); ++n) side.beams()(n, k) = scale * solved(k)[n];
    }
    return appraise();
  }

  // The gradient of minus the utility. It follows evaluate(x). The receivers are the best, so
  // their own change does not count.
  MOVANT_HD void differentiate(Reals<Real> x, Reals<Real> gradient) const {
    const Variables in = variables();
    for (int i = 0; i < in.count; ++i) gradient[i] = Real(0);
    // Each bundle needs the other side's Gram matrix, and is weighed by its own.
    if (station.receive().users() > 0) {
      pull_back(mean.leak_to(kTransmit), gram(kTransmit), in.positions_in(gradient, kTransmit));
      pull_back(mean.leak_to(kReceive), gram(kReceive), in.positions_in(gradient, kReceive));
    }
    in.pull_back_powers(mean, x, gradient);
    differentiate_uplink(x, gradient);
    pull_back_beams(x, gradient);
    differentiate_downlink(gradient);
  }

 private:
  MOVANT_INLINE Real kappa() const { return Real(mean.errors.distortion.transmit); }
  MOVANT_INLINE ComplexMatrix<Real> gram(int s) const {
    return mean.square_matrix(s, mean.at.grams[s]);
  }
  MOVANT_INLINE ComplexMatrix<Real> held() const {
    return mean.square_matrix(kTransmit, mean.at.held);
  }
  MOVANT_INLINE int steered_streams() const {
    return station.transmit().users() + (station.receive().users() > 0 ? 1 : 0);
  }
  MOVANT_INLINE ComplexMatrix<Real> steered(int j) const {
    return j < station.transmit().users() ? mean.covariance(kTransmit, j) : held();
  }
  // The same, with the self-interference as it is now.
  MOVANT_INLINE ComplexMatrix<Real> heard(int j) const {
    return j < station.transmit().users()
               ? mean.covariance(kTransmit, j)
               : mean.square_matrix(kTransmit, mean.at.leakage[kTransmit]);
  }
  MOVANT_INLINE Complexes<Real> solved(int k) const {
    return station.matrix(mean.at.solved, station.transmit().antennas()).row(k);
  }
  MOVANT_INLINE Complexes<Real> adjoint(int k) const {
    return station.matrix(mean.at.adjoints, station.transmit().antennas()).row(k);
  }

  // It leaves V with the columns √ω_k u_k.
  MOVANT_OUTLINE Real appraise() const {
    mean.listen(power_iterations);
    const Real utility = mean.appraise(objective, sharpness);
    set_combiners(station, [&](int k) { return sqrt(mean.by_disturbance({kReceive, k})); });
    return utility;
  }

  // `linear` is ∂f/∂conj(z̄) of a user's bundle, beyond its part in C.
  MOVANT_INLINE void pull_back(const Bundle<Real>& bundle, ComplexMatrix<Real> lambda,
                               Points<Real> gradient, Complexes<Real> linear = {}) const {
    const auto errors = station.matrix(mean.at.errors, bundle.streams);
    for (int i = 0; i < bundle.paths.antennas * bundle.streams; ++i)
      errors.elements[i] = linear.data != nullptr ? linear[i] : Complex<Real>::zero();
    pull_back_covariance(bundle, lambda, errors, gradient);
  }

  MOVANT_INLINE void differentiate_uplink(Reals<Real> x, Reals<Real> gradient) const {
    const auto lambda = mean.square_matrix(kReceive, mean.at.lambda);
    for (int j = 0; j < station.receive().users(); ++j) {
      set_diagonal(lambda, Real(0));
      for (int k = 0; k < station.receive().users(); ++k)
        add_outer(lambda, mean.cost({kReceive, k}, {kReceive, j}) * station.powers()[j],
                  mean.vector(kReceive, k), mean.vector(kReceive, k));
      if (mean.distorts(kReceive)) {
        add_diagonal(lambda, station.powers()[j], mean.noises(kReceive));
        const int root = variables().roots + j;
        gradient[root] = fma(Real(2) * x[root], mean.distorted({kReceive, j}), gradient[root]);
      }
      pull_back(mean.user_bundle(kReceive, j), lambda,
                variables().positions_in(gradient, kReceive));
    }
  }

  // From D = ∂f/∂conj(w_k) to the gradient in b, and to the adjoint y_k = B_k⁻¹ ∂f/∂conj(x_k).
  MOVANT_INLINE void pull_back_beams(Reals<Real> x, Reals<Real> gradient) const {
    const Variables in = variables();
    const int antennas = station.transmit().antennas();
    const int users = station.transmit().users();
    const auto prices = mean.new_loading(kTransmit);  // of each antenna's distortion
    for (int j = 0; j < steered_streams() && mean.distorts(kTransmit); ++j)
      take_diagonal(prices, j < users ? mean.by_disturbance({kTransmit, j}) : Real(1), heard(j));
    for (int k = 0; k < users; ++k) {
      const auto y = adjoint(k);
      for (int n = 0; n < antennas; ++n)
        y[n] = mean.distorts(kTransmit) ? (kappa() * prices[n]) * mean.vector(kTransmit, k)[n]
                                        : Complex<Real>::zero();
      for (int j = 0; j < steered_streams(); ++j) {
        const auto c = heard(j);
        const Real weight = j == users ? Real(1) : mean.cost({kTransmit, j}, {kTransmit, k});
        for (int n = 0; n < antennas; ++n)
          y[n] = fma(weight, product_sum(c.row(n), mean.vector(kTransmit, k), antennas), y[n]);
      }
      const Real inverse = station.reals(at.lengths)[k];
      const Real along = inverse * inner_product(solved(k), y, antennas).re;
      const Real scale = inverse * in.amplitude_unit(x) * x[in.amplitudes + k];
      gradient[in.amplitudes + k] = Real(2) * along;
      for (int n = 0; n < antennas; ++n) y[n] = scale * fma(-along * inverse, solved(k)[n], y[n]);
      cholesky_solve(mean.square_matrix(kTransmit, mean.at.factors, k), antennas, y);
    }
    in.pull_back_amplitudes(x, gradient);
  }

  // df = 2 Re Σ_k y_kᴴ (dh̄_k − dB_k x_k), beside the change of the powers at fixed beams.
  MOVANT_INLINE void differentiate_downlink(Reals<Real> gradient) const {
    const Variables in = variables();
    const int antennas = station.transmit().antennas();
    const int users = station.transmit().users();
    const auto lambda = mean.square_matrix(kTransmit, mean.at.lambda);
    const auto overlaps = mean.new_loading(kTransmit);  // the diagonal of Σ_k 2 Re x_k y_kᴴ
    for (int k = 0; k < users && mean.distorts(kTransmit); ++k) {
      for (int n = 0; n < antennas; ++n)
        overlaps[n] = fma(Real(2), dot(solved(k)[n], adjoint(k)[n]), overlaps[n]);
    }
    for (int j = 0; j < steered_streams(); ++j) {
      set_diagonal(lambda, Real(0));
      if (mean.distorts(kTransmit))
        add_diagonal(lambda, -kappa() * station.reals(at.scales)[j], overlaps);
      for (int k = 0; k < users; ++k) {
        if (k == j) continue;
        add_outer(lambda, -station.reals(at.scales)[j], solved(k), adjoint(k));
        add_outer(lambda, -station.reals(at.scales)[j], adjoint(k), solved(k));
      }
      gradient[in.log_scales + j] =
          Real(2) * inner_product(lambda.elements, steered(j).elements, antennas * antennas).re;
      if (j == users) break;
      for (int k = 0; k < users; ++k)
        add_outer(lambda, mean.cost({kTransmit, j}, {kTransmit, k}), mean.vector(kTransmit, k),
                  mean.vector(kTransmit, k));
      if (mean.distorts(kTransmit))
        add_diagonal(lambda, mean.by_disturbance({kTransmit, j}), mean.noises(kTransmit));
      pull_back(mean.user_bundle(kTransmit, j), lambda, in.positions_in(gradient, kTransmit),
                adjoint(j));
    }
  }
};

}  // namespace movant::kernels
