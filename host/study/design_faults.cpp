#include "host/study/design_faults.hpp"

#include <cmath>

#include "host/schemes/user_weights.hpp"
#include "host/study/arrays.hpp"
#include "host/study/position_faults.hpp"
#include "host/study/quantities.hpp"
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
      if (!std::isfinite(entry.real()) || !std::isfinite(entry.imag()))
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

void check_user_positions(const char* name, const std::vector<Vector2>& positions, int users) {
  if (std::ssize(positions) != users)
    refuse("{}: it must have {} positions, one a user, and has {}", name, users, positions.size());
  if (users > 0) check_positions(name, positions);
}

void add_user_faults(const Scenario& scenario, const char* side,
                     const std::vector<Vector2>& positions, double slack,
                     std::vector<Violation>& violations) {
  for (std::size_t k = 0; k < positions.size(); ++k) {
    const auto [x, y] = positions[k];
    if (std::max(std::abs(x), std::abs(y)) > (1 + slack) * scenario.user_region / 2)
      violations.push_back(
          {"user_region",
           fmt::format("{} user {} at ({}, {}) is outside its square, as user_region = {}", side, k,
                       x, y, scenario.user_region)});
  }
}

void place_idle_sides(const Scenario& scenario, Design& design) {
  const auto lattice = [&](int side) {
    const SchemeRow& row = row_of(Scheme::kGiven);
    const double pitch = port_pitch(row, scenario);
    if (pitch > 0 && ports_along(width_of(scenario), pitch) * ports_along(scenario.region, pitch) >
                         limits::kPorts)
      refuse("port_spacing: there are too many ports");
    return regular_positions(row, scenario, side);
  };
  const bool silent = scenario.uplink_users == 0 || scenario.duplex == Duplex::kDownlink;
  if (design.tx_positions.empty() && scenario.downlink_users == 0)
    design.tx_positions = lattice(kernels::kTransmit);
  if (design.rx_positions.empty() && silent) design.rx_positions = lattice(kernels::kReceive);
  if (has_user_positions(design) && design.uplink_user_positions.empty() && silent)
    design.uplink_user_positions.resize(scenario.uplink_users);
  if (has_beams(design) && design.uplink_power_w.empty() && silent)
    design.uplink_power_w.resize(scenario.uplink_users);
}

void check_dimensions(const Scenario& scenario, const Design& design) {
  check_positions("tx_positions", design.tx_positions);
  check_positions("rx_positions", design.rx_positions);
  if (has_user_positions(design)) {
    check_user_positions("downlink_user_positions", design.downlink_user_positions,
                         scenario.downlink_users);
    check_user_positions("uplink_user_positions", design.uplink_user_positions,
                         scenario.uplink_users);
  }
  if (!has_beams(design)) return;
  check_matrix("tx_beamformer", design.tx_beamformer, design.tx_positions.size(),
               scenario.downlink_users);
  if (!design.rx_beamformer.empty())
    check_matrix("rx_beamformer", design.rx_beamformer, design.rx_positions.size(),
                 scenario.uplink_users);
  if (std::ssize(design.uplink_power_w) != scenario.uplink_users)
    refuse("uplink_power_w: it must have {} entries, one a user", scenario.uplink_users);
  for (const double power : design.uplink_power_w) {
    if (!std::isfinite(power)) refuse("uplink_power_w: {} is not finite", power);
  }
}

}  // namespace

Design design_in(const Solution& solution) {
  Design design{solution.tx_positions, solution.rx_positions, solution.tx_beamformer,
                solution.rx_beamformer, solution.uplink_power_w};
  design.trace = solution.search_trace.empty() ? solution.trace : solution.search_trace;
  design.downlink_user_positions = solution.downlink_user_positions;
  design.uplink_user_positions = solution.uplink_user_positions;
  return design;
}

void check_slack(double slack) {
  if (!(slack >= 0 && slack <= 1)) refuse("--slack: {} is not from 0 to 1", slack);
}

void fit_to(const Scenario& scenario, Design& design) {
  place_idle_sides(scenario, design);
  check_dimensions(scenario, design);
}

