// The one description of a figure, from which gnuplot and matplotlib both draw it.
#pragma once

#include "host/plots/axis.hpp"
#include "host/plots/figure.hpp"

namespace movant {

inline constexpr double kColumnInches = 3.5;
inline constexpr const char* kGridColour = "#DDDDDD";
inline constexpr const char* kLimitLabel = "none seen: upper limit";
// An upper limit's arrow points down to this share of it.
inline constexpr double kArrowEnd = 0.45;

struct Chart {
  struct Line {
    std::size_t curve;  // of the figure
    Curve drawn;        // with the label for the legend
    bool joined;
    bool has_bars;
    bool has_rings;  // around the points that leave out failures
    int marker_gap;
    // The arrows of upper limits stand side by side, each at x times the one plus the other.
    double arrow_factor = 1;
    double arrow_shift = 0;
  };

  Axis x, y;
  bool sideways;  // a point's y is along x, and its x down the side
  std::vector<Line> lines;
  bool has_limits;
  int legend_columns;  // 0 for no legend
  double height_inches;
};

Chart chart_of(const Figure& unmarked);

}  // namespace movant
