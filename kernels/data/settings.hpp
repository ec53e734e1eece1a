// The choices that make a scheme out of the one loop. They hold for a whole batch.
#pragma once

#include <cstdint>

#include "kernels/lanes/lane.hpp"
#include "movant/choices.hpp"

namespace movant::kernels {

enum class Beamforming { kFractional, kConvex };

// The noise that a radio adds at each antenna, over the power there.
struct Distortion {
  double transmit = 0;  // κ
  double receive = 0;   // β

  [[nodiscard]] MOVANT_INLINE bool exists() const { return transmit > 0 || receive > 0; }
  [[nodiscard]] MOVANT_INLINE double on(int side) const { return side == 0 ? transmit : receive; }
  friend bool operator==(const Distortion&, const Distortion&) = default;
};

// The errors that a robust design allows for. With e the error of one angle:
struct Errors {
  double shrink = 1;  // E cos e
  double across = 0;  // Var sin e
  double along = 0;   // Var cos e
  double gain = 0;    // the variance of a gain, over its power
  Distortion distortion = {};

  [[nodiscard]] MOVANT_INLINE bool in_channel() const { return across > 0 || gain > 0; }
  [[nodiscard]] MOVANT_INLINE bool exist() const { return in_channel() || distortion.exists(); }
  friend bool operator==(const Errors&, const Errors&) = default;
};

// Beams that need no iterations, and what they are scored by.
struct ClosedForm {
  Beams beams;  // `fp` and `best` stand for `rzf`
  bool uplink_silent;
  Objective objective;
  int scratch_in_use;  // the start of the extra scratch space, which is the caller's
  double time_share;
};

inline constexpr int kNoMovement = -1;

struct IterationSettings {
  Beamforming beamforming = Beamforming::kFractional;
  int movement = kNoMovement;  // or a rule's number in the scheme table's MovementRules
  Projection projection = Projection::kSimplified;
  bool random_order = true;
  bool uplink_silent = false;
  int max_iterations = 0;
  double tolerance = 0;
  double inner_tolerance = 0;

  friend bool operator==(const IterationSettings&, const IterationSettings&) = default;
};

// Counts of lanes, over the updates of the beamformers and the sweeps of the antennas.
struct LaneUse {
  std::int64_t occupied = 0;  // by an unfinished realization
  std::int64_t useful = 0;    // and at that stage of its iteration
  std::int64_t executed = 0;
};

}  // namespace movant::kernels
