#include "host/study/checks.hpp"

#include <cmath>
#include <numeric>

#include "host/study/arrays.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"

namespace movant {

void check_ranges(const Study& study) {
  Study scratch;
  for (const Key& key : all_keys()) {
    const std::string text = key.get(study);
    if (!key.parts.empty() || (text.empty() && key.name != "schemes")) continue;
    set_key(scratch, key, text);
    if (!key.rival.empty() && !find_key(key.rival).get(study).empty()) {
      refuse("{} and {} say the same thing: give only one", key.name, key.rival);
    }
  }
}

void check_consistency(const Scenario& scenario) {
  const int users = scenario.downlink_users + scenario.uplink_users;
  if (users == 0) refuse("downlink_users and uplink_users are both 0: there must be some users");
  if (scenario.distance_min_m > scenario.distance_max_m) {
    refuse("distance_min_m ({}) is above distance_max_m ({})", scenario.distance_min_m,
           scenario.distance_max_m);
  }
  if (!scenario.weights.empty()) {
    if (std::ssize(scenario.weights) != users) {
      refuse("weights: {} given, but {} downlink and {} uplink users need {}",
             scenario.weights.size(), scenario.downlink_users, scenario.uplink_users, users);
    }
    if (std::accumulate(scenario.weights.begin(), scenario.weights.end(), 0.0) == 0)
      refuse("weights: they are all 0");
  }
  if (scenario.uplink_share) {
    if (*scenario.uplink_share > 0 && scenario.uplink_users == 0)
      refuse("uplink_share: it must be 0 without uplink users");
    if (*scenario.uplink_share < 1 && scenario.downlink_users == 0)
      refuse("uplink_share: it must be 1 without downlink users");
  }
  if (!scenario.downlink_noise_dbm.empty() &&
      std::ssize(scenario.downlink_noise_dbm) != scenario.downlink_users) {
    refuse("downlink_noise_dbm: {} given, but there are {} downlink users",
           scenario.downlink_noise_dbm.size(), scenario.downlink_users);
  }
}

void check_array_fits(const Scenario& scenario, bool transmit, bool fixed) {
  const int count = transmit ? scenario.tx_antennas : scenario.rx_antennas;
  const double needed = fixed ? side_of(fixed_array(count, scenario.min_spacing))
                              : scenario.min_spacing * side_of(tightest_lattice(count));
  if (needed <= scenario.region * (1 + 1e-12)) return;
  const char* key = transmit ? "tx_antennas" : "rx_antennas";
  const double enough = std::ceil(needed * 1e4 - 1e-8) / 1e4;
  if (fixed) {
    refuse("{} = {}: the fixed array of fpas does not fit in region = {}; a region of {} would do",
           key, count, scenario.region, enough);
  }
  refuse(
      "{} = {}: the antennas do not fit in region = {} with min_spacing = {}; a region of {} would "
      "do",
      key, count, scenario.region, scenario.min_spacing, enough);
}

}  // namespace movant
