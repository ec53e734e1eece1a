// What a search tries after steps 1 to 4. Each round starts from the best design so far. A higher
// effort appends rounds and changes none of the earlier ones.
#pragma once

#include "host/schemes/planner.hpp"

namespace movant {

// Rounds for the goal, which leave the antennas where they are if they are `held`.
std::vector<Round> search_rounds(const SchemeSetup& setup, const kernels::Goal& goal, bool held);

}  // namespace movant
