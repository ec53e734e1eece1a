// Figures of curves, told apart by dashes and markers so that they survive printing in grey.
#pragma once

#include <string>
#include <vector>

#include "host/plots/gnuplot.hpp"
#include "host/statistics/survivors.hpp"
#include "movant/tools.hpp"

namespace movant {

inline constexpr const char* kRateLabel = "Weighted sum rate (bit/s/Hz)";

struct CurvePoint {
  double x;
  double y;
  double margin = 0;  // half the width of the 95% interval of y
  Survivors survivors = {};
};

struct Curve {
  std::string label;
  int style;  // a scheme's own is its enumerator
  std::vector<CurvePoint> points;
  std::optional<int> dashes = {};  // in place of its style's
};

struct Figure {
  enum Kind { kMeasurements, kDenseCurves, kCategories, kScatter };

  std::string name;
  std::string x_label;
  std::string y_label = kRateLabel;
  std::string title = {};
  Kind kind = kMeasurements;
  std::vector<std::string> categories = {};  // the names of x = 0, 1, ...
  bool whole_x = false;                      // it is a count
  bool logarithmic_x = false;
  bool logarithmic_y = false;
  std::vector<Curve> curves = {};
};

Drawing drawing_of(const Figure& unmarked);

bool is_empty(const Figure& figure);

// Whether the values are positive, cover two decades or more, and would crowd a linear axis.
bool spans_decades(const Figure& figure, double CurvePoint::*axis);

}  // namespace movant
