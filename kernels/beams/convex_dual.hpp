// The convex subproblem of `sca-bsum`, and the barrier function of its dual.
//
// With X_k = w_k w_kᴴ lifted and the receivers held, stream i receives the total power
// T_i = z_iᴴ (Σ X_k) z_i + Σ_j G_ij p_j + 1, of which I_i is interference and noise. The problem is
//     maximise Σ_i a_i ln T_i − β_i I_i   over X_k ⪰ 0, Σ tr X_k <= 1, 0 <= p <= 1,
// where β_i = a_i / I_i at the current point. Its dual has a variable t_i a stream and μ, with
//     S_k = μI + Σ_i≠k β_i z_i z_iᴴ − Σ_i t_i z_i z_iᴴ ⪰ 0.
// At barrier weight ε the dual's minimiser gives X_k = ε S_k⁻¹, with a gap of ε times
// barrier_terms().
#pragma once

#include "kernels/linalg/cholesky.hpp"
#include "kernels/model/rate.hpp"

namespace movant::kernels {

struct ConvexLayout {
  Span weights, tangents, couplings, power_costs;
  Span point, trial, gradient, drift, step, hessian;
  Span slack, whitened, column, old_beams, old_powers;
  int end;

  MOVANT_INLINE ConvexLayout(const Shape& shape, int start) {
    const int streams = shape.streams();
    const int antennas = shape.antennas[kTransmit];
    Cursor cursor(start);
    weights = cursor.reals(streams);
    tangents = cursor.reals(streams);
    couplings = cursor.reals(streams * shape.users[kReceive]);
    power_costs = cursor.reals(shape.users[kReceive]);
    point = cursor.reals(streams + 1);
    trial = cursor.reals(streams + 1);
    gradient = cursor.reals(streams + 1);
    drift = cursor.reals(streams + 1);
    step = cursor.pairs(streams + 1);
    hessian = cursor.pairs((streams + 1) * (streams + 1));
    slack = cursor.pairs(antennas * antennas);
    whitened = cursor.pairs(streams * antennas);
    column = cursor.pairs(antennas);
    old_beams = cursor.pairs(antennas * shape.users[kTransmit]);
    old_powers = cursor.reals(shape.users[kReceive]);
    end = cursor.end();
  }
};

template <class Real>
struct BarrierValue {
  MaskOf<Real> feasible;
  Real value;
};

// A dual point is (t_0, ..., t_J−1, μ).
template <class Real>
struct ConvexDual {
  Station<Real> station;
  ConvexLayout at;
  int antennas, streams, downlink_users;
  int powered_users;  // the uplink users whose power is free: all, or none if the uplink is silent

  MOVANT_INLINE ConvexDual(const Station<Real>& of, bool uplink_silent)
      : station(of),
        at(of.layout->shape, of.layout->work.extra),
        antennas(of.transmit().antennas()),
        streams(of.transmit().streams()),
        downlink_users(of.transmit().users()),
        powered_users(uplink_silent ? 0 : of.receive().users()) {}

  MOVANT_INLINE int barrier_terms() const {
    return downlink_users * antennas + streams + 1 + 2 * powered_users;
  }
  MOVANT_INLINE Reals<Real> weights() const { return station.reals(at.weights); }
  MOVANT_INLINE Reals<Real> tangents() const { return station.reals(at.tangents); }  // β
  MOVANT_INLINE RealMatrix<Real> couplings() const {                                 // G
    return {station.reals(at.couplings), streams - downlink_users};
  }
  MOVANT_INLINE ComplexMatrix<Real> slack() const { return station.matrix(at.slack, antennas); }
  MOVANT_INLINE ComplexMatrix<Real> hessian() const {
    return station.matrix(at.hessian, streams + 1);
  }

  // Leaves the Cholesky factor of S_k in slack().
  MOVANT_HD Pivots<Real> factor_slack(Reals<Real> point, int k) const {
    const auto z = station.transmit().fields();
    const auto s = slack();
    for (int n = 0; n < antennas; ++n) {
      for (int m = 0; m <= n; ++m) s(n, m) = {m == n ? point[streams] : Real(0), Real(0)};
    }
    for (int i = 0; i < streams; ++i) {
      const Real scale = i == k ? -point[i] : tangents()[i] - point[i];
      for (int n = 0; n < antennas; ++n) {
        const Complex<Real> scaled = scale * z(n, i);
        for (int m = 0; m <= n; ++m) s(n, m) = conj_fma(z(m, i), scaled, s(n, m));
      }
    }
    return cholesky(s, antennas, [](Real pivot) { return logarithm(pivot); });
  }

  // The Lagrangian is linear in p_j with this slope.
  MOVANT_INLINE Real power_slope(Reals<Real> point, int j) const {
    Real slope = -station.reals(at.power_costs)[j];
    for (int i = 0; i < streams; ++i) slope = fma(point[i], couplings()(i, j), slope);
    return slope;
  }

