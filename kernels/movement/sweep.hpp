// Step 5: move the antennas of one side, one at a time, down the f of (14). `Rules` is a RuleList.
#pragma once

#include "kernels/movement/held_paths.hpp"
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

// An antenna's streams and self-interference phasors at a trial position.
template <class Real>
struct Sample {
  Complexes<Real> values, phasors;
};

// Halves the step until f does not rise, which keeps the descent of (17). A lane that has succeeded
// repeats its last trial, so the sample ends with every lane's streams at its new position.
template <class Rules, class Real, class Known>
MOVANT_INLINE Move<Real> backtrack(const Side<Real, Known>& side, const IterationSettings& settings,
                                   const FreeSpace<Real>& space, const AntennaTerms<Real>& terms,
                                   const Sample<Real>& sample, const Point<Real>& from,
                                   Point<Real> step, MaskOf<Real> trying) {
  const auto& station = side.station;
  // Steps below the rounding of the position only sample the noise in f.
  const Real resolution = square(Real(4 * kEpsilon<Real>) * (station.reach() + Real(1)));
  Move<Real> move{from, Real(0), !every_lane<Real>()};
  MOVANT_THREAD_LOOP
  for (int attempt = 0; attempt < kMaxTries; ++attempt, step = Real(0.5) * step) {
    trying = trying && norm(step) > resolution;
    if (!any(trying)) break;
    const Point<Real> trial =
        Rules::place(settings.movement, side, settings, space, from, from + step, trying);
    trying = trying && norm(trial - from) > resolution;
    const MaskOf<Real> feasible =
        Rules::keeps_spacing(settings.movement) ? trying : trying && !space.crowded(trial);
    if (!any(feasible)) continue;

    forget_loads();
    move.to = select(feasible, trial, move.to);
    sample_streams(side, move.to, sample.values, sample.phasors);
    const Real change = surrogate_change(side, terms, sample.values);
    const MaskOf<Real> accepted = feasible && change <= Real(0);
    move.change = select(accepted, change, move.change);
    move.made = move.made || accepted;
    trying = trying && !accepted;
  }
  return move;
}

// Moves antenna n, and returns the change of f.
template <class Rules, class Real, class Known>
MOVANT_THREAD_INLINE Real visit_antenna(const Side<Real, Known>& side,
                                        const IterationSettings& settings, int n,
                                        MaskOf<Real> lanes) {
  const Point<Real> from = side.positions()[n];
  const auto phasors = side.si_phasors().row(side.row_of(n));
  const auto row = side.fields().row(side.row_of(n));
  const WorkLayout& at = side.scratch();
  auto errors = side.station.template thread_temporary<Complex<Real>, Known::kStreams>(at.errors);
  auto new_values =
      side.station.template thread_temporary<Complex<Real>, Known::kStreams>(at.new_values);
  auto new_phasors =
      side.station.template thread_temporary<Complex<Real>, Known::kSiPaths>(at.new_phasors);
  const Sample<Real> sample{new_values.view(), new_phasors.view()};
  auto values =
      side.station.template thread_temporary<Complex<Real>, Known::kStreams>(at.new_values);
  const AntennaTerms<Real> terms =
      antenna_terms(side, n, errors.view(), kHoldsPaths<Real, Known> ? values.view() : row);
  forget_loads();
  // A row that is looked up is dear to load, and the phasors are quick to find again.
  if constexpr (kHoldsPaths<Real, Known>)
    sample_phasors(side.si_directions(), side.si_paths(), from, sample.phasors);
  const Derivatives<Real> slope =
      differentiate(side, terms, from, kHoldsPaths<Real, Known> ? sample.phasors : phasors);
  forget_loads();
  const Real curvature = Rules::curvature(settings.movement, side, terms, slope);
  const Move<Real> move = backtrack<Rules>(
      side, settings, FreeSpace<Real>::of(side, Real(n)), terms, sample, from,
      (Real(-1) / curvature) * slope.gradient, lanes && curvature > Real(kTiny<Real>));
  if (!any(move.made)) return Real(0);

  const auto keep = [&](Complexes<Real> found, Complexes<Real> kept, int count) {
    for (int i = 0; i < count; ++i) kept[i] = select(move.made, found[i], kept[i]);
  };
  side.positions()[n] = select(move.made, move.to, from);
  keep(sample.values, row, side.streams());
  keep(sample.phasors, phasors, side.si_paths());
  return move.change;
}

// Puts the rows of the side's antennas in the shuffle's order. Their leakage is not kept.
template <class Real, class Known>
MOVANT_INLINE void shuffle_antennas(const Side<Real, Known>& side,
                                    const Shuffle<Real, Known>& shuffle) {
  shuffle.apply(Matrix<Point<Real>, Real>{side.positions(), 1}, 1);
  if (kHoldsPaths<Real, Known>) return;
  shuffle.apply(side.filters(), side.users());
  shuffle.apply(side.fields(), side.users());
  shuffle.apply(side.si_phasors(), side.si_paths());
}

// The rate is measured on the receive side's leakage. The transmit side's is not used again.
template <class Real, class Known>
MOVANT_INLINE void restore_antennas(const Side<Real, Known>& side,
                                    const Shuffle<Real, Known>& shuffle) {
  shuffle.undo(Matrix<Point<Real>, Real>{side.positions(), 1}, 1);
  if (kHoldsPaths<Real, Known>) return;
  shuffle.undo(side.filters(), side.users());
  shuffle.undo(side.fields(), side.index == kReceive ? side.streams() : side.users());
  shuffle.undo(side.si_phasors(), side.si_paths());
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
  update_leakage(side);
  HeldPaths<Real, Known> paths;
  const Side<Real, Known> holding = paths.hold(side, shuffle);
  Real change = Real(0);
  MOVANT_THREAD_LOOP
  for (int n = 0; n < side.antennas(); ++n)
    change = change + visit_antenna<Rules>(holding, settings, n, lanes);
  if (settings.random_order) restore_antennas(side, shuffle);

  Real& sweep = station.progress(kSweep);
  const MaskOf<Real> again =
      lanes && -change > Real(settings.inner_tolerance * kLn2) * station.progress(kRate) &&
      sweep < Real(kMaxSweeps - 1);
  sweep = select(again, sweep + Real(1), select(lanes, Real(0), sweep));
  return again;
}

}  // namespace movant::kernels
