// The choices that make a scheme out of the one loop. They hold for a whole batch.
#pragma once

#include <cstdint>

namespace movant::kernels {

enum class Beamforming { kFractional, kConvex };
enum class Projection { kSimplified, kFull };
enum class FirstBeams { kRzf, kMrt, kRandom };
enum class Directions { kAngles, kDisc, kSquare };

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
