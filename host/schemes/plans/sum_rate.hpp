// The parts of the sum rate's plan that a stand-in for distortion takes too.
#pragma once

#include "host/schemes/plans/moves.hpp"

namespace movant::plans {

inline constexpr Lineup kLikeliest{};
inline constexpr Lineup kRunnerUp{.rank = 1};
inline constexpr Lineup kNearLikeliest{.luck = 0.15};
inline constexpr Lineup kNearRunnerUp{.rank = 1, .luck = 0.15};

// Every downlink user, and uplink users for `share` of the receive antennas.
void fill_the_downlink(Planner& plan, double share, const Search& how);
// A round but for its polish. The units of effort above 1 take them in turn.
void search_further(Planner& plan, int turn);

}  // namespace movant::plans
