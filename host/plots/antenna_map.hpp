// One realization's antennas, before and after, over the gain of its channel. Gnuplot and
// matplotlib both draw it from this.
#pragma once

#include <array>

#include "host/plots/gnuplot.hpp"
#include "host/schemes/scheme_row.hpp"
#include "movant/results.hpp"

namespace movant {

struct AntennaMap {
  struct Side {
    const char* title;
    std::vector<double> gains_db = {};  // row by row, from the lowest y
    std::vector<Vector2> starts = {};
    std::vector<Vector2> ends = {};
    std::vector<Vector2> ports = {};  // none if they are too many to tell apart
  };

  static constexpr double kHeightInches = 2;
  static constexpr double kMargin = 1.04;
  static constexpr std::array kGainRange{-10, 6};
  static constexpr std::array kGainColours{"#606060", "#FFFFFF"};
  static constexpr const char* kEndColour = "#B2182B";
  static constexpr const char* kRoomColour = "#0072B2";  // of ports, and a narrower region
  static constexpr std::array kLabels{"x (wavelengths)", "y (wavelengths)", "Mean gain (dB)",
                                      "start"};

  double half;     // of the side of the square that is shown
  Vector2 corner;  // of the region, which is outlined if it is narrower
  int pixels;      // along a side
  std::string point;
  std::string end_label;
  std::array<Side, 2> sides;
  double tick = half;  // each axis is marked at 0, and this far to either side
};

AntennaMap antenna_map(const SchemeRow& scheme, const Scenario& scenario, const Channels& channels,
                       const Solution& before, const Solution& after);

// The users' squares side by side, row by row from the top left, each over its own user's gain.
AntennaMap user_map(const Scenario& scenario, const Channels& channels, const Solution& after);

Drawing drawing_of(const AntennaMap& map, const std::string& name);

}  // namespace movant
