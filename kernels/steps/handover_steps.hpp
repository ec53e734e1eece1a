// The exact steps that hand problems to the solver and take its designs back.
#pragma once

#include "kernels/beams/start.hpp"
#include "kernels/data/batch.hpp"

namespace movant::kernels {

template <class Real>
MOVANT_INLINE void normalize_receivers(const Side<Real, AnySizes>& side) {
  normalize_columns(side);
  for (int k = 0; k < side.users(); ++k) {
    // Any unit vector will do for a blocked user.
    const MaskOf<Real> blocked = column_norm(side.beams(), k, side.antennas()) == Real(0);
    side.beams()(0, k).re = select(blocked, Real(1), side.beams()(0, k).re);
  }
}

// Hands the solver a channel, and positions to start from.
struct LoadState {
  int problem;                 // where in the record that channel is
  bool from_candidate;         // go on from the last design, not from the first positions
  bool fair;                   // the users' shares take the place of their weights
  bool counts_afresh = false;  // the iterations so far are left out of the count

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& state) const {
    const RecordLayout& at = *record.at;
    const Layout& layout = *record.layout;
    if (from_candidate) record.copy_design(at.candidate, at.start, every_lane<Real>());
    state.write(0, record.reals(problem), layout.problem.size);
    state.write(layout.problem.size, record.reals(at.start),
                from_candidate ? layout.design.size : layout.design.beams[0]);
    if (!from_candidate)
      state.write(layout.problem.size + layout.design.user_positions,
                  record.reals(at.start + layout.design.user_positions),
                  layout.design.user_positions.size);
    if (fair)
      state.write(layout.problem.weights[0], record.reals(at.shares[0]),
                  layout.problem.targets - layout.problem.weights[0]);
    // Rounding must not enlarge the region.
    state.keep_below(layout.problem.corner, record.condition(kHalfWidth));
    state.keep_below(layout.problem.corner + 1, record.condition(kHalfHeight));
    record.note(kEarlierIterations) = counts_afresh ? Real(0) : record.score(kIterations);
    record.score(kIterations) = Real(-1);
  }
};

// Takes the solver's design as the candidate, and makes it meet (3d) and (3e) in double precision.
struct HarvestDesign {
  bool count_as_one;     // the whole solve since LoadState is one iteration of `global`
  bool settled = false;  // it needs no iterations to count as converged
  bool counts = true;    // else the count stays what it was before LoadState

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& state) const {
    const RecordLayout& at = *record.at;
    const Layout& layout = *record.layout;
    const int progress = layout.progress_offset();
    const Real iterations =
        record.note(kEarlierIterations) +
        (count_as_one ? Real(counts ? 1 : 0) : state.read(progress + kIteration));
    const MaskOf<Real> changed = !(iterations == record.score(kIterations));
    record.note(kChanged) = indicator<Real>(changed);
    if (!any(changed)) return;
    // An unchanged lane gets the same candidate again.
    record.score(kIterations) = iterations;
    const Real status = state.read(progress + kStatus);
    record.score(kFinalStatus) = settled ? max(status, Real(kConverged)) : status;
    state.read(layout.problem.size, record.reals(at.candidate), layout.design.size);

    unround(record, state, 0, layout.design.beams[0]);
    unround(record, state, layout.design.user_positions, layout.design.history);
    const auto station = record.station(at.truth, at.candidate);
    limit_power(station.transmit());
    normalize_receivers(station.receive());
  }

 private:
  // An antenna that has not moved gets its start back unrounded: starts may touch each other.
  template <class Real>
  static MOVANT_INLINE void unround(const Record<Real>& record, const StateLink<Real>& state,
                                    int first, int last) {
    for (int n = first / 2; n < last / 2; ++n) {
      const Point<Real> start = record.points(record.at->start)[n];
      const int x = record.layout->problem.size + 2 * n;
      Point<Real>& end = record.points(record.at->candidate)[n];
      end = select(state.holds(x, start.x) && state.holds(x + 1, start.y), start, end);
    }
  }

  template <class Real>
  static MOVANT_INLINE void limit_power(const Side<Real, AnySizes>& side) {
    const auto beams = side.beams().elements;
    const int entries = side.antennas() * side.users();
    const Real size = sqrt(squared_norm(beams, entries));
    const Real factor = select(size > Real(1), Real(1) / size, Real(1));
    scale_elements(beams, entries, factor);
  }
};

// Takes the bound that the solver has proved, where it is the lower.
struct TakeBound {
  double time_share;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& state) const {
    const Real proved = Real(time_share) * state.read(record.layout->progress_offset() + kRate);
    record.score(kUpperBound) =
        select(proved < record.score(kUpperBound), proved, record.score(kUpperBound));
    record.score(kIterations) = Real(0);  // the proof counts as none
  }
};

// Takes a whole design from the host as the candidate.
struct TakeGivenDesign {
  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    record.copy_design(record.given_design(), record.at->candidate, every_lane<Real>());
    record.note(kChanged) = Real(1);
    record.score(kFinalStatus) = Real(kConverged);
  }
};

// Leaves the better of the scored candidate and the best so far as both.
struct KeepBest {
  bool first;
  bool if_retried = false;  // the other records keep their best

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const Real merit = record.note(kMerit);
    Real& status = record.score(kFinalStatus);
    MaskOf<Real> better =
        first ? every_lane<Real>() : !(status == Real(kFailed)) && merit > record.note(kBestMerit);
    if (if_retried) better = better && is_set(record.note(kRetried));
    record.note(kBestMerit) = select(better, merit, record.note(kBestMerit));
    status = record.note(kBestStatus) = select(better, status, record.note(kBestStatus));
    record.copy_design(record.at->candidate, record.at->best, better);
    record.copy_design(record.at->best, record.at->candidate, !better);
  }
};

}  // namespace movant::kernels
