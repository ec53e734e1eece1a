// The weights and powers that follow from a scenario.
#pragma once

#include <vector>

#include "movant/scenario.hpp"

namespace movant {

// The weights, downlink users first, summing to 1.
std::vector<double> user_weights(const Scenario& scenario);

double from_decibels(double decibels);
double watts(double dbm);
double downlink_noise_watts(const Scenario& scenario, int user);

}  // namespace movant
