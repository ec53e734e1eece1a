// What `global` tries after the paper's algorithm. Each round starts from the best design so far. A
// higher effort appends rounds and changes none of the earlier ones.
#pragma once

#include <vector>

#include "host/schemes/scheme_setup.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

using Round = std::vector<kernels::SolverStep>;

std::vector<Round> search_rounds(const SchemeSetup& setup);

// Rounds that leave the antennas where they are.
std::vector<Round> held_rounds(const SchemeSetup& setup);

}  // namespace movant
