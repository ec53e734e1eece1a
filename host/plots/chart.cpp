#include "host/plots/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/plots/survivor_marks.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

// The range of the finite values that `values_of` gives for each point.
template <class ValuesOf>
Axis axis_over(const Figure& figure, const std::string& label, bool logarithmic,
               const ValuesOf& values_of) {
  Axis axis{label, HUGE_VAL, -HUGE_VAL, logarithmic};
  for (const Curve& curve : figure.curves) {
    for (const CurvePoint& point : curve.points) {
      for (const double value : values_of(point)) {
        if (!std::isfinite(value) || (logarithmic && value <= 0)) continue;
        axis.low = std::min(axis.low, value);
        axis.high = std::max(axis.high, value);
      }
    }
  }
  if (axis.low > axis.high) axis.low = axis.high = 1;
  return axis;
}

void pad(Axis& axis, double share) {
  const bool is_flat = axis.high - axis.low <= 1e-9 * std::abs(axis.high);
  if (axis.logarithmic) {
    const double factor = is_flat ? 2 : std::pow(axis.high / axis.low, share);
    axis.low /= factor;
    axis.high *= factor;
    return;
  }
  const double room =
      is_flat ? std::max(0.5, 1e-3 * std::abs(axis.high)) : share * (axis.high - axis.low);
  axis.low -= room;
  axis.high += room;
}

std::size_t longest_of(const std::vector<std::string>& texts) {
  std::size_t longest = 0;
  for (const std::string& text : texts) longest = std::max(longest, characters_of(text).size());
  return longest;
}

Axis axis_of_x(const Figure& figure) {
  const std::string label =
      figure.title.empty() ? figure.x_label : figure.x_label + "; " + figure.title;
  const std::size_t count = figure.categories.size();
  const double last = static_cast<double>(count) - 0.5;
  if (figure.kind == Figure::kSchemes)
    return {.label = "", .low = last, .high = -0.5, .categories = figure.categories};
  if (figure.kind == Figure::kCategories)
    return {label,
            -0.5,
            last,
            false,
            false,
            figure.categories,
            longest_of(figure.categories) * count > 44};
  // It does not end on a tick, which would waste a narrow figure's width.
  Axis axis = axis_over(figure, label, figure.logarithmic_x,
                        [](const CurvePoint& point) { return std::array{point.x}; });
  axis.whole = figure.whole_x;
  pad(axis, figure.kind == Figure::kScatter ? 0.08 : 0.035);
  return axis;
}

Axis axis_of_y(const Figure& figure) {
  const bool has_bars = figure.kind != Figure::kDenseCurves;
  const std::string& label = figure.y_label;
  Axis axis = axis_over(figure, label, figure.logarithmic_y, [&](const CurvePoint& point) {
    if (point.is_limit) return std::array{point.high, point.high, kArrowEnd * point.high};
    return std::array{point.y, has_bars ? point.low : NAN, has_bars ? point.high : NAN};
  });
  if (figure.is_probability && !axis.logarithmic) return {label, 0, 1};
  const bool never_negative = axis_over(figure, "", false, [](const CurvePoint& point) {
                                return std::array{point.y};
                              }).low >= 0;
  pad(axis, axis.logarithmic ? 0.04 : 0.015);
  if (axis.logarithmic) return axis;
  if (never_negative) axis.low = std::max(axis.low, 0.0);
  round_out(axis);
  return axis;
}

std::vector<Chart::Line> lines_of(const Figure& figure) {
  const bool is_dense = figure.kind == Figure::kDenseCurves;
  std::vector<Chart::Line> lines;
  for (std::size_t c = 0; c < figure.curves.size(); ++c) {
    const Curve& curve = figure.curves[c];
    if (figure.kind != Figure::kSchemes) {
      lines.push_back({c, curve, is_dense || figure.kind == Figure::kMeasurements, !is_dense,
                       rings_points(figure),
                       is_dense ? std::max(1, static_cast<int>(curve.points.size()) / 8) : 1});
      continue;
    }
    for (const CurvePoint& point : curve.points) {
      const Style& style = figure.scheme_styles.at(static_cast<std::size_t>(point.x));
      lines.push_back({c, {"", style, {point}}, false, true, false, 1});
    }
  }
  return lines;
}

void spread_arrows(Chart& chart) {
  const auto has_limits = [](const Chart::Line& line) {
    return std::ranges::any_of(line.drawn.points, &CurvePoint::is_limit);
  };
  const auto count = static_cast<double>(std::ranges::count_if(chart.lines, has_limits));
  chart.has_limits = count > 0;
  if (chart.sideways) return;
  const double gap = std::min(0.016, 0.055 / count);  // as a share of the axis
  double place = (1 - count) / 2;
  for (Chart::Line& line : chart.lines) {
    if (!has_limits(line)) continue;
    const double share = gap * place++;
    if (chart.x.logarithmic) {
      line.arrow_factor = std::pow(chart.x.high / chart.x.low, share);
    } else {
      line.arrow_shift = share * (chart.x.high - chart.x.low);
    }
  }
}

}  // namespace

Chart chart_of(const Figure& unmarked) {
  const Figure figure = with_marked_names(unmarked);
  const bool sideways = figure.kind == Figure::kSchemes;
  Chart chart{axis_of_x(figure), axis_of_y(figure), sideways, lines_of(figure), false, 0, 0};
  std::vector<std::string> labels;
  for (const Curve& curve : figure.curves) {
    if (!sideways) labels.push_back(curve.label);
  }
  spread_arrows(chart);
  if (chart.has_limits) labels.emplace_back(kLimitLabel);
  const std::size_t longest = longest_of(labels);
  const std::size_t columns = longest <= 11 ? 3 : longest <= 23 ? 2 : 1;
  const std::size_t rows = (labels.size() + columns - 1) / columns;
  if (rows > 0) chart.legend_columns = static_cast<int>((labels.size() + rows - 1) / rows);
  chart.height_inches =
      0.15 * static_cast<double>(rows) +
      (sideways ? 0.65 + 0.2 * static_cast<double>(figure.categories.size()) : 2.35);
  if (sideways) std::swap(chart.x, chart.y);
  return chart;
}

}  // namespace movant
