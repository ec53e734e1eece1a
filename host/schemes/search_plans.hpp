// What a search tries after steps 1 to 4. Each round starts from the best design so far. A higher
// effort appends rounds and changes none of the earlier ones.
#pragma once

#include "host/schemes/planner.hpp"

namespace movant {

// Which antennas stay where they are.
struct Held {
  bool station;
  bool users;
};

// Rounds for the goal. Each `attempt` has other random numbers.
std::vector<Round> search_rounds(const SchemeSetup& setup, const kernels::Goal& goal, Held held,
                                 int attempt = 0);

// For the statistics: the fades that each get a search, and the step that compares their layouts.
std::span<const kernels::Fade> searched_fades();
kernels::AverageOverFades judging_step(const SchemeSetup& setup);

}  // namespace movant
