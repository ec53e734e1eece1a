// The utility with beams that are solved for wherever the antennas are. The receivers are MMSE,
// and so are the transmit beams in the dual uplink, whose G is Z diag(√(ω / μ)). Both are then at
// their best, so the gradient in the positions needs none of their derivatives.
#pragma once

#include "kernels/beams/receive.hpp"
#include "kernels/search/newton_layout.hpp"
#include "kernels/search/residuals.hpp"

namespace movant::kernels {

template <class Real, class Known>
struct SteeredRate {
  Station<Real, Known> station;
  NewtonLayout at;
  Objective objective;

  MOVANT_INLINE SteeredRate(const Station<Real, Known>& of, Objective its_objective)
      : station(of), at(of.shape(), of.scratch().crew_extra), objective(its_objective) {}

  MOVANT_INLINE TeamOf<Known> team() const { return station.team(); }
  MOVANT_INLINE Real& note(NewtonNote which) const { return station.reals(at.notes)[which]; }
  MOVANT_INLINE Factor<Real, TeamOf<Known>> factor(int side) const {
    return {station.complexes(side == kTransmit ? at.factor : station.scratch().factor),
            station.side(side).antennas(), station.transmit().streams()};
  }
  MOVANT_INLINE Reals<Real> inverses(int side) const {
    return station.reals(side == kTransmit ? at.inverses : station.scratch().inverses);
  }
  MOVANT_INLINE Reals<Real> dual_scales() const { return station.reals(at.scales); }

  // Takes up the station's design, which must have been measured. Returns the power that it sends.
  MOVANT_INLINE Real read_design() const {
    const auto side = station.transmit();
    const Real used = squared_norm(side.beams().elements, side.antennas() * side.users());
    const auto powers = powers_of(station);
    powers.appraise(objective, Real(1));
    const auto weight_of = [&](int k) MOVANT_IN_PLACE {
      return powers.by_disturbance({kTransmit, k});
    };
    const Real price = team().sum(side.users(), weight_of) / max(used, Real(1e-12));
    team().each(side.users(), [&](int k) MOVANT_IN_PLACE {
      sent()[k] = column_norm(side.beams(), k, side.antennas());
    });
    set_price(price, weight_of);
    return used;
  }

  // Solves the beams at the station's positions, and returns the utility. The receivers are
  // solved twice: for the transmit beams as they were predicted, and as they then are.
  MOVANT_INLINE Real evaluate(Real si_share) const {
    MOVANT_THREAD_LOOP
    for (int s = 0; s < 2; ++s) sample_with_slopes(station.side(s), slopes_of(station.side(s)));
    const auto phasors = station.transmit().si_phasors().elements;
    const Real amplitude = sqrt(si_share);
    team().each(station.transmit().antennas() * station.transmit().si_paths(),
                [&](int i) MOVANT_IN_PLACE { phasors[i] = amplitude * phasors[i]; });
    MOVANT_THREAD_LOOP
    for (int turn = station.transmit().users() > 0 ? 0 : 1; turn < 2; ++turn) {
      update_receive_beams(station);
      if (turn == 0) steer();
    }
    return powers_of(station).appraise(objective, Real(1));
  }

  // Sets `gradient` to that of the utility, in each coordinate. For every stream j of its own
  // side, it calls take(side, n, axis, j, the derivative of Z[n,j]). It follows evaluate().
  template <class Take>
  MOVANT_INLINE void differentiate(Reals<Real> gradient, const Take& take) const {
    const auto powers = powers_of(station);
    if (station.receive().users() > 0) set_receive_residuals(powers, residuals_of(kReceive));
    // The product of a beam and a channel would lose the depth of a null in rounding.
    set_transmit_residuals(
        powers, residuals_of(kReceive), residuals_of(kTransmit), [&](int j, int k) MOVANT_IN_PLACE {
          return (note(kPowerPrice) * dual_scales()[j] * station.reals(at.lengths)[k]) *
                 crosstalk(factor(kTransmit), inverses(kTransmit), k, j);
        });
    MOVANT_THREAD_LOOP
    for (int s = kReceive; s >= kTransmit; --s) {
      const auto side = station.side(s);
      if (s == kTransmit) leak_to_transmit();
      const int first = s == kTransmit ? 0 : 2 * station.transmit().antennas();
      team().each_entry(side.antennas(), 2, [&](int n, int axis) MOVANT_IN_PLACE {
        Real slope = Real(0);
        each_stream_slope(side, n, axis, [&](int j, const Complex<Real>& sum) MOVANT_IN_PLACE {
          slope = slope + cross(stream_error(side, residuals_of(s), n, j), sum);
          take(side, n, axis, j, Real(2 * kPi) * Complex<Real>{sum.im, -sum.re});
        });
        gradient[first + 2 * n + axis] = Real(-kSlopeUnit) * slope;
      });
    }
  }

  // σ times the signal: the slope of the utility, through the user's own rate, in the logarithm of
  // its power.
  MOVANT_INLINE Real worth(User user) const {
    const auto powers = powers_of(station);
    const Real sinr = station.reals(station.scratch().sinrs)[powers.number_of(user)];
    return slope_of(user) * (sinr / (Real(1) + sinr));
  }
  MOVANT_INLINE Real side_worth(int s) const {
    return team().sum(station.side(s).users(), [&](int k) MOVANT_IN_PLACE {
      return worth({s, k});
    });
  }

