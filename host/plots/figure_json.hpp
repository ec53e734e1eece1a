// The descriptions of figures as JSON, which the Python package draws with matplotlib.
#pragma once

#include "host/plots/antenna_map.hpp"
#include "host/plots/chart.hpp"

namespace movant {

std::string to_json(const Chart& chart);
std::string to_json(const AntennaMap& map);

}  // namespace movant
