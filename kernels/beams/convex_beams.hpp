// The beamforming step of `sca-bsum`: solve the subproblem of convex_dual.hpp by following the
// central path of its dual, then take each X_k's principal vector.
#pragma once

#include "kernels/beams/convex_dual.hpp"
#include "kernels/beams/start.hpp"

namespace movant::kernels {

// The duality gap at which the path ends, in nats.
inline constexpr double kConvexGap = 1e-6;

// Sets a, β, G and the powers' costs from the current point, and a strictly feasible dual point.
template <class Real>
MOVANT_HD void linearize(const ConvexDual<Real>& dual, Real epsilon) {
  const auto& station = dual.station;
  const auto transmit = station.transmit();
  const auto receive = station.receive();
  const auto point = station.reals(dual.at.point);
  const auto costs = station.reals(dual.at.power_costs);
  normalize_columns(receive);
  set_combiners(station, [](int /*k*/) { return Real(1); });
  update_leakage(transmit);

  Real multiplier = epsilon * Real(dual.barrier_terms());
  for (int j = 0; j < receive.users(); ++j) costs[j] = Real(0);
  for (int i = 0; i < dual.streams; ++i) {
    const bool downlink = i < dual.downlink_users;
    const int user = downlink ? i : i - dual.downlink_users;
    const auto side = downlink ? transmit : receive;
    // A blocked user's filter is zero.
    const Real disturbance = max(powers_of(station).disturbance({side.index, user}), Real(1));
    const Real total = disturbance + powers_of(station).signal({side.index, user});
    const Real weight = side.weights()[user];
    dual.weights()[i] = weight;
    dual.tangents()[i] = weight / disturbance;
    for (int j = 0; j < receive.users(); ++j) {
      dual.couplings()(i, j) =
          norm(downlink ? station.inter_user()(i, j)
                        : column_product(receive.beams(), user, receive.fields(), j,
                                         receive.antennas()));
      if (downlink || j != user)
        costs[j] = fma(dual.tangents()[i], dual.couplings()(i, j), costs[j]);
    }
    const Real gain = column_norm(transmit.fields(), i, dual.antennas);
    const Real fair_share = downlink ? gain / Real(dual.antennas * dual.downlink_users) : Real(0);
    point[i] = weight / (total + fair_share) + epsilon / (total + gain);
    if (downlink) multiplier = fma(point[i], gain, multiplier);
  }
  point[dual.streams] = multiplier;
}

// step = −H⁻¹ (gradient + change · drift); returns −gradient · step.
template <class Real>
MOVANT_HD Real newton_step(const ConvexDual<Real>& dual, Real epsilon_change) {
  const auto gradient = dual.station.reals(dual.at.gradient);
  const auto drift = dual.station.reals(dual.at.drift);
  const auto step = dual.station.complexes(dual.at.step);
  for (int i = 0; i <= dual.streams; ++i)
    step[i] = {-fma(epsilon_change, drift[i], gradient[i]), Real(0)};
  cholesky_solve(dual.hessian(), dual.streams + 1, step);
  Real decrease = Real(0);
  for (int i = 0; i <= dual.streams; ++i) decrease = fma(-gradient[i], step[i].re, decrease);
  return decrease;
}

// Newton's method on the barrier, with a predictor step to a smaller ε whenever the point is near
// the path. Returns the last ε, and leaves the dual point in at.point.
template <class Real>
MOVANT_HD Real follow_central_path(const ConvexDual<Real>& dual, Real epsilon, MaskOf<Real> lanes) {
  constexpr int kMaxSteps = 200;
  constexpr int kMaxHalvings = 40;
  const auto point = dual.station.reals(dual.at.point);
  const auto trial = dual.station.reals(dual.at.trial);
  const auto step = dual.station.complexes(dual.at.step);
  const Real last_epsilon = Real(kConvexGap / dual.barrier_terms());
  Real value = dual.barrier(point, epsilon).value;
  Real earlier_decrement = Real(kHuge<Real>);
  for (int count = 0; count < kMaxSteps; ++count) {
    dual.differentiate(point, epsilon);
    lanes = cholesky(dual.hessian(), dual.streams + 1) && lanes;
    const Real decrease = newton_step(dual, Real(0));
    const Real decrement = decrease / epsilon;
    const MaskOf<Real> at_end = epsilon < Real(1.001) * last_epsilon;
    const MaskOf<Real> close = decrement < Real(0.1);
    // Near the path Newton's method converges quadratically, until rounding stops it.
    lanes = lanes && !(at_end && close &&
                       (decrement < Real(1e-12) || decrement > Real(0.5) * earlier_decrement));
    if (!any(lanes)) break;
    earlier_decrement = select(at_end, decrement, earlier_decrement);
    const Real change =
        select(close && !at_end, max(Real(0.1) * epsilon, last_epsilon) - epsilon, Real(0));
    newton_step(dual, change);

    MaskOf<Real> trying = lanes;
    Real length = Real(1);
    for (int halving = 0; halving < kMaxHalvings && any(trying);
         ++halving, length = Real(0.5) * length) {
      const Real new_epsilon = fma(length, change, epsilon);
      for (int i = 0; i <= dual.streams; ++i) trial[i] = fma(length, step[i].re, point[i]);
      const BarrierValue<Real> reached = dual.barrier(trial, new_epsilon);
      const MaskOf<Real> accepted =
          trying && reached.feasible &&
          (close || reached.value <= fma(Real(-0.1) * length, decrease, value));
      for (int i = 0; i <= dual.streams; ++i) point[i] = select(accepted, trial[i], point[i]);
      value = select(accepted, reached.value, value);
      epsilon = select(accepted, new_epsilon, epsilon);
      trying = trying && !accepted;
    }
    lanes = lanes && !trying;
  }
  return epsilon;
}

template <class Real>
MOVANT_HD Real solve_convex_subproblem(const ConvexDual<Real>& dual) {
  const Real first_epsilon = Real(0.1 / dual.barrier_terms());
  linearize(dual, first_epsilon);
  return follow_central_path(dual, first_epsilon, dual.station.running());
}

// w_k = √λ u for the largest eigenpair of X_k = ε S_k⁻¹, by power iteration from h_k.
template <class Real>
MOVANT_HD void take_principal_vector(const ConvexDual<Real>& dual, Real epsilon, int k) {
  constexpr int kPowerIterations = 12;
  const auto side = dual.station.transmit();
  const auto column = dual.station.complexes(dual.at.column);
  dual.factor_slack(dual.station.reals(dual.at.point), k);
  for (int n = 0; n < dual.antennas; ++n) column[n] = side.fields()(n, k);
  Real growth = Real(0);
  for (int count = 0; count < kPowerIterations; ++count) {
    cholesky_solve(dual.slack(), dual.antennas, column);
    growth = sqrt(squared_norm(column, dual.antennas));
    const Real shrink = guarded_inverse(growth);
    for (int n = 0; n < dual.antennas; ++n) column[n] = shrink * column[n];
  }
  for (int n = 0; n < dual.antennas; ++n) side.beams()(n, k) = sqrt(epsilon * growth) * column[n];
}

// Updates W_t and p. If some X_k had rank above one and the rate fell for it, they stay as they
// were.
template <class Real>
MOVANT_HD void update_beams_by_convex_step(const Station<Real>& station, bool uplink_silent) {
  const ConvexDual<Real> dual(station, uplink_silent);
  const auto side = station.transmit();
  const auto beams = side.beams().elements;
  const auto old_beams = station.complexes(dual.at.old_beams);
  const auto old_powers = station.reals(dual.at.old_powers);
  const int entries = side.antennas() * side.users();
  const Real epsilon = solve_convex_subproblem(dual);

  for (int i = 0; i < entries; ++i) old_beams[i] = beams[i];
  for (int k = 0; k < side.users(); ++k) take_principal_vector(dual, epsilon, k);
  const Real shrink = Real(1) / sqrt(max(Real(1), squared_norm(beams, entries)));
  for (int i = 0; i < entries; ++i) beams[i] = shrink * beams[i];
  for (int j = 0; j < dual.powered_users; ++j) {
    const Real slope = dual.power_slope(station.reals(dual.at.point), j);
    old_powers[j] = station.powers()[j];
    station.powers()[j] = dual.power_from(slope, dual.power_margin(slope, epsilon));
  }

  update_leakage(station.receive());
  const MaskOf<Real> better = measure_rate(station) >= station.progress(kRate);
  for (int i = 0; i < entries; ++i) beams[i] = select(better, beams[i], old_beams[i]);
  for (int j = 0; j < dual.powered_users; ++j)
    station.powers()[j] = select(better, station.powers()[j], old_powers[j]);
}

}  // namespace movant::kernels
