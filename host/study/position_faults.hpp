// Checks of anyone's antenna positions.
#pragma once

#include <string>
#include <vector>

#include "host/study/limits.hpp"
#include "movant/channels.hpp"

namespace movant {

struct PositionFault {
  const char* constraint;  // "region", "spacing" or "ports"
  std::string detail;
};

// "region = 4", with the width if that differs.
std::string region_text(const Scenario& scenario);

// Each way in which the positions leave the region, crowd each other or, if they are bound to
// ports, miss those. The slack is in wavelengths.
std::vector<PositionFault> position_faults(const std::vector<Vector2>& positions,
                                           const Scenario& scenario, bool on_ports,
                                           double slack = limits::kFeasibility);

}  // namespace movant
