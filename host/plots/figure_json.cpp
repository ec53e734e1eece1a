#include "host/plots/figure_json.hpp"

#include "host/io/json_document.hpp"
#include "host/util/enum_words.hpp"

namespace movant {
namespace {

OrderedJson axis_json(const Axis& axis) {
  return {
      {"label", axis.label}, {"range", {axis.low, axis.high}}, {"logarithmic", axis.logarithmic},
      {"whole", axis.whole}, {"categories", axis.categories},  {"slanted", axis.slanted}};
}

OrderedJson line_json(const Chart::Line& line) {
  static const std::vector<std::string> shapes = words_of_enum<Marker>();
  const Style& style = line.drawn.style;
  OrderedJson points = OrderedJson::array();
  for (const CurvePoint& point : line.drawn.points) {
    points.push_back({point.x, point.y, point.low, point.high, point.is_limit,
                      line.has_rings && !point.survivors.are_all()});
  }
  return {{"label", line.drawn.label},
          {"colour", style.colour},
          {"dashes", style.dashes},
          {"marker", shapes.at(static_cast<int>(style.marker))},
          {"filled", style.filled},
          {"weight", style.weight},
          {"marker_scale", style.marker_scale()},
          {"marker_gap", line.marker_gap},
          {"joined", line.joined},
          {"has_bars", line.has_bars},
          {"arrow_factor", line.arrow_factor},
          {"arrow_shift", line.arrow_shift},
          {"points", points}};
}

}  // namespace

std::string to_json(const Chart& chart) {
  OrderedJson lines = OrderedJson::array();
  for (const Chart::Line& line : chart.lines) lines.push_back(line_json(line));
  return json_text({{"inches", {kColumnInches, chart.height_inches}},
                    {"x", axis_json(chart.x)},
                    {"y", axis_json(chart.y)},
                    {"sideways", chart.sideways},
                    {"grid_colour", kGridColour},
                    {"legend_columns", chart.legend_columns},
                    {"limit_label", chart.has_limits ? kLimitLabel : ""},
                    {"arrow_end", kArrowEnd},
                    {"lines", lines}});
}

std::string to_json(const AntennaMap& map) {
  OrderedJson sides = OrderedJson::array();
  for (const AntennaMap::Side& side : map.sides) {
    sides.push_back({{"title", side.title},
                     {"gains_db", side.gains_db},
                     {"starts", side.starts},
                     {"ends", side.ends},
                     {"ports", side.ports}});
  }
  return json_text({{"inches", {kColumnInches, AntennaMap::kHeightInches}},
                    {"half", map.half},
                    {"tick", map.tick},
                    {"margin", AntennaMap::kMargin},
                    {"corner", map.corner},
                    {"pixels", map.pixels},
                    {"gain_range", AntennaMap::kGainRange},
                    {"gain_colours", AntennaMap::kGainColours},
                    {"end_colour", AntennaMap::kEndColour},
                    {"room_colour", AntennaMap::kRoomColour},
                    {"labels", AntennaMap::kLabels},
                    {"point", map.point},
                    {"end_label", map.end_label},
                    {"sides", sides}});
}

}  // namespace movant
