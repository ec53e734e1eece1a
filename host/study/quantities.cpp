#include "host/study/quantities.hpp"
#include "host/util/numbers.hpp"

#include <cmath>

namespace movant {

double watts(double dbm) { return from_decibels(dbm - 30); }
double in_dbm(double power_w) { return 10 * std::log10(power_w) + 30; }

double downlink_noise_watts(const Scenario& scenario, int user) {
  return watts(scenario.downlink_noise_dbm.empty() ? scenario.noise_dbm
                                                   : scenario.downlink_noise_dbm.at(user));
}

double reference_gain(const Scenario& scenario, bool downlink, int user) {
  if (!scenario.snr_db) return from_decibels(scenario.reference_loss_db);
  return from_decibels(*scenario.snr_db) *
         (downlink ? downlink_noise_watts(scenario, user) / watts(scenario.downlink_power_dbm)
                   : watts(scenario.noise_dbm) / watts(scenario.uplink_power_dbm));
}

}  // namespace movant
