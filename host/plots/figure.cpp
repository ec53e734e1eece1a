#include "host/plots/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace movant {

CurvePoint point_around(double x, double mean, double margin, Survivors survivors) {
  const double half = std::isfinite(margin) ? margin : 0;
  return {x, mean, mean - half, mean + half, survivors};
}

std::string numbered(const std::string& name, std::size_t index, std::size_t count) {
  return count == 1 ? name : fmt::format("{}-{}", name, index + 1);
}

bool is_empty(const Figure& figure) {
  return std::all_of(figure.curves.begin(), figure.curves.end(), [](const Curve& curve) {
    return std::all_of(curve.points.begin(), curve.points.end(),
                       [](const CurvePoint& point) { return std::isnan(point.y); });
  });
}

bool spans_decades(const Figure& figure, double CurvePoint::*axis) {
  std::vector<double> values;
  for (const Curve& curve : figure.curves) {
    for (const CurvePoint& point : curve.points) {
      if (!std::isnan(point.*axis)) values.push_back(point.*axis);
    }
  }
  std::sort(values.begin(), values.end());
  return !values.empty() && values.front() > 0 && values.back() >= 99 * values.front() &&
         values[(values.size() - 1) / 2] < 0.2 * values.back();
}

}  // namespace movant
