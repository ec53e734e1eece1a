// Step 5: move the antennas of one side, one at a time, down the f of (14). `Rules` is a RuleList.
#pragma once

#include "kernels/movement/rule.hpp"
#include "kernels/movement/shuffle.hpp"
#include "kernels/movement/surrogate.hpp"

namespace movant::kernels {

inline constexpr int kMaxTries = 20;
inline constexpr int kMaxSweeps = 50;

template <class Real>
struct Move {
  Point<Real> to;
  Real change;  // of f
  MaskOf<Real> made;
};

// Halves the step until f does not rise, which keeps the descent of (17). A lane that has succeeded
// repeats or skips its last trial, so the trial values end as every lane's at its new position.
template <class Rules, class Real, class Known>
MOVANT_INLINE Move<Real> backtrack(const Side<Real, Known>& side, const IterationSettings& settings,
                                   const FreeSpace<Real>& space, const AntennaTerms<Real>& terms,
                                   const Point<Real>& from, Point<Real> step, MaskOf<Real> trying) {
  const auto team = side.team();
  // Steps below the rounding of the position only sample the noise in f.
  const Real resolution = square(Real(4 * kEpsilon<Real>) * (side.station.reach() + Real(1)));
  Move<Real> move{from, Real(0), !every_lane<Real>()};
  MOVANT_THREAD_LOOP
  for (int attempt = 0; attempt < kMaxTries; ++attempt, step = Real(0.5) * step) {
    trying = trying && norm(step) > resolution;
    if (!team.anyone(trying)) break;
    Point<Real> trial = from;
    if (any(trying))
      trial = Rules::place(settings.movement, side, settings, space, from, from + step, trying);
    trying = trying && norm(trial - from) > resolution;
    const MaskOf<Real> feasible =
        Rules::keeps_spacing(settings.movement) ? trying : trying && !space.crowded(trial);
    if (!team.anyone(feasible)) continue;

    move.to = select(feasible, trial, move.to);
    const Real change = surrogate_change(side.only(feasible), terms, move.to);
    const MaskOf<Real> accepted = feasible && change <= Real(0);
    move.change = select(accepted, change, move.change);
    move.made = move.made || accepted;
    trying = trying && !accepted;
  }
  return move;
}

// Gives antenna n the position and the trial values of a move, in the lanes that made one.
template <class Real, class Known>
MOVANT_INLINE void take_move(const Side<Real, Known>& side, int n, const AntennaTerms<Real>& terms,
                             const Move<Real>& move) {
  const auto team = side.team().only(move.made);
  const auto take = [&](auto& kept, const auto& found) MOVANT_IN_PLACE {
    kept = Known::kPads ? found : select(move.made, found, kept);
  };
  const Streams<Real> trial = side.trial_values();
  const auto phasors = side.si_phasors().row(side.row_of(n));
  team.sync();
  team.once([&]() MOVANT_IN_PLACE { take(side.positions()[n], move.to); });
  team.each_user(side.members(), [&](int k) MOVANT_IN_PLACE {
    if (side.has_user(k)) take(terms.values.own[k], trial.own[k]);
    if (side.other().has_user(k)) take(terms.values.leaked[k], trial.leaked[k]);
  });
  team.in_runs(side.si_paths(), [&](int first, int count) MOVANT_IN_PLACE {
    for (int l = first; l < first + count; ++l) take(phasors[l], side.trial_phasors()[l]);
  });
}

// Moves antenna n, and returns the change of f.
template <class Rules, class Real, class Known>
MOVANT_THREAD_INLINE Real visit_antenna(const Side<Real, Known>& side,
                                        const IterationSettings& settings, int n,
                                        MaskOf<Real> lanes) {
  const Point<Real> from = side.positions()[n];
  const AntennaTerms<Real> terms = antenna_terms(side, n);
  const Derivatives<Real> slope =
      differentiate(side, terms, from, side.si_phasors().row(side.row_of(n)));
  const Real curvature = Rules::curvature(settings.movement, side, terms, slope);
  const Move<Real> move = backtrack<Rules>(
      side, settings, FreeSpace<Real>::of(side, Real(n)), terms, from,
      -guarded_inverse(curvature) * slope.gradient, lanes && curvature > Real(kTiny<Real>));
  if (side.team().anyone(move.made)) take_move(side, n, terms, move);
  return move.change;
}

// Puts the rows of the side's antennas in the shuffle's order. Their leakage is not kept.
template <class Real, class Known>
MOVANT_INLINE void shuffle_antennas(const Side<Real, Known>& side,
                                    const Shuffle<Real, Known>& shuffle) {
  if constexpr (Known::kPads) {
    side.visit_in_order(shuffle.as_digits());
  } else {
    shuffle.apply(Matrix<Point<Real>, Real>{side.positions(), 1}, 1);
    shuffle.apply(side.filters(), side.users());
    shuffle.apply(side.fields(), side.users());
    shuffle.apply(side.si_phasors(), side.si_paths());
  }
}

// The rate is measured on the receive side's leakage. The transmit side's is not used again.
template <class Real, class Known>
MOVANT_INLINE void restore_antennas(const Side<Real, Known>& side,
                                    const Shuffle<Real, Known>& shuffle) {
  if constexpr (Known::kPads) {
    side.restore_order();
  } else {
    shuffle.undo(Matrix<Point<Real>, Real>{side.positions(), 1}, 1);
    shuffle.undo(side.filters(), side.users());
    shuffle.undo(side.fields(), side.index == kReceive ? side.streams() : side.users());
    shuffle.undo(side.si_phasors(), side.si_paths());
  }
}

// Visits every antenna once, and returns the lanes that need another sweep: those where f fell by
// more than inner_tolerance · R · ln 2.
template <class Rules, class Real, class Known>
MOVANT_THREAD_INLINE MaskOf<Real> sweep_antennas(const Side<Real, Known>& side,
                                                 const IterationSettings& settings,
                                                 const RandomSource<Real>& random,
                                                 MaskOf<Real> lanes) {
  const auto& station = side.station;
  Shuffle<Real, Known> shuffle(side);
  if (settings.random_order) {
    shuffle.draw(random);
    shuffle_antennas(side, shuffle);
  }
  update_surrogate(side);
  side.fetch_paths();
  update_leakage(side);
  side.share_si_directions();
  Real change = Real(0);
  MOVANT_THREAD_LOOP
  for (int n = 0; side.team().anyone(n < side.unpadded_antennas()); ++n)
    change =
        change + visit_antenna<Rules>(side.only(n < side.unpadded_antennas()), settings, n, lanes);
  if (settings.random_order) restore_antennas(side, shuffle);

  Real& sweep = station.progress(kSweep);
  const MaskOf<Real> again =
      lanes && -change > Real(settings.inner_tolerance * kLn2) * station.progress(kRate) &&
      sweep < Real(kMaxSweeps - 1);
  sweep = select(again, sweep + Real(1), select(lanes, Real(0), sweep));
  return again;
}

}  // namespace movant::kernels
