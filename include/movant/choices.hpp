// The values of the keys that take a word. docs/scenarios.md describes each.
#pragma once

namespace movant {

enum class Precision { kSingle, kDouble };
enum class Duplex { kFull, kDownlink, kTdd };
enum class Start { kRzf, kMrt, kRandom };
enum class Order { kRandom, kCyclic };
enum class Projection { kSimplified, kFull };
enum class Beams { kAuto, kFp, kBest, kZf, kRzf, kMrt, kControlled };
enum class FixedArray { kPlanar, kLinear };
enum class Directions { kAngles, kDisc, kSquare };
enum class Objective { kSumRate, kProportional, kMaxMin, kLeastPower };
enum class Bound { kSimple, kTight };
enum class PlacedFor { kFade, kStatistics };

}  // namespace movant
