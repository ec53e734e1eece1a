#include "host/plots/run_figures.hpp"

#include <algorithm>
#include <numeric>

#include "host/plots/point_figures.hpp"
#include "host/plots/sweep_figures.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

template <std::size_t Kind>
FigureSet outage_of_kind(const RunData& data, const FigureChoice& choice) {
  return outage_figures(data, choice, kOutageKinds[Kind]);
}

constexpr auto kFigureKinds = std::to_array<FigureKind>({
    {"rate", FigureKind::kValues, mean_figures},
    {"time", FigureKind::kValues, time_figures},
    {"cdf", FigureKind::kRates, cdf_figures},
    {"convergence", FigureKind::kTraces, convergence_figures},
    {"outage", FigureKind::kValues, outage_of_kind<0>},
    {"downlink-user-outage", FigureKind::kValues, outage_of_kind<1>},
    {"uplink-user-outage", FigureKind::kValues, outage_of_kind<2>},
    {"users", FigureKind::kUsers, user_figures},
    {"targets", FigureKind::kValues, target_figures},
});

}  // namespace

std::span<const FigureKind> figure_kinds() { return kFigureKinds; }

std::size_t sweep_named(const Study& study, const std::string& key) {
  std::vector<std::string> swept;
  for (const Sweep& sweep : study.sweeps) {
    if (swept.emplace_back(sweep.key) == lower_case(trimmed(key))) return swept.size() - 1;
  }
  refuse("the run does not sweep {}; it sweeps {}", printable(key),
         swept.empty() ? "nothing" : joined(swept, ", "));
}

std::vector<std::size_t> points_where(const Summary& summary, const SweepPoint& where) {
  const std::size_t schemes = summary.study.schemes.size();
  std::vector<std::size_t> points(summary.points.size() / schemes);
  std::iota(points.begin(), points.end(), 0);
  for (const auto& [key, value] : where) {
    const std::size_t sweep = sweep_named(summary.study, key);
    const auto wanted = sweep_label(key, value);
    std::erase_if(points, [&](std::size_t point) {
      return summary.points[point * schemes].sweep[sweep] != wanted;
    });
  }
  if (points.empty()) refuse("no sweep point has {}", printable(describe(where)));
  return points;
}

Curve curve_for(const Summary& summary, std::size_t scheme, const std::string& setting, int number,
                bool has_line) {
  const Style own = styles_of(summary.study.schemes)[scheme];
  const std::string& name = summary.points[scheme].label;
  if (setting.empty()) return {name, own, {}};
  if (summary.study.schemes.size() == 1) return {setting, numbered_style(number), {}};
  return {name + ", " + setting, (has_line ? with_dashes : with_marker)(own, number), {}};
}

}  // namespace movant
