// What `global` tries in each round. A round's steps depend on its number and not on the effort.
#pragma once

#include <vector>

#include "host/schedule/recipe.hpp"

namespace movant {

inline constexpr int kRefitRounds = 3;

int search_rounds(const Recipe& recipe);

// Rounds count from 1.
std::vector<kernels::SolverStep> search_round(const Recipe& recipe, int round);

// A round at fixed positions.
std::vector<kernels::SolverStep> refit_round(const Recipe& recipe, int round);

}  // namespace movant
