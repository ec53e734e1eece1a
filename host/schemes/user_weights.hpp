// What each user's rate counts for.
#pragma once

#include <vector>

#include "movant/scenario.hpp"

namespace movant {

// The weights, downlink users first, summing to 1.
std::vector<double> user_weights(const Scenario& scenario);

// In bit/s/Hz, in the same order. A user with no weight, or in a silent uplink, has 0.
std::vector<double> user_targets(const Scenario& scenario);

}  // namespace movant
