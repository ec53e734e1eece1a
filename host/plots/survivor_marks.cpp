#include "host/plots/survivor_marks.hpp"

#include <algorithm>

namespace movant {
namespace {

// "5 of 10", or "5–8 of 10". Empty if the curve leaves out none.
std::string counts_of(const Curve& curve) {
  std::vector<Survivors> partial;
  for (const CurvePoint& point : curve.points) {
    if (!point.survivors.are_all()) partial.push_back(point.survivors);
  }
  if (partial.empty()) return "";
  const auto [fewest, most] = std::ranges::minmax(partial, {}, &Survivors::counted);
  if (fewest.counted == most.counted) return most.text();
  // The points of an unfinished run can have different totals.
  return fewest.realizations == most.realizations
             ? fmt::format("{}–{}", fewest.counted, most.text())
             : fmt::format("{} to {}", fewest.text(), most.text());
}

}  // namespace

bool leaves_out_any(const Figure& figure) {
  return std::ranges::any_of(figure.curves,
                             [](const Curve& curve) { return !counts_of(curve).empty(); });
}

bool rings_points(const Figure& figure) {
  return figure.kind == Figure::kMeasurements || figure.kind == Figure::kCategories;
}

Figure with_marked_names(Figure figure) {
  if (figure.kind == Figure::kSchemes) {
    for (const CurvePoint& point : figure.curves.front().points) {
      std::string& category = figure.categories.at(static_cast<std::size_t>(point.x));
      category = point.survivors.mark(category);
    }
    return figure;
  }
  for (Curve& curve : figure.curves) {
    if (const std::string counts = counts_of(curve); !counts.empty())
      curve.label += fmt::format(" ({}{})", rings_points(figure) ? "ringed: " : "", counts);
  }
  return figure;
}

}  // namespace movant
