// The powers that follow from a scenario.
#pragma once

#include "movant/scenario.hpp"

namespace movant {

double from_decibels(double decibels);
double watts(double dbm);
double downlink_noise_watts(const Scenario& scenario, int user);

}  // namespace movant
