#include "host/plots/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/plots/survivor_marks.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

struct LineStyle {
  const char* colour;
  const char* dashes;
  int marker;
};

// Colours that readers with colour blindness can tell apart.
constexpr std::array<LineStyle, 15> kLineStyles{{{"#0072B2", "solid", 7},
                                                 {"#B2182B", "solid", 5},
                                                 {"#000000", "(8,5)", 4},
                                                 {"#009E73", "(2,3)", 8},
                                                 {"#C77C00", "(8,3,2,3)", 12},
                                                 {"#7B3294", "(4,4)", 2},
                                                 {"#666666", "(14,4)", 10},
                                                 {"#3D9BD1", "(8,3,2,3,2,3)", 6},
                                                 {"#C77C00", "solid", 9},
                                                 {"#009E73", "solid", 13},
                                                 {"#7B3294", "(8,5)", 11},
                                                 {"#000000", "(2,3)", 1},
                                                 {"#B2182B", "(8,3,2,3)", 14},
                                                 {"#0072B2", "(4,4)", 3},
                                                 {"#666666", "solid", 15}}};

constexpr std::array kDashes{"solid", "(8,5)", "(2,3)", "(8,3,2,3)", "(14,4)", "(8,3,2,3,2,3)"};

// Gnuplot reads a row as one line, and does not know doubled quotes.
std::string one_line(std::string label) {
  std::replace_if(
      label.begin(), label.end(), [](unsigned char c) { return c < 0x20 || c == '"'; }, ' ');
  return label;
}

std::string plot_clauses(const Figure& figure, std::size_t index) {
  const Curve& curve = figure.curves[index];
  const LineStyle& style = kLineStyles.at(curve.style % kLineStyles.size());
  const std::string source = fmt::format("data skip 1 using 3:($1 == {} ? $4 : NaN)", index);
  const std::string colour = fmt::format("linecolor rgb '{}'", style.colour);
  const std::string marker = fmt::format("pointtype {} pointsize marker", style.marker);
  const std::string title = figure.kind == Figure::kCategories && figure.curves.size() == 1
                                ? "notitle"
                                : "title " + gnuplot_string(curve.label);
  const std::size_t gap =
      figure.kind == Figure::kDenseCurves ? std::max<std::size_t>(1, curve.points.size() / 8) : 1;
  std::string clauses =
      figure.kind == Figure::kCategories || figure.kind == Figure::kScatter
          ? fmt::format("{} with points {} {} {}", source, colour, marker, title)
          : fmt::format("{} with linespoints {} linewidth 1.5 dashtype {} {} pointinterval {} {}",
                        source, colour,
                        curve.dashes ? kDashes.at(*curve.dashes % kDashes.size()) : style.dashes,
                        marker, gap, title);
  if (figure.kind == Figure::kDenseCurves) return clauses;
  // The intervals are drawn as vectors, because gnuplot's own error bars blank out the markers.
  clauses += fmt::format(
      ", \\\n  data skip 1 using 3:($1 == {} ? $5 : NaN):(0):($6-$5) with vectors "
      "heads size screen 0.005,90 fixed {} dashtype solid notitle",
      index, colour);
  const auto is_partial = [](const CurvePoint& point) { return !point.survivors.are_all(); };
  if (rings_points(figure) && std::ranges::any_of(curve.points, is_partial)) {
    clauses += fmt::format(
        ", \\\n  data skip 1 using 3:($1 == {} && $7 < $8 ? $4 : NaN) with points {} pointtype 6 "
        "pointsize 2.4*marker notitle",
        index, colour);
  }
  return clauses;
}

// Gnuplot's own range for x ends on a tick, which wastes a narrow figure's width.
std::string x_axis(const Figure& figure) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const Curve& curve : figure.curves) {
    for (const CurvePoint& point : curve.points) {
      low = std::fmin(low, point.x);
      high = std::fmax(high, point.x);
    }
  }
  if (figure.logarithmic_x) {
    const double factor = low == high ? 2 : std::pow(high / low, 0.04);
    return fmt::format("set logscale x\nset format x '%g'\nset xrange [{}:{}]\n", low / factor,
                       high * factor);
  }
  const double room = figure.kind == Figure::kCategories || low == high ? 0.5 : 0.03 * (high - low);
  std::string commands =
      low <= high ? fmt::format("set xrange [{}:{}]\n", low - room, high + room) : "";
  if (figure.whole_x && low <= high) {
    const double rough = std::max(1.0, (high - low) / 8);
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    commands += fmt::format("set xtics {}\n", decade * (rough <= decade       ? 1
                                                        : rough <= 2 * decade ? 2
                                                        : rough <= 5 * decade ? 5
                                                                              : 10));
  }
  if (figure.kind != Figure::kCategories) return commands;
  std::vector<std::string> ticks;
  std::size_t characters = 0;
  for (const std::string& category : figure.categories) {
    ticks.push_back(fmt::format("{} {}", gnuplot_string(category), ticks.size()));
    characters = std::max(characters, category.size());
  }
  return commands + fmt::format("set xtics {}({})\n",
                                characters * ticks.size() > 44 ? "rotate by 30 right " : "",
                                joined(ticks, ", "));
}