  // p maximises slope·p + ε ln p + ε ln(1 − p). This is the smaller of p and 1 − p.
  static MOVANT_INLINE Real power_margin(Real slope, Real epsilon) {
    const Real ratio = abs(slope) / epsilon;
    return Real(2) / (Real(2) + ratio + sqrt(fma(ratio, ratio, Real(4))));
  }
  static MOVANT_INLINE Real power_from(Real slope, Real margin) {
    return select(slope > Real(0), Real(1) - margin, margin);
  }

  MOVANT_HD BarrierValue<Real> barrier(Reals<Real> point, Real epsilon) const {
    BarrierValue<Real> sum{every_lane<Real>(), Real(0)};
    for (int i = 0; i <= streams; ++i) {
      const Real weight = i < streams ? weights()[i] + epsilon : epsilon;
      sum.feasible = sum.feasible && point[i] > Real(0);
      sum.value = sum.value + fma(-weight, logarithm(point[i]), point[i]);
    }
    for (int k = 0; k < downlink_users && any(sum.feasible); ++k) {
      const Pivots<Real> pivots = factor_slack(point, k);
      sum.feasible = sum.feasible && pivots.positive;
      sum.value = fma(-epsilon, pivots.log_determinant, sum.value);
    }
    for (int j = 0; j < powered_users; ++j) {
      const Real slope = power_slope(point, j);
      const Real margin = power_margin(slope, epsilon);
      sum.value = sum.value + fma(slope, power_from(slope, margin),
                                  epsilon * logarithm(margin * (Real(1) - margin)));
    }
    return sum;
  }

  // Sets the barrier's gradient, its Hessian's lower triangle, and the gradient's drift ∂/∂ε.
  MOVANT_HD void differentiate(Reals<Real> point, Real epsilon) const {
    const auto gradient = station.reals(at.gradient);
    const auto drift = station.reals(at.drift);
    const auto h = hessian();
    for (int i = 0; i <= streams; ++i) {
      const Real inverse = Real(1) / point[i];
      const Real weight = i < streams ? weights()[i] + epsilon : epsilon;
      gradient[i] = fma(-weight, inverse, Real(1));
      drift[i] = -inverse;
      for (int l = 0; l <= i; ++l) h(i, l) = {l == i ? weight * square(inverse) : Real(0), Real(0)};
    }
    for (int k = 0; k < downlink_users; ++k) add_slack_terms(point, epsilon, k);
    for (int j = 0; j < powered_users; ++j) {
      const Real slope = power_slope(point, j);
      const Real margin = power_margin(slope, epsilon);
      const Real rest = Real(1) - margin;
      const Real curvature = square(margin * rest) / (epsilon * (square(margin) + square(rest)));
      for (int i = 0; i < streams; ++i) {
        const Real g = couplings()(i, j);
        gradient[i] = fma(g, power_from(slope, margin), gradient[i]);
        drift[i] = fma(-g * curvature, slope / epsilon, drift[i]);
        for (int l = 0; l <= i; ++l) h(i, l).re = fma(g * curvature, couplings()(l, j), h(i, l).re);
      }
    }
  }

 private:
  // The derivatives of −ε ln det S_k.
  MOVANT_HD void add_slack_terms(Reals<Real> point, Real epsilon, int k) const {
    const auto gradient = station.reals(at.gradient);
    const auto drift = station.reals(at.drift);
    const auto whitened = station.matrix(at.whitened, antennas);
    const auto column = station.complexes(at.column);
    const auto z = station.transmit().fields();
    const auto h = hessian();
    factor_slack(point, k);
    for (int i = 0; i < streams; ++i) {
      for (int n = 0; n < antennas; ++n) whitened(i, n) = z(n, i);
      forward_substitute(slack(), antennas, whitened.row(i));
      for (int l = 0; l <= i; ++l) {
        h(i, l).re = fma(epsilon, norm(inner_product(whitened.row(i), whitened.row(l), antennas)),
                         h(i, l).re);
      }
      const Real received = squared_norm(whitened.row(i), antennas);
      gradient[i] = fma(epsilon, received, gradient[i]);
      drift[i] = drift[i] + received;
      for (int n = 0; n < antennas; ++n) column[n] = whitened(i, n);
      back_substitute(slack(), antennas, column);
      h(streams, i).re = fma(-epsilon, squared_norm(column, antennas), h(streams, i).re);
    }
    for (int n = 0; n < antennas; ++n) {
      set_unit_vector(column, antennas, n);
      cholesky_solve(slack(), antennas, column);
      gradient[streams] = fma(-epsilon, column[n].re, gradient[streams]);
      drift[streams] = drift[streams] - column[n].re;
      h(streams, streams).re = fma(epsilon, squared_norm(column, antennas), h(streams, streams).re);
    }
  }
};

}  // namespace movant::kernels
