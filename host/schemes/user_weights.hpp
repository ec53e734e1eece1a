// What each user's rate counts for.
#pragma once

#include <vector>

#include "movant/scenario.hpp"

namespace movant {

// The weights, downlink users first, summing to 1.
std::vector<double> user_weights(const Scenario& scenario);

}  // namespace movant
