#include <fmt/format.h>

#include <map>

#include "host/statistics/measures.hpp"
#include "movant/tools.hpp"

namespace movant {

std::string axis_label(const std::string& key) {
  static const std::map<std::string, std::string> labels{
      {"users", "Users in each direction"},
      {"downlink_users", "Downlink users"},
      {"uplink_users", "Uplink users"},
      {"antennas", "Antennas on each side"},
      {"tx_antennas", "Transmit antennas"},
      {"rx_antennas", "Receive antennas"},
      {"region", "Side of the region (wavelengths)"},
      {"region_width", "Width of the region (wavelengths)"},
      {"min_spacing", "Least spacing (wavelengths)"},
      {"port_spacing", "Spacing of the ports (wavelengths)"},
      {"fixed_array", "Fixed array"},
      {"paths", "Paths of each user"},
      {"si_paths", "Self-interference paths"},
      {"rician_k", "Rician factor (linear)"},
      {"directions", "Directions of the paths"},
      {"distance_min_m", "Least distance (m)"},
      {"distance_max_m", "Greatest distance (m)"},
      {"downlink_power_dbm", "Downlink power (dBm)"},
      {"uplink_power_dbm", "Uplink power (dBm)"},
      {"noise_dbm", "Noise power (dBm)"},
      {"downlink_noise_dbm", "Downlink noise powers (dBm)"},
      {"si_db", "Self-interference gain (dB)"},
      {"iui_db", "Inter-user gain (dB)"},
      {"reference_loss_db", "Mean gain at 1 m (dB)"},
      {"path_loss_exponent", "Path-loss exponent"},
      {"carrier_ghz", "Carrier frequency (GHz)"},
      {"weights", "Users' weights"},
      {"uplink_share", "Uplink's share of the weight"},
      {"duplex", "Duplex mode"},
      {"angle_error_rad", "Range of the angle error (rad)"},
      {"angle_error_deg", "Range of the angle error (degrees)"},
      {"gain_error_variance", "Variance of the gain error (relative)"},
      {"refit", "Beams refitted"},
      {"robust", "Robust design"},
      {"given_is_estimate", "Given channels are the estimate"},
      {"objective", "Objective"},
      {"tolerance", "Tolerance (relative)"},
      {"inner_tolerance", "Inner tolerance (relative)"},
      {"max_iterations", "Most iterations"},
      {"start", "First beams"},
      {"order", "Order of the antennas"},
      {"projection", "Projection"},
      {"effort", "Effort"},
      {"beams", "Beams"},
      {"tries", "Random layouts"},
      {"particles", "Particles"},
      {"swarm_iterations", "Iterations of the swarm"}};
  for (const Column& column : all_columns()) {
    if (column.is_measure() && key == column.name)
      return fmt::format("{} ({})", column.caption.words, column.caption.unit);
  }
  const auto found = labels.find(key);
  return found == labels.end() ? key : found->second;
}

}  // namespace movant
