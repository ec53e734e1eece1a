// The sizes of team that are compiled, and the one that a shape takes.
#pragma once

#include <optional>

#include "kernels/data/settings.hpp"
#include "kernels/data/team_memory.hpp"

namespace movant::cuda {

// X(antennas, users), cheapest first.
#define MOVANT_TEAM_SIZES(X) X(4, 4) X(4, 8) X(8, 4) X(8, 8)

// What a block may have on any card, and without asking.
inline constexpr int kPlainSharedBytes = 48 << 10;

struct TeamSize {
  int antennas;
  int users;
  int warp_bytes;  // of shared memory

  [[nodiscard]] int teams_in_warp() const { return kernels::kWarpSize / users; }
};

// None if teams cannot run these iterations.
inline std::optional<TeamSize> team_size_for(const kernels::Shape& shape,
                                             kernels::Beamforming beamforming, bool single) {
  using kernels::larger_of;
  if (!single || beamforming != kernels::Beamforming::kFractional) return {};
  if (larger_of(shape.paths) > kernels::kMostTeamPaths ||
      larger_of(shape.si_paths) > kernels::kMostTeamPaths)
    return {};
  const auto padded = kernels::TeamShape::of(shape);
#define MOVANT_SIZE(antennas, users) \
  TeamSize{antennas, users,          \
           kernels::TeamShared<antennas, users>::bytes(padded) * (kernels::kWarpSize / (users))},
  for (const TeamSize& size : {MOVANT_TEAM_SIZES(MOVANT_SIZE)}) {
    if (larger_of(shape.antennas) <= size.antennas && larger_of(shape.users) <= size.users &&
        size.warp_bytes <= kPlainSharedBytes)
      return size;
  }
#undef MOVANT_SIZE
  return {};
}

}  // namespace movant::cuda
