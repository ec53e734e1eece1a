// Where each array of a realization lives. Offsets count reals from the start of their block and
// are even.
#pragma once

#include "kernels/lanes/views.hpp"

namespace movant::kernels {

// The transmit side serves the downlink users, and the receive side the uplink users.
inline constexpr int kTransmit = 0;
inline constexpr int kReceive = 1;
inline constexpr int kMaxAntennas = 64;
// The rows of up to 8 antennas in their own order, in a digit of 4 bits for each.
inline constexpr unsigned kOwnOrder = 0x76543210U;
inline constexpr int kTwinProbes = 5;  // see beams/twins.hpp

MOVANT_INLINE constexpr int larger_of(const int (&sides)[2]) {
  return sides[0] > sides[1] ? sides[0] : sides[1];
}

// Arrays of two are indexed by side.
struct Shape {
  int antennas[2];
  int users[2];
  int paths[2];  // of each user; shorter lists are padded with zero gains
  int si_paths[2];
  bool diagonal_si;          // S is square, and only its diagonal is stored
  bool users_move = false;   // each user's antenna has a position, and its paths a direction there
  bool has_targets = false;  // each user has a target for its rate

  [[nodiscard]] MOVANT_INLINE constexpr int streams() const { return users[0] + users[1]; }
  [[nodiscard]] MOVANT_INLINE int si_entries() const {
    return diagonal_si ? si_paths[0] : si_paths[0] * si_paths[1];
  }
  friend bool operator==(const Shape&, const Shape&) = default;
};

// An array for each side. A GPU chooses between the two, since indexing would put them in memory.
struct BySide {
  Span of[2];

  MOVANT_INLINE constexpr Span& operator[](int side) { return of[side]; }
  MOVANT_INLINE constexpr Span operator[](int side) const {
#if defined(__CUDA_ARCH__)
    return {of[0] + side * (of[1] - of[0]), side == 0 ? of[0].size : of[1].size};
#else
    return of[side];
#endif
  }
};

// What is given: the channel, then the geometry and the weights.
struct ProblemLayout {
  BySide directions, gains, si_directions;
  Span si_response, inter_user;
  BySide user_directions;  // only if users_move
  int channel_size;
  int corner;   // half the region's width and height
  int spacing;  // the least
  BySide weights;
  Span targets, power_units;  // only if it has_targets
  int identity;               // the realization's index, as two 16-bit halves
  int size;
};

// The entries of ProblemLayout::power_units. The ceiling is the sum of all the power limits, and
// the first two are each side's limit over that.
enum PowerUnit { kDownlinkUnit, kUplinkUnit, kCeilingDbm, kPowerUnits };

// What is chosen.
struct DesignLayout {
  BySide positions, beams;
  Span powers;
  Span user_positions;  // the downlink's first; only if users_move
  Span history;  // of the search that placed it, if that is traced: see placements/history.hpp
  int size;
};

// What follows from the two, and the scratch space that every scheme has. station.hpp says what
// each array holds. A step that needs others has a layout of its own, from `extra` on.
struct WorkLayout {
  Span progress;
  BySide fields, si_phasors, amplitudes, auxiliaries;
  Span combiners;  // needed only within an iteration
  int carried;     // the arrays above are kept from one step to the next, and no others
  Span si_gains, inverses, column_scales;
  Span beam_lengths;                                          // while the beams are steered
  Span sinrs, rates, rate_slopes, by_signal, by_disturbance;  // see model/received_powers.hpp
  Span factor;
  int crew_extra;  // a crew's steps need nothing from here on, so their own arrays start here
  Span stream_weights, signal_terms, spectrum, loads;
  Span order, gram_row, errors, trial_values, trial_phasors, discs;
  Span spared;          // what a pack's moving lanes must keep through the others' update
  Span transmit_scale;  // between two launches of the library route
  Span probes, merits, twin_gaps, start_scales;
  Span greatest_gains;  // of the upper bound
  Span muted_sinrs;     // of a layout's downlink, if its uplink is muted
  int extra;
  int exact_size;  // of the part that exact steps use
  int size;
};

struct Layout {
  Shape shape;
  ProblemLayout problem;
  DesignLayout design;
  WorkLayout work;

  // A state is what a realization keeps between launches; a workspace adds the scratch space.
  [[nodiscard]] MOVANT_INLINE int state_size() const {
    return problem.size + design.size + work.carried;
  }
  [[nodiscard]] MOVANT_INLINE int size_between_iterations() const {
    return problem.size + design.size + work.combiners;
  }
  [[nodiscard]] MOVANT_INLINE int progress_offset() const {
    return problem.size + design.size + work.progress;
  }
  [[nodiscard]] MOVANT_INLINE int workspace_size() const {
    return problem.size + design.size + work.size;
  }
};

// The entries of WorkLayout::progress. The iterations have all but the last, which `as` and `aps`
// count.
enum Progress { kRate, kIteration, kStatus, kStage, kSweep, kQuietPasses, kProgressSize };
inline constexpr int kIterationProgressSize = kQuietPasses;
// Where a lane is within an iteration. The two stages of moving are numbered as their sides.
enum Stage { kMovingTransmit, kMovingReceive, kMoved, kBetweenIterations };
enum Status { kRunning, kConverged, kAtLimit, kFailed };

// Hands out consecutive arrays, at even offsets.
class Cursor {
 public:
  MOVANT_INLINE constexpr explicit Cursor(int start = 0) : next_(start) {}
  MOVANT_INLINE constexpr Span reals(int count) { return {pairs((count + 1) / 2), count}; }
  MOVANT_INLINE constexpr Span pairs(int count) {
    const Span span{next_, 2 * count};
    next_ += span.size;
    return span;
  }
  [[nodiscard]] MOVANT_INLINE constexpr int end() const { return next_; }

 private:
  int next_;
};

}  // namespace movant::kernels