// Long names are read more easily down the side.
std::optional<std::string> sideways(const Figure& figure) {
  std::vector<std::string> ticks;
  std::size_t characters = 0;
  for (const std::string& category : figure.categories) {
    ticks.push_back(fmt::format("{} {}", gnuplot_string(category), ticks.size()));
    characters = std::max(characters, category.size());
  }
  if (figure.kind != Figure::kCategories || figure.curves.size() != 1 || !figure.title.empty() ||
      figure.x_label != "Scheme" || characters * ticks.size() <= 44)
    return std::nullopt;
  return fmt::format(
      "set grid linecolor rgb '#DDDDDD' dashtype solid linewidth 0.5\nset tics nomirror scale 0.5\n"
      "set xlabel {0} offset 0,0.3\nset offsets graph 0.04, graph 0.04, 0, 0\nset yrange "
      "[{1}:-0.5]\nset ytics ({2}) font ',{3}'\n"
      "plot data skip 1 using 4:3 with points linecolor rgb '{4}' pointtype 7 pointsize marker "
      "notitle, \\\n"
      "  data skip 1 using 5:3:($6-$5):(0) with vectors heads size screen 0.005,90 fixed linecolor "
      "rgb '{4}' notitle",
      gnuplot_string(figure.y_label), static_cast<double>(ticks.size()) - 0.5, joined(ticks, ", "),
      characters > 24 ? 8 : 11, kLineStyles[0].colour);
}

TextTable data_of(const Figure& figure) {
  const bool counts = leaves_out_any(figure);
  TextTable data{{"curve", "label", "x", "y", "y_low95", "y_high95"}};
  if (counts) data[0].insert(data[0].end(), {"counted", "realizations"});
  for (std::size_t c = 0; c < figure.curves.size(); ++c) {
    for (const auto& [x, y, margin, survivors] : figure.curves[c].points) {
      const double half = std::isfinite(margin) ? margin : 0;
      data.push_back({std::to_string(c), one_line(figure.curves[c].label), number_text(x),
                      number_text(y), number_text(y - half), number_text(y + half)});
      if (counts)
        data.back().insert(data.back().end(), {std::to_string(survivors.counted),
                                               std::to_string(survivors.realizations)});
    }
  }
  return data;
}

}  // namespace

Drawing drawing_of(const Figure& unmarked) {
  const TextTable data = data_of(unmarked);
  const Figure figure = with_marked_names(unmarked);
  std::vector<std::string> clauses;
  std::size_t longest_label = 0;
  for (std::size_t c = 0; c < figure.curves.size(); ++c) {
    clauses.push_back(plot_clauses(figure, c));
    longest_label = std::max(longest_label, figure.curves[c].label.size());
  }
  if (const auto commands = sideways(figure))
    return {figure.name, data, *commands,
            0.6 + 0.19 * static_cast<double>(figure.categories.size())};
  const std::size_t columns = longest_label <= 10 ? 3 : longest_label <= 24 ? 2 : 1;
  const std::size_t rows = (figure.curves.size() + columns - 1) / columns;
  std::string commands = fmt::format(
      "set key tmargin center vertical maxrows {} reverse Left samplen 3 width 0.5\n"
      "set grid linecolor rgb '#DDDDDD' dashtype solid linewidth 0.5\n"
      "set tics nomirror scale 0.5\n"
      "set xlabel {} offset 0,0.3\nset ylabel {} offset 0.8,0\n",
      rows,
      gnuplot_string(figure.title.empty() ? figure.x_label
                                          : fmt::format("{}; {}", figure.x_label, figure.title)),
      gnuplot_string(figure.y_label));
  const bool never_negative = std::ranges::all_of(figure.curves, [](const Curve& curve) {
    return std::ranges::none_of(curve.points, [](const CurvePoint& point) { return point.y < 0; });
  });
  commands += figure.logarithmic_y ? "set logscale y\n"
              : never_negative     ? "set yrange [0<*:*]\n"
                                   : "";
  commands += x_axis(figure) + "plot " + joined(clauses, ", \\\n  ");
  return {figure.name, data, commands, 2.35 + 0.14 * static_cast<double>(rows)};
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
