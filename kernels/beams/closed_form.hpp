// The field's closed-form transmit beams, and the score that they give a layout.
#pragma once

#include "kernels/beams/least_powers.hpp"
#include "kernels/beams/power_control.hpp"
#include "kernels/beams/start.hpp"
#include "kernels/linalg/eigen.hpp"

namespace movant::kernels {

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
  const auto inverses = side.inverses();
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
    case Beams::kControlled:
    case Beams::kRzf: regularized_channels(side); break;
  }
  for (int k = 0; k < side.users(); ++k) {
    const Real size = sqrt(Real(side.users()) * column_norm(side.beams(), k, side.antennas()));
    scale_column(side.beams(), k, side.antennas(), select(size > Real(0), Real(1) / size, Real(0)));
  }
}

template <class Real>
struct alignas(kPairAlignment<Real>) LayoutScore {
  Real merit;        // with the powers that were chosen
  Real with_uplink;  // all on. This breaks ties, or a muted uplink's antennas would not move.

  MOVANT_INLINE MaskOf<Real> beats(const LayoutScore& other) const {
    return merit > other.merit || (merit == other.merit && with_uplink > other.with_uplink);
  }
  MOVANT_INLINE void take(const LayoutScore& other, MaskOf<Real> lanes) {
    *this = {select(lanes, other.merit, merit), select(lanes, other.with_uplink, with_uplink)};
  }
};

// Gives the station the beams, and the uplink all on or all muted, whichever is better.
template <class Real, class Known>
MOVANT_OUTLINE LayoutScore<Real> score_equal_powers(Station<Real, Known> station, ClosedForm form) {
  const auto powers = powers_of(station);
  const int uplink_users = station.receive().users();
  const bool has_uplink = !form.uplink_silent && uplink_users > 0;
  const auto sinrs = station.reals(station.scratch().sinrs);
  const auto muted_sinrs = station.reals(station.scratch().muted_sinrs);
  const auto merit = [&](Reals<Real> of, int count) MOVANT_IN_PLACE {
    return merit_of(form.objective,
                    powers.rates_of(of, count, station.reals(station.scratch().rates),
                                    Real(form.time_share / kLn2)));
  };
  set_closed_form_beams(station.transmit(), form.beams);
  for (int k = 0; k < uplink_users; ++k) station.powers()[k] = Real(has_uplink ? 1 : 0);
  unrolled<Known::kUsers>(0, station.transmit().users(), [&](int k) MOVANT_IN_PLACE {
    const User user{kTransmit, k};
    const Real signal = powers.signal(user);
    const Real own = powers.own_disturbance(user);
    muted_sinrs[k] = signal / own;
    sinrs[k] = signal / powers.add_interference(user, kReceive, own);
  });
  const Real muted = merit(muted_sinrs, station.transmit().users());
  if (!has_uplink) return {muted, muted};

  update_receive_beams(station);
  unrolled<Known::kUsers>(0, uplink_users, [&](int k) MOVANT_IN_PLACE {
    sinrs[powers.number_of({kReceive, k})] = powers.sinr({kReceive, k});
  });
  const Real loud = merit(sinrs, powers.count());
  for (int k = 0; k < uplink_users; ++k) station.powers()[k] = indicator<Real>(loud > muted);
  return {max(loud, muted), loud};
}

// Under `least-power` any beams get the least powers, and `controlled` steers them too. The merit
// is in dB.
template <class Real, class Known>
MOVANT_OUTLINE LayoutScore<Real> score_least_powers(Station<Real, Known> station, ClosedForm form) {
  constexpr int kTurns = 4;
  constexpr int kSharpness = 4;
  const bool steers = form.beams == Beams::kControlled;
  LeastPowers<Real, Known> solver(station, station.scratch().extra + form.scratch_in_use,
                                  Real(kSharpness));
  solver.start();
  if (!steers) {
    set_closed_form_beams(station.transmit(), form.beams);
    normalize_columns(station.transmit());
  }
  MOVANT_THREAD_LOOP
  for (int turn = 0; turn < kTurns; ++turn) {
    if (steers && turn > 0) solver.steer();
    solver.turn(Real(share_of_targets(turn, 2)));
  }
  solver.send();
  const Real merit = Real(kDecibelsInAnEFold) * solver.utility();
  return {merit, merit};
}

// Gives the station the transmit beams and the powers. The fields must be current.
template <class Real, class Known>
MOVANT_INLINE LayoutScore<Real> score_layout(const Station<Real, Known>& station,
                                             const ClosedForm& form) {
  if (form.objective == Objective::kLeastPower) return score_least_powers(station, form);
  LayoutScore<Real> score = score_equal_powers(station, form);
  if (form.beams == Beams::kControlled) score.merit = control_powers(station, form, score.merit);
  return score;
}

}  // namespace movant::kernels
