// The powers that follow from a scenario.
#pragma once

#include "movant/scenario.hpp"

namespace movant {

double watts(double dbm);
double in_dbm(double power_w);
double downlink_noise_watts(const Scenario& scenario, int user);

// A user's mean gain at a distance d is this times d to the power of −loss_exponent().
double reference_gain(const Scenario& scenario, bool downlink, int user);
inline double loss_exponent(const Scenario& scenario) {
  return scenario.snr_db ? 0 : scenario.path_loss_exponent;
}

}  // namespace movant