  // Each stream takes the power at which its worth equals what it costs the others, to which the
  // downlink adds μ. The beams get theirs in the next evaluate(). It follows evaluate().
  MOVANT_INLINE void update_powers(Real downlink_worth, Real uplink_worth) const {
    const auto powers = powers_of(station);
    const auto next = station.reals(at.next_powers);
    const int users = station.transmit().users();
    powers.share_users([&](User user)
                           MOVANT_IN_PLACE { next[powers.number_of(user)] = powers.harm(user); });
    Real spare = downlink_worth;
    for (int k = 0; k < users; ++k) spare = spare - next[k];
    const Real price = max(spare, fma(Real(1e-3), downlink_worth, Real(1e-6) * uplink_worth));
    const Real total = team().sum_users(users, [&](int k) MOVANT_IN_PLACE {
      return sent()[k] =
                 sent()[k] * guarded_ratio(worth({kTransmit, k}), fma(price, sent()[k], next[k]));
    });
    team().each(users, [&](int k) MOVANT_IN_PLACE { sent()[k] = sent()[k] / max(total, Real(1)); });
    team().each(station.receive().users(), [&](int k) MOVANT_IN_PLACE {
      station.powers()[k] = min(guarded_ratio(worth({kReceive, k}), next[users + k]), Real(1));
    });
    set_price(price, [&](int k) MOVANT_IN_PLACE { return powers.by_disturbance({kTransmit, k}); });
  }

 private:
  // ∂U/∂R, at the last point
  MOVANT_INLINE Real slope_of(User user) const {
    return min(station.reals(station.scratch().rate_slopes)[powers_of(station).number_of(user)],
               Real(kSteepestSlope));
  }
  MOVANT_INLINE Reals<Real> sent() const { return station.reals(at.sent); }
  MOVANT_INLINE ComplexMatrix<Real> slopes_of(const Side<Real, Known>& side) const {
    return station.matrix(at.slopes[side.index], 2 * side.users());
  }
  MOVANT_INLINE ComplexMatrix<Real> residuals_of(int side) const {
    return station.matrix(at.residuals[side], station.side(side).users());
  }

  // Sets μ, and the downlink users' scales from their ω. A user who is not served keeps a faint
  // column.
  template <class Weight>
  MOVANT_INLINE void set_price(Real price, const Weight& weight_of) const {
    price = max(price, Real(1e-24));
    team().once([&]() MOVANT_IN_PLACE { note(kPowerPrice) = price; });
    team().each(station.transmit().users(), [&](int k) MOVANT_IN_PLACE {
      dual_scales()[k] = max(sqrt(weight_of(k) / price), Real(1e-6));
    });
  }

  // The streams H_SIᴴ W_r.
  MOVANT_INLINE void leak_to_transmit() const {
    set_combiners(station, [](int /*k*/) MOVANT_IN_PLACE { return Real(1); });
    update_leakage(station.transmit());
  }

  // The transmit beams, against the receivers as they are.
  MOVANT_INLINE void steer() const {
    const auto side = station.transmit();
    const auto powers = powers_of(station);
    team().each(side.other().users(), [&](int k) MOVANT_IN_PLACE {
      const Real signal = powers.signal({kReceive, k});
      const Real rest = powers.disturbance({kReceive, k});
      const Real weight = slope_of({kReceive, k}) * guarded_ratio(signal, signal + rest);
      dual_scales()[side.users() + k] = sqrt(guarded_ratio(weight, rest)) / sqrt(note(kPowerPrice));
    });
    leak_to_transmit();
    load_factor(factor(kTransmit), {side.fields(), dual_scales(), side.antennas(), side.streams()});
    gram_schmidt(factor(kTransmit), inverses(kTransmit));
    assemble_beams(factor(kTransmit), inverses(kTransmit), side.beams());
    team().each(side.users(), [&](int k) MOVANT_IN_PLACE {
      const Real length = column_norm(side.beams(), k, side.antennas());
      const Real scale = station.reals(at.lengths)[k] =
          select(length > Real(kTiny<Real>), sqrt(sent()[k] / length), Real(0));
      scale_column(side.beams(), k, side.antennas(), scale);
    });
  }

  // Calls take(j, Σ d t) for each stream at antenna n, with d along one axis. An array that serves
  // nobody has no beams, and so nothing leaks at it.
  template <class Take>
  MOVANT_INLINE void each_stream_slope(const Side<Real, Known>& side, int n, int axis,
                                       const Take& take) const {
    if (side.users() == 0) return;
    for (int k = 0; k < side.users(); ++k) take(k, slopes_of(side)(n, 2 * k + axis));
    for (int k = 0; k < side.other().users(); ++k) {
      auto sum = Complex<Real>::zero();
      leaked_paths(side, k).each_term(
          side.si_phasors().row(n),
          [&](const Point<Real>& d, const Complex<Real>& term)
              MOVANT_IN_PLACE { sum = fma(axis == 0 ? d.x : d.y, term, sum); });
      take(side.users() + k, sum);
    }
  }
};

}  // namespace movant::kernels
