#include "host/schemes/scheme_ports.hpp"

#include <algorithm>
#include <cmath>

namespace movant {
namespace {

// Two ports are √m pitches apart, for a whole m.
double clearance_of(double pitch, double min_spacing) {
  const double least = std::ceil(std::pow(min_spacing / pitch, 2) * (1 - 1e-12));
  return pitch * std::sqrt(std::max(least, 1.0) - 0.5);
}

}  // namespace

double port_pitch(const SchemeRow& row, const Scenario& scenario) {
  if (!row.honours("port_spacing")) return 0;
  return scenario.port_spacing == 0 && row.placement == kernels::Placement::kPortSelection
             ? 0.5
             : scenario.port_spacing;
}

double ports_along(double length, double pitch) {
  return std::floor(length / pitch * (1 + 1e-12)) + 1;
}

kernels::Ports fixed_array(const Scenario& scenario, int elements) {
  const int columns = scenario.fixed_array == FixedArray::kLinear
                          ? 1
                          : static_cast<int>(std::ceil(std::sqrt(elements)));
  const double pitch = std::max(0.5, scenario.min_spacing);
  return {columns, (elements + columns - 1) / columns, elements, pitch, clearance_of(pitch, 0)};
}

kernels::Ports ports_of(const SchemeRow& row, const Scenario& scenario, int side) {
  if (row.placement == kernels::Placement::kAntennaSelection)
    return fixed_array(scenario, 2 * antennas_of(scenario, side));
  const double pitch = port_pitch(row, scenario);
  if (pitch == 0) return {};
  const auto columns = static_cast<int>(ports_along(width_of(scenario), pitch));
  const auto rows = static_cast<int>(ports_along(scenario.region, pitch));
  return {columns, rows, columns * rows, pitch, clearance_of(pitch, scenario.min_spacing)};
}

kernels::Ports ports_within(kernels::Ports ports, double reach) {
  // As many go at each end, so that the rest stay centred.
  for (int* count : {&ports.columns, &ports.rows})
    *count -= 2 * std::max(0, static_cast<int>((*count - 1) / 2.0 - reach / ports.pitch));
  ports.count = ports.columns * ports.rows;
  return ports;
}

}  // namespace movant
