#include "host/study/quantities.hpp"

#include <cmath>

namespace movant {

double from_decibels(double decibels) { return std::pow(10.0, decibels / 10); }

double watts(double dbm) { return from_decibels(dbm - 30); }

double downlink_noise_watts(const Scenario& scenario, int user) {
  return watts(scenario.downlink_noise_dbm.empty() ? scenario.noise_dbm
                                                   : scenario.downlink_noise_dbm.at(user));
}

}  // namespace movant
