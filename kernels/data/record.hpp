// A record holds, in double precision, all that is known of one realization outside the solver:
// its conditions, its true and estimated channels, its designs and their score.
#pragma once

#include "kernels/data/station.hpp"

namespace movant::kernels {

// The scalar conditions, which a sweep point fixes. Scales take a channel to the kernels' units.
enum Condition {
  kFirstSlot,         // of the batch's slots that share these conditions
  kFirstRealization,  // the realization in that slot
  kNearestDistance,
  kDistanceSpan,
  kLossExponent,
  kSiVariance,
  kInterUserVariance,
  kAngleError,
  kGainErrorVariance,
  kUplinkScale,
  kSiScale,
  kHalfWidth,
  kHalfHeight,
  kSpacing,
  kRicianFactor,
  kConditionCount
};

// The scalar results. Rates are in bit/s/Hz, and NaN if the realization failed.
enum Score {
  kTotalRate,
  kDownlinkRate,
  kUplinkRate,
  kUpperBound,
  kServedDownlink,
  kServedUplink,
  kIterations,
  kFinalStatus,
  kLeastRate,
  kGeometricMeanRate,
  kExpectedRate,
  kPowerDbm,
  kMeetsTargets,
  kScoreCount
};

// What a record remembers between steps. A merit is a design's value under the run's objective.
enum Note { kEarlierIterations, kChanged, kMerit, kBestMerit, kBestStatus, kRetried, kNoteCount };

struct RecordLayout {
  // A row of the conditions table. `arrays` are the fixed arrays, or the lattices to fall back on.
  // `reference_gains` are each user's mean gain at 1 m.
  int downlink_scales, inter_user_scales, reference_gains[2], weights[2], targets, power_units,
      arrays[2];
  int conditions_size;
  // A row of given channels: a channel, a flag for each side, and the start positions. The rest of
  // a design may follow those, or further layouts.
  int given_flags, given_positions[2];
  int given_size;
  // The record, which starts with its conditions.
  int given_start, shares[2], truth, estimate, start, candidate, best, notes, scores, user_rates;
  // Only for antennas that are placed for the statistics: see model/fades.hpp.
  int statistics, fade, placed, placed_merit;
  int folded;  // only if users move: a problem as it is at their positions
  int size;
};

RecordLayout make_record_layout(const Layout& layout, bool estimated, int further_given = 0,
                                bool has_statistics = false);

template <class Real>
struct Record {
  const Layout* layout;
  const RecordLayout* at;
  Real* data;
  Real* work;
  std::uint64_t seed;

  MOVANT_INLINE Reals<Real> reals(int offset) const { return {element_at(data, offset)}; }
  MOVANT_INLINE Points<Real> points(int offset) const { return {element_at(data, offset)}; }
  MOVANT_INLINE Real condition(Condition which) const { return reals(0)[which]; }
  MOVANT_INLINE Real& score(Score which) const { return reals(at->scores)[which]; }
  MOVANT_INLINE Real& note(Note which) const { return reals(at->notes)[which]; }

  MOVANT_INLINE void copy_design(int from, int to, MaskOf<Real> lanes) const {
    for (int i = 0; i < layout->design.size; ++i)
      reals(to)[i] = select(lanes, reals(from)[i], reals(to)[i]);
  }

  MOVANT_INLINE void copy_problem(int from, int to) const {
    for (int i = 0; i < layout->problem.size; ++i) reals(to)[i] = reals(from)[i];
  }

  // What the given row has from its start positions on.
  MOVANT_INLINE int given_design() const {
    return at->given_start + at->given_positions[0] - at->given_flags;
  }

  // One of the record's designs on one of its channels.
  MOVANT_INLINE Station<Real> station(int problem, int design) const {
    return {layout, element_at(data, problem), element_at(data, design), work};
  }
  MOVANT_INLINE Station<Real> truth() const { return station(at->truth, at->start); }
};

}  // namespace movant::kernels
