// Step 5: move the antennas of one side, one at a time, down the surrogate f.
#pragma once

#include "kernels/polygon.hpp"
#include "kernels/random.hpp"
#include "kernels/surrogate.hpp"

namespace movant::kernels {

inline constexpr double kLongestStep = 0.25;
inline constexpr int kMaxTries = 20;
inline constexpr int kMaxSweeps = 50;

template <class Real>
MOVANT_INLINE Real length(const Point<Real>& v) {
  const Real size = abs(v.x) + abs(v.y) + Real(kTiny<Real>);  // keeps the squares in range
  return size * sqrt(norm((Real(1) / size) * v));
}

// The τ of the first trial step, −∇f / τ.
template <class Real, class Known>
MOVANT_INLINE Real first_curvature(const Side<Real, Known>& side, Movement movement,
                                   const AntennaTerms<Real>& terms,
                                   const Derivatives<Real>& slope) {
  if (movement == Movement::kConvex) return curvature_bound(side, terms);
  const Real floor = length(slope.gradient) * Real(1 / kLongestStep);
  return movement == Movement::kBsum ? max(slope.largest_curvature(), floor) : floor;
}

template <class Real>
struct Move {
  Point<Real> to;
  Real change;  // of f
  MaskOf<Real> made;
};

// Halves the step until f does not rise. A lane that has succeeded repeats its last trial, so the
// `new_values` and `new_phasors` scratch arrays end with every lane's streams at its new position.
template <class Real, class Known>
MOVANT_INLINE Move<Real> backtrack(const Side<Real, Known>& side, const IterationSettings& settings,
                                   const FreeSpace<Real>& space, const AntennaTerms<Real>& terms,
                                   const Point<Real>& from, Point<Real> step, MaskOf<Real> trying) {
  const auto& station = side.station;
  const auto values = station.complexes(side.scratch().values);
  const auto new_values = station.complexes(side.scratch().new_values);
  // Steps below the rounding of the position only sample the noise in f.
  const Real resolution = square(Real(4 * kEpsilon<Real>) * (space.half_side + Real(1)));
  Move<Real> move{from, Real(0), !every_lane<Real>()};
  for (int attempt = 0; attempt < kMaxTries; ++attempt, step = Real(0.5) * step) {
    trying = trying && norm(step) > resolution;
    if (!any(trying)) break;
    Point<Real> trial;
    if (settings.movement == Movement::kBsum) {
      trial = project(space, station.reals(side.scratch().discs), settings.projection, from,
                      from + step, trying);
    } else if (settings.movement == Movement::kConvex) {
      trial = project_on_polygon(space, from, from + step);
    } else {
      trial = space.clamped(from + step);
    }
    trying = trying && norm(trial - from) > resolution;
    const MaskOf<Real> feasible =
        settings.movement == Movement::kBsum ? trying : trying && !space.crowded(trial);
    if (!any(feasible)) continue;

    move.to = select(feasible, trial, move.to);
    sample_streams(side, move.to, new_values, station.complexes(side.scratch().new_phasors));
    const Real change = surrogate_change(side, terms, values, new_values);
    const MaskOf<Real> accepted = feasible && change <= Real(0);
    move.change = select(accepted, change, move.change);
    move.made = move.made || accepted;
    trying = trying && !accepted;
  }
  return move;
}

// Moves the antenna that each lane names, and returns the change of f. After the `last` visit of a
// sweep the residuals are not needed.
template <class Real, class Known>
MOVANT_HD Real visit_antenna(const Side<Real, Known>& side, const IterationSettings& settings,
                             Real index, MaskOf<Real> lanes, bool last) {
  const auto& station = side.station;
  const WorkLayout& scratch = side.scratch();
  const RowChoice<Real> antenna{index, side.antennas()};
  const Matrix<Point<Real>, Real> positions{side.positions(), 1};
  const auto position = station.points(scratch.antenna);
  const auto filter_row = station.complexes(scratch.beam_row);
  const auto phasors = station.complexes(scratch.new_phasors);
  antenna.read(positions, position);
  antenna.read(side.filters(), filter_row);
  antenna.read(side.fields(), station.complexes(scratch.values));
  antenna.read(side.si_phasors(), phasors);
  const Point<Real> from = position[0];

  const AntennaTerms<Real> terms = antenna_terms(side, filter_row);
  const Derivatives<Real> slope = differentiate(side, terms, from, phasors);
  const Real curvature = first_curvature(side, settings.movement, terms, slope);
  const Move<Real> move =
      backtrack(side, settings, FreeSpace<Real>::of(side, index), terms, from,
                (Real(-1) / curvature) * slope.gradient, lanes && curvature > Real(kTiny<Real>));
  if (!any(move.made)) return Real(0);

  const auto values = station.complexes(scratch.values);
  const auto new_values = station.complexes(scratch.new_values);
  const auto residuals = residuals_of(side);
  const auto weights = side.stream_weights();
  for (int j = 0; j < side.streams() && !last; ++j) {
    const auto shift =
        select(move.made, weights[j] * (new_values[j] - values[j]), Complex<Real>::zero());
    for (int k = 0; k < side.users(); ++k)
      residuals(j, k) = conj_fma(filter_row[k], shift, residuals(j, k));
  }
  position[0] = move.to;
  antenna.write(position, positions, move.made);
  antenna.write(new_values, side.fields(), move.made);
  antenna.write(phasors, side.si_phasors(), move.made);
  return move.change;
}

// Visits every antenna once, and returns the lanes that need another sweep: those where f fell by
// more than inner_tolerance · R · ln 2.
template <class Real, class Known>
MOVANT_HD MaskOf<Real> sweep_antennas(const Side<Real, Known>& side,
                                      const IterationSettings& settings,
                                      const RandomSource<Real>& random, MaskOf<Real> lanes) {
  const auto& station = side.station;
  update_leakage(side);
  update_residuals(side);
  const auto order = station.reals(side.scratch().order);
  Real& sweep = station.progress(kSweep);
  if (settings.random_order)
    draw_permutation(random, kVisitOrder + side.index, station.progress(kIteration), sweep,
                     side.antennas(), order);
  Real change = Real(0);
  for (int n = 0; n < side.antennas(); ++n) {
    change = change + visit_antenna(side, settings, settings.random_order ? order[n] : Real(n),
                                    lanes, n + 1 == side.antennas());
  }
  const MaskOf<Real> again =
      lanes && -change > Real(settings.inner_tolerance * kLn2) * station.progress(kRate) &&
      sweep < Real(kMaxSweeps - 1);
  sweep = select(again, sweep + Real(1), select(lanes, Real(0), sweep));
  return again;
}

}  // namespace movant::kernels
