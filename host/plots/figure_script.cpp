#include "host/plots/figure_script.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "host/plots/survivor_marks.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

// Gnuplot reads a row as one line, and does not know doubled quotes.
std::string one_line(std::string label) {
  std::replace_if(
      label.begin(), label.end(), [](unsigned char c) { return c < 0x20 || c == '"'; }, ' ');
  return label;
}

TextTable data_of(const Figure& figure) {
  const bool counts = leaves_out_any(figure);
  TextTable data{{"curve", "label", "x", "y", "y_low95", "y_high95"}};
  if (counts) data[0].insert(data[0].end(), {"counted", "realizations"});
  for (std::size_t c = 0; c < figure.curves.size(); ++c) {
    for (const CurvePoint& point : figure.curves[c].points) {
      data.push_back({std::to_string(c), one_line(figure.curves[c].label), number_text(point.x),
                      number_text(point.y), number_text(point.low), number_text(point.high)});
      if (counts)
        data.back().insert(data.back().end(), {std::to_string(point.survivors.counted),
                                               std::to_string(point.survivors.realizations)});
    }
  }
  return data;
}

std::string axis_commands(char name, const Axis& axis) {
  std::vector<std::string> ticks;
  for (std::string category : axis.categories) {
    replace_all(category, "%", "%%");  // a tick's text is a format
    ticks.push_back(fmt::format("{} {}", gnuplot_string(category), ticks.size()));
  }
  for (const Tick& tick : axis.categories.empty() ? ticks_of(axis) : std::vector<Tick>{}) {
    std::string text = tick.text;
    replace_all(text, "{-", "{−");
    ticks.push_back(fmt::format("'{}' {:.10g}{}", text, tick.value, text.empty() ? " 1" : ""));
  }
  const bool is_long = std::ranges::any_of(
      axis.categories, [](const std::string& category) { return category.size() > 24; });
  return fmt::format(
      "set {0}label {1} noenhanced offset {2}\n{3}set {0}range [{4}:{5}]\nset {0}tics "
      "{6}{7}{8}({9})\n",
      name, gnuplot_string(axis.label), name == 'x' ? "0,0.3" : "0,0",
      axis.logarithmic ? fmt::format("set logscale {}\n", name) : "", axis.low, axis.high,
      axis.categories.empty() ? "" : "noenhanced ", axis.slanted ? "rotate by 30 right " : "",
      is_long ? "font ',8' " : "", joined(ticks, ", "));
}

std::string marker_of(const Style& style) {
  // In the order of Marker. The filled form of the first six is the next number.
  constexpr std::array kPointTypes{6, 4, 8, 10, 12, 14, 1, 2, 3};
  return fmt::format("pointtype {} pointsize {:.3g}*marker",
                     kPointTypes.at(static_cast<int>(style.marker)) + (style.filled ? 1 : 0),
                     style.marker_scale());
}

// The columns are those of data_of().
std::vector<std::string> clauses_of(const Chart& chart, const Chart::Line& line) {
  const Style& style = line.drawn.style;
  const std::vector<CurvePoint>& points = line.drawn.points;
  const std::string own = fmt::format("$1 == {}", line.curve) +
                          (chart.sideways ? fmt::format(" && $3 == {}", points.front().x) : "");
  const bool has_limits = std::ranges::any_of(points, &CurvePoint::is_limit);
  const std::string seen = has_limits ? own + " && $4 > 0" : own;
  const auto source = [&](const std::string& condition, const char* value, const std::string& span,
                          const std::string& x = "3") {
    const std::string y = fmt::format("({} ? {} : NaN)", condition, value);
    return "data skip 1 using " + (chart.sideways
                                       ? y + ':' + x + (span.empty() ? "" : ":(" + span + "):(0)")
                                       : x + ':' + y + (span.empty() ? "" : ":(0):(" + span + ")"));
  };
  const std::string colour = fmt::format("linecolor rgb '{}'", style.colour);
  const std::string title =
      chart.sideways ? "notitle" : "title " + gnuplot_string(line.drawn.label);
  std::vector<std::string> clauses{
      line.joined
          ? fmt::format(
                "{} with linespoints {} linewidth {:.3g} dashtype {} {} pointinterval {} {}",
                source(seen, "$4", ""), colour, 1.5 * style.weight,
                style.dashes.empty() ? "solid" : fmt::format("({})", fmt::join(style.dashes, ",")),
                marker_of(style), line.marker_gap, title)
          : fmt::format("{} with points {} {} {}", source(seen, "$4", ""), colour, marker_of(style),
                        title)};
  // The intervals are drawn as vectors, because gnuplot's own error bars blank out the markers.
  if (line.has_bars)
    clauses.push_back(
        fmt::format("{} with vectors heads size screen 0.005,90 fixed {} dashtype solid notitle",
                    source(seen, "$5", "$6-$5"), colour));
  if (has_limits) {
    const std::string unseen = own + " && $4 == 0";
    const std::string x = fmt::format("($3*{:.6g}{:+.6g})", line.arrow_factor, line.arrow_shift);
    clauses.push_back(fmt::format(
        "{} with vectors head filled size screen 0.014,20 fixed {} linewidth {:.3g} notitle",
        source(unseen, "$6", fmt::format("{:.3g}*$6", kArrowEnd - 1), x), colour, style.weight));
    clauses.push_back(fmt::format("{} with points {} {} notitle", source(unseen, "$6", "", x),
                                  marker_of(style), colour));
  }
  const auto is_partial = [](const CurvePoint& point) { return !point.survivors.are_all(); };
  if (line.has_rings && std::ranges::any_of(points, is_partial))
    clauses.push_back(fmt::format(
        "{} with points {} pointtype 6 pointsize 2.4*marker notitle",
        source(own + " && $7 < $8", has_limits ? "($4 > 0 ? $4 : $6)" : "$4", ""), colour));
  return clauses;
}

}  // namespace

Drawing drawing_of(const Figure& figure) {
  const Chart chart = chart_of(figure);
  Drawing drawing{figure.name, data_of(figure), "", chart.height_inches, figure.categories};
  std::vector<std::string> clauses;
  for (const Chart::Line& line : chart.lines) {
    for (const std::string& clause : clauses_of(chart, line)) clauses.push_back(clause);
    drawing.labels.push_back(line.drawn.label);
  }
  if (chart.has_limits)
    clauses.push_back(
        fmt::format("keyentry with points pointtype '{}' textcolor rgb 'black' title '{}'",
                    chart.sideways ? "←" : "↓", kLimitLabel));
  const int entries =
      static_cast<int>(chart.sideways ? 0 : chart.lines.size()) + (chart.has_limits ? 1 : 0);
  drawing.commands =
      (entries == 0 ? "unset key\n"
                    : fmt::format("set key tmargin center vertical maxrows {} reverse Left samplen "
                                  "3 width 0.5 noenhanced\n",
                                  (entries + chart.legend_columns - 1) / chart.legend_columns)) +
      fmt::format("set grid linetype 1 linecolor rgb '{}' dashtype solid linewidth 0.5\n",
                  kGridColour) +
      "set tics nomirror scale 0.5,0.25\n" + axis_commands('x', chart.x) +
      axis_commands('y', chart.y) + "plot " + joined(clauses, ", \\\n  ");
  return drawing;
}

}  // namespace movant
