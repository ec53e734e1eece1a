#include "host/study/design_faults.hpp"

#include <cmath>

#include "host/study/limits.hpp"
#include "host/study/position_faults.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

void check_matrix(const char* name, const ComplexRows& matrix, std::size_t antennas,
                  std::size_t users) {
  if (matrix.empty() && users == 0) return;
  for (std::size_t n = 0; n < std::max(antennas, matrix.size()); ++n) {
    if (matrix.size() != antennas || matrix[n].size() != users)
      refuse("{}: it must have {} rows (antennas) of {} (users)", name, antennas, users);
    for (const auto& entry : matrix[n]) {
      if (!std::isfinite(std::abs(entry)))
        refuse("{}: row {} has an entry that is not finite", name, n);
    }
  }
}

void check_positions(const char* name, const std::vector<Vector2>& positions) {
  if (positions.empty()) refuse("{} is missing", name);
  if (positions.size() > limits::kAntennas)
    refuse("{}: {} antennas are more than the limit of {}", name, positions.size(),
           limits::kAntennas);
  for (const auto& [x, y] : positions) {
    if (!std::isfinite(x) || !std::isfinite(y)) refuse("{}: ({}, {}) is not finite", name, x, y);
  }
}

}  // namespace

void check_dimensions(const Solution& solution, const Channels& channels) {
  check_positions("tx_positions", solution.tx_positions);
  check_positions("rx_positions", solution.rx_positions);
  check_matrix("tx_beamformer", solution.tx_beamformer, solution.tx_positions.size(),
               channels.downlink.size());
  check_matrix("rx_beamformer", solution.rx_beamformer, solution.rx_positions.size(),
               channels.uplink.size());
  if (solution.uplink_power_w.size() != channels.uplink.size())
    refuse("uplink_power_w: it must have {} entries, one a user", channels.uplink.size());
  for (const double power : solution.uplink_power_w) {
    if (!std::isfinite(power)) refuse("uplink_power_w: {} is not finite", power);
  }
}

std::vector<Violation> violations_of(const Scenario& scenario, bool on_ports,
                                     const reference::System& system, const Solution& solution,
                                     const reference::Design& design) {
  std::vector<Violation> violations;
  for (const bool transmit : {true, false}) {
    const std::string side = transmit ? "tx" : "rx";
    const std::vector<Vector2>& positions =
        transmit ? solution.tx_positions : solution.rx_positions;
    const int allowed = transmit ? scenario.tx_antennas : scenario.rx_antennas;
    if (std::ssize(positions) != allowed)
      violations.push_back({side + "_antennas", fmt::format("there are {}, but the scenario has {}",
                                                            positions.size(), allowed)});
    for (const PositionFault& fault : position_faults(positions, scenario, on_ports))
      violations.push_back({side + '_' + fault.constraint, fault.detail});
  }
  const double power = design.tx_beamformer.squaredNorm();
  if (power > system.downlink_power * (1 + limits::kFeasibility)) {
    violations.push_back({"downlink_power",
                          fmt::format("tx_beamformer sends {:.10g} W, above the limit of {:.10g} W",
                                      power, system.downlink_power)});
  }
  for (Eigen::Index k = 0; k < design.uplink_powers.size(); ++k) {
    const double uplink = design.uplink_powers(k);
    if (uplink < 0 || uplink > system.uplink_power * (1 + limits::kFeasibility)) {
      violations.push_back(
          {"uplink_power", fmt::format("user {} sends {:.10g} W, not from 0 to {:.10g} W", k,
                                       uplink, system.uplink_power)});
    }
    const double length = design.rx_beamformer.col(k).norm();
    if (std::abs(length - 1) > limits::kFeasibility)
      violations.push_back(
          {"rx_beamformer_norm", fmt::format("column {} has norm {:.10g}, not 1", k, length)});
  }
  return violations;
}

}  // namespace movant
