// The field's closed-form transmit beams, and the score that they give a layout.
#pragma once

#include "kernels/beams/start.hpp"
#include "kernels/linalg/eigen.hpp"
#include "kernels/model/objectives.hpp"

namespace movant::kernels {

struct ClosedForm {
  Beams beams;  // those that have no closed form stand for `rzf`
  bool uplink_silent;
  Objective objective;
};

// The pseudo-inverse of H_Dᴴ, which is Σ_i r_i t_iᴴ / λ_i over the modes that are not null.
template <class Real, class Known>
MOVANT_HD void zero_forcing(const Side<Real, Known>& side) {
  const auto channels = side.beams();
  const Real energy = squared_norm(channels.elements, side.antennas() * side.users());
  for (int k = 0; k < side.users(); ++k) side.column_scales()[k] = guarded_inverse(sqrt(energy));
  const SquareRoot<Real> root = take_square_root(
      ScaledColumns<Real>{channels, side.column_scales(), side.antennas(), side.users()},
      side.factor(), side.spectrum());
  orthogonalize(root);
  for (int i = 0; i < root.count; ++i) {
    Real& eigenvalue = root.eigenvalues[i];
    eigenvalue =
        select(eigenvalue > Real(64 * kNullEigenvalue<Real>), Real(1) / eigenvalue, Real(0));
  }
  for (int n = 0; n < side.antennas(); ++n) {
    for (int k = 0; k < side.users(); ++k) {
      auto sum = Complex<Real>::zero();
      for (int i = 0; i < root.count; ++i)
        sum = conj_fma(root.track(i, k), root.eigenvalues[i] * root.vectors(i, n), sum);
      side.beams()(n, k) = sum;
    }
  }
}

// (H_D H_Dᴴ + K_D I)⁻¹ H_D, up to a factor.
template <class Real, class Known>
MOVANT_HD void regularized_channels(const Side<Real, Known>& side) {
  const Factor<Real> factor{side.factor(), side.antennas(), side.users()};
  const auto inverses = side.spectrum();
  for (int k = 0; k < side.users(); ++k)
    side.column_scales()[k] = Real(1) / sqrt(Real(side.users()));
  load_factor(factor, {side.fields(), side.column_scales(), side.antennas(), side.users()});
  gram_schmidt(factor, inverses);
  assemble_beams(factor, inverses, side.beams());
}

// Each column gets an equal share of the power.
template <class Real, class Known>
MOVANT_HD void set_closed_form_beams(const Side<Real, Known>& side, Beams beams) {
  switch (beams) {
    case Beams::kMrt:
    case Beams::kZf:
      for (int n = 0; n < side.antennas(); ++n) {
        for (int k = 0; k < side.users(); ++k) side.beams()(n, k) = side.fields()(n, k);
      }
      if (beams == Beams::kZf) zero_forcing(side);
      break;
    case Beams::kAuto:
    case Beams::kFp:
    case Beams::kBest:
    case Beams::kRzf: regularized_channels(side); break;
  }
  for (int k = 0; k < side.users(); ++k) {
    const Real size = sqrt(Real(side.users()) * column_norm(side.beams(), k, side.antennas()));
    scale_column(side.beams(), k, side.antennas(), select(size > Real(0), Real(1) / size, Real(0)));
  }
}

template <class Real>
struct alignas(kPairAlignment<Real>) LayoutScore {
  Real value;        // with the uplink all on or all muted, whichever is better
  Real with_uplink;  // this breaks ties, or the receive antennas of a muted uplink would not move

  MOVANT_INLINE MaskOf<Real> beats(const LayoutScore& other) const {
    return value > other.value || (value == other.value && with_uplink > other.with_uplink);
  }
  MOVANT_INLINE void take(const LayoutScore& other, MaskOf<Real> lanes) {
    *this = {select(lanes, other.value, value), select(lanes, other.with_uplink, with_uplink)};
  }
};

// In nats.
template <class Real, class Known>
MOVANT_INLINE Real objective_rate(const Station<Real, Known>& station, Objective objective) {
  const Real value = utility(station, objective, Real(kSharpest));
  return objective == Objective::kSumRate ? value : exponential(min(value, Real(80)));
}

// Gives the station the beams and the better of the two uplinks. The fields must be current.
template <class Real, class Known>
MOVANT_OUTLINE LayoutScore<Real> score_layout(Station<Real, Known> station, ClosedForm form) {
  const auto transmit = station.transmit();
  const auto receive = station.receive();
  const auto disturbed_sinrs = transmit.stream_weights();
  set_closed_form_beams(transmit, form.beams);
  for (int k = 0; k < receive.users(); ++k) station.powers()[k] = receive.sinrs()[k] = Real(0);
  for (int k = 0; k < transmit.users(); ++k) {
    const Reception<Real> seen = downlink_reception(station, k);
    transmit.sinrs()[k] = norm(seen.signal) / seen.disturbance;
    disturbed_sinrs[k] =
        norm(seen.signal) /
        (seen.disturbance + squared_norm(station.inter_user().row(k), receive.users()));
  }
  const Real muted = objective_rate(station, form.objective);
  if (form.uplink_silent || receive.users() == 0) return {muted, muted};

  for (int k = 0; k < transmit.users(); ++k) transmit.sinrs()[k] = disturbed_sinrs[k];
  for (int k = 0; k < receive.users(); ++k) station.powers()[k] = Real(1);
  update_receive_beams(station);
  for (int k = 0; k < receive.users(); ++k) {
    const Reception<Real> seen = uplink_reception(station, k);
    receive.sinrs()[k] = guarded_ratio(norm(seen.signal), seen.disturbance);
  }
  const Real loud = objective_rate(station, form.objective);
  for (int k = 0; k < receive.users(); ++k) station.powers()[k] = indicator<Real>(loud > muted);
  return {max(loud, muted), loud};
}

}  // namespace movant::kernels
