// Checks of anyone's solution against the constraints (3a) to (3f).
#pragma once

#include <string>
#include <vector>

#include "reference/model.hpp"

namespace movant {

struct Violation {
  std::string constraint;
  std::string detail;
};

// Throws InputError unless the arrays are finite and fit the channels.
void check_dimensions(const Solution& solution, const Channels& channels);

std::vector<Violation> violations_of(const Scenario& scenario, bool on_ports,
                                     const reference::System& system, const Solution& solution,
                                     const reference::Design& design);

}  // namespace movant
