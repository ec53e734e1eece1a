// Checks of anyone's design against the constraints (3a) to (3f).
#pragma once

#include <span>

#include "movant/designs.hpp"

namespace movant {

// More would bury the results.
inline constexpr std::int64_t kFaultsNamed = 8;

Design design_in(const Solution& solution);

inline bool has_positions(const Design& design) {
  return !design.tx_positions.empty() || !design.rx_positions.empty();
}

inline bool has_beams(const Design& design) {
  return !design.tx_beamformer.empty() || !design.rx_beamformer.empty() ||
         !design.uplink_power_w.empty();
}

inline bool has_user_positions(const Design& design) {
  return !design.downlink_user_positions.empty() || !design.uplink_user_positions.empty();
}

void check_slack(double slack);

// Gives a side that has no users, and no positions, some that are feasible. Throws InputError
// unless the arrays are then finite and fit the scenario's users.
void fit_to(const Scenario& scenario, Design& design);

// Why its arrays could not be this scenario's, whatever their values; else empty.
std::string shape_fault(const Scenario& scenario, Design design);

// A position's slack is relative to half of the region's longer side.
std::vector<Violation> violations_of(const Scenario& scenario, const Design& design, double slack);

// A warning if a user's rate falls only just short of its target, as a solver's tolerance may leave
// it; else empty.
std::string doubt_about_targets(const Scenario& scenario, std::span<const double> downlink_rates,
                                std::span<const double> uplink_rates, double slack);

// What may mend a design that breaks a constraint; empty if nothing is known to.
std::string advice_on(const Scenario& scenario, const Design& design);

}  // namespace movant