std::string shape_fault(const Scenario& scenario, Design design) {
  for (auto* positions : {&design.tx_positions, &design.rx_positions,
                          &design.downlink_user_positions, &design.uplink_user_positions})
    std::ranges::fill(*positions, Vector2{});
  for (ComplexRows* beams : {&design.tx_beamformer, &design.rx_beamformer}) {
    for (auto& row : *beams) std::ranges::fill(row, 0);
  }
  std::ranges::fill(design.uplink_power_w, 0);
  try {
    fit_to(scenario, design);
  } catch (const InputError& error) {
    return error.what();
  }
  for (const Violation& violation : violations_of(scenario, design, 0)) {
    if (violation.constraint.ends_with("_antennas"))
      return fmt::format("{}: {}", violation.constraint, violation.detail);
  }
  return "";
}

std::vector<Violation> violations_of(const Scenario& scenario, const Design& design, double slack) {
  const double reach = std::max(scenario.region, width_of(scenario)) / 2;
  std::vector<Violation> violations;
  for (const int s : {kernels::kTransmit, kernels::kReceive}) {
    const std::string side = s == kernels::kTransmit ? "tx" : "rx";
    const std::vector<Vector2>& positions =
        s == kernels::kTransmit ? design.tx_positions : design.rx_positions;
    if (std::ssize(positions) != antennas_of(scenario, s))
      violations.push_back(
          {side + "_antennas", fmt::format("there are {}, but the scenario has {}",
                                           positions.size(), antennas_of(scenario, s))});
    for (const PositionFault& fault : position_faults(positions, scenario, true, slack * reach))
      violations.push_back({side + '_' + fault.constraint, fault.detail});
  }
  add_user_faults(scenario, "downlink", design.downlink_user_positions, slack, violations);
  add_user_faults(scenario, "uplink", design.uplink_user_positions, slack, violations);
  double power = 0;
  for (const auto& row : design.tx_beamformer) {
    for (const auto& entry : row) power += std::norm(entry);
  }
  const double downlink_limit = watts(scenario.downlink_power_dbm);
  if (power > downlink_limit * (1 + slack))
    violations.push_back({"downlink_power",
                          fmt::format("tx_beamformer sends {:.10g} W, above the limit of {:.10g} W",
                                      power, downlink_limit)});
  const double margin = slack * watts(scenario.uplink_power_dbm);
  const double uplink_limit =
      scenario.duplex == Duplex::kDownlink ? 0 : watts(scenario.uplink_power_dbm);
  for (std::size_t k = 0; k < design.uplink_power_w.size(); ++k) {
    const double uplink = design.uplink_power_w[k];
    if (uplink < -margin || uplink > uplink_limit + margin)
      violations.push_back(
          {"uplink_power", fmt::format("user {} sends {:.10g} W, not from 0 to {:.10g} W", k,
                                       uplink, uplink_limit)});
  }
  return violations;
}

std::string doubt_about_targets(const Scenario& scenario, std::span<const double> downlink_rates,
                                std::span<const double> uplink_rates, double slack) {
  const std::vector<double> targets = user_targets(scenario);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const double rate =
        i < downlink_rates.size() ? downlink_rates[i] : uplink_rates[i - downlink_rates.size()];
    if (rate >= 0.999 * targets[i] && rate < (1 - slack) * targets[i])
      return "some designs miss a target by less than 0.1%. If that is only a solver's tolerance, "
             "--slack lets them through";
  }
  return "";
}

std::string advice_on(const Scenario& scenario, const Design& design) {
  for (const double slack : {1e-6, 1e-5, 1e-4, 1e-3, 1e-2}) {
    if (violations_of(scenario, design, slack).empty())
      return fmt::format(
          "--slack {} would accept those designs that pass a limit by less than that share", slack);
  }
  const std::string first = violations_of(scenario, design, 1e-2).front().constraint;
  if (first == "user_region")
    return "set user_region to the side of the users' squares. Their positions are in wavelengths, "
           "each from the centre of its own";
  if (first.ends_with("_region") || first.ends_with("_spacing"))
    return "positions are in wavelengths, from the region's centre";
  if (first == "uplink_power" && scenario.duplex == Duplex::kDownlink)
    return "under duplex = downlink no uplink user may send";
  if (first.ends_with("_power"))
    return "powers are in watts, and the squared norm of tx_beamformer is the power sent";
  return "";
}

}  // namespace movant
