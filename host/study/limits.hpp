// The sizes past which input is refused.
#pragma once

#include <cstddef>
#include <cstdint>

namespace movant::limits {

inline constexpr int kAntennas = 64;  // a side
inline constexpr int kUsers = 64;     // a direction
inline constexpr int kPaths = 1024;   // a link
inline constexpr double kRegion = 64;
inline constexpr double kTargetRate = 40;
inline constexpr int kIterations = 100000;
inline constexpr int kEffort = 1024;
inline constexpr int kPorts = 100000;
// Layouts are numbered in single precision, and so below 2^22.
inline constexpr int kTries = 1000000;
inline constexpr int kParticles = 1000;
inline constexpr int kSwarmIterations = 4000;
inline constexpr std::int64_t kRealizations = 4000000000;  // the generator's counter has 32 bits
inline constexpr std::size_t kSweepPoints = 100000;
inline constexpr std::size_t kOutageRates = 100;
inline constexpr int kThreads = 4096;
inline constexpr int kBatch = 1 << 24;
inline constexpr std::size_t kScenarioBytes = std::size_t{1} << 20U;
inline constexpr int kNesting = 16;

// Positions and powers are feasible to this, in wavelengths or relatively.
inline constexpr double kFeasibility = 1e-9;

}  // namespace movant::limits
