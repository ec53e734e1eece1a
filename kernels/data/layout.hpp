// Where each array of a realization lives. Offsets count reals from the start of their block and
// are even. Arrays of two are indexed by side.
#pragma once

#include "kernels/lanes/lane.hpp"

namespace movant::kernels {

// The transmit side serves the downlink users, and the receive side the uplink users.
inline constexpr int kTransmit = 0;
inline constexpr int kReceive = 1;
inline constexpr int kMaxAntennas = 64;

struct Shape {
  int antennas[2];
  int users[2];
  int paths[2];  // of each user; shorter lists are padded with zero gains
  int si_paths[2];
  bool diagonal_si;  // S is square, and only its diagonal is stored

  [[nodiscard]] MOVANT_INLINE int streams() const { return users[0] + users[1]; }
  [[nodiscard]] MOVANT_INLINE int si_entries() const {
    return diagonal_si ? si_paths[0] : si_paths[0] * si_paths[1];
  }
  friend bool operator==(const Shape&, const Shape&) = default;
};

// What is given: the channel, then the geometry and the weights.
struct ProblemLayout {
  int directions[2], gains[2], si_directions[2], si_response, inter_user;
  int channel_size;
  int geometry;  // half the region's width and height, and the least spacing
  int weights[2];
  int identity;  // the realization's index, as two 16-bit halves
  int size;
};

// What is chosen.
struct DesignLayout {
  int positions[2], beams[2], powers;
  int size;
};

// What follows from the two, and scratch space.
struct WorkLayout {
  int progress, fields[2], si_phasors[2], amplitudes[2], auxiliaries[2];
  int carried;  // the arrays above are kept from one iteration to the next
  int sinrs[2], combiners, si_gains, si_mix, stream_weights, signal_terms;
  int factor, spectrum, loads, column_scales;
  int order, gram_row, errors, new_values, new_phasors, si_pulls, discs, held;
  int extra;       // scratch that only one scheme needs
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
  [[nodiscard]] MOVANT_INLINE int progress_offset() const {
    return problem.size + design.size + work.progress;
  }
  [[nodiscard]] MOVANT_INLINE int workspace_size() const {
    return problem.size + design.size + work.size;
  }
};

// The entries of WorkLayout::progress.
enum Progress { kRate, kIteration, kStatus, kStage, kSweep, kProgressSize };
// Where a lane is within an iteration. The two stages of moving are numbered as their sides.
enum Stage { kMovingTransmit, kMovingReceive, kMoved, kBetweenIterations };
enum Status { kRunning, kConverged, kAtLimit, kFailed };

// Hands out consecutive, even offsets.
class Cursor {
 public:
  MOVANT_INLINE explicit Cursor(int start = 0) : next_(start) {}
  MOVANT_INLINE int reals(int count) { return pairs((count + 1) / 2); }
  MOVANT_INLINE int pairs(int count) {
    const int offset = next_;
    next_ += 2 * count;
    return offset;
  }
  [[nodiscard]] MOVANT_INLINE int end() const { return next_; }

 private:
  int next_;
};

// Exact steps may use the first `exact_scratch` of the extra scratch.
Layout make_layout(const Shape& shape, int extra_scratch, int exact_scratch = 0);

}  // namespace movant::kernels
