#include "host/study/position_faults.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/schemes/scheme_ports.hpp"

namespace movant {
namespace {

double miss_of_port(double coordinate, double length, double pitch) {
  const double middle = (ports_along(length, pitch) - 1) / 2;
  const double index = coordinate / pitch + middle;
  return pitch * std::abs(index - std::clamp(std::round(index), 0.0, 2 * middle));
}

}  // namespace

std::string region_text(const Scenario& scenario) {
  if (width_of(scenario) == scenario.region) return fmt::format("region = {}", scenario.region);
  return fmt::format("region = {} by region_width = {}", scenario.region, width_of(scenario));
}

std::vector<PositionFault> position_faults(const std::vector<Vector2>& positions,
                                           const Scenario& scenario, bool on_ports, double slack) {
  const double width = width_of(scenario);
  const double pitch = on_ports ? scenario.port_spacing : 0;
  std::vector<PositionFault> faults;
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const auto [x, y] = positions[n];
    if (!(std::abs(x) <= width / 2 + slack && std::abs(y) <= scenario.region / 2 + slack)) {
      faults.push_back(
          {"region", fmt::format("antenna {} at ({}, {}) is outside the region{}", n, x, y,
                                 width == scenario.region ? fmt::format(" of side {}", width)
                                                          : ", " + region_text(scenario))});
    } else if (pitch > 0 && std::max(miss_of_port(x, width, pitch),
                                     miss_of_port(y, scenario.region, pitch)) > slack) {
      faults.push_back(
          {"ports", fmt::format("antenna {} at ({}, {}) is on no port, with port_spacing = {}", n,
                                x, y, pitch)});
    }
    for (std::size_t m = 0; m < n; ++m) {
      const double distance = std::hypot(x - positions[m][0], y - positions[m][1]);
      if (!(distance >= scenario.min_spacing - slack)) {
        faults.push_back(
            {"spacing",
             fmt::format("antennas {} and {} are {:.10g} apart, less than min_spacing = {}", m, n,
                         distance, scenario.min_spacing)});
      } else if (distance < pitch / 2) {
        faults.push_back({"ports", fmt::format("antennas {} and {} share a port", m, n)});
      }
    }
  }
  return faults;
}

}  // namespace movant
