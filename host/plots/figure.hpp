// What a figure of curves shows. chart.hpp settles how.
#pragma once

#include <string>
#include <vector>

#include "host/plots/styles.hpp"
#include "host/statistics/survivors.hpp"
#include "movant/tools.hpp"

namespace movant {

inline constexpr const char* kRateLabel = "Weighted sum rate (bit/s/Hz)";
inline constexpr std::size_t kMostCurves = 8;

struct CurvePoint {
  double x;
  double y;
  double low = y;  // of the 95% interval of y
  double high = y;
  Survivors survivors = {};
  bool is_limit = false;  // all that is known is that y is below `high`
};

// A margin that is not known counts as 0.
CurvePoint point_around(double x, double mean, double margin, Survivors survivors);

struct Curve {
  std::string label;
  Style style;
  std::vector<CurvePoint> points;
};

struct Figure {
  // kSchemes has one curve, with a point for each scheme, and is drawn on its side.
  enum Kind { kMeasurements, kDenseCurves, kCategories, kSchemes, kScatter };

  std::string name;
  std::string x_label;
  std::string y_label = kRateLabel;
  std::string title = {};
  Kind kind = kMeasurements;
  std::vector<std::string> categories = {};  // the names of x = 0, 1, ...
  bool whole_x = false;                      // it is a count
  bool logarithmic_x = false;
  bool logarithmic_y = false;
  bool is_probability = false;  // y is
  std::vector<Curve> curves = {};
  std::vector<Style> scheme_styles = {};  // for kSchemes
};

bool is_empty(const Figure& figure);

// Whether the values are positive, cover two decades or more, and would crowd a linear axis.
bool spans_decades(const Figure& figure, double CurvePoint::*axis);

// "name", or "name-2" for the second of several.
std::string numbered(const std::string& name, std::size_t index, std::size_t count);

}  // namespace movant
