#include "host/plots/antenna_map.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "host/schemes/scheme_setup.hpp"
#include "host/study/arrays.hpp"
#include "host/study/sweeps.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"
#include "reference/receivers.hpp"

namespace movant {
namespace {

// The mean over the users who are not blocked, in dB from each one's own mean gain.
double gain_db(const std::vector<UserPaths>& users, double x, double y) {
  double sum = 0;
  int count = 0;
  for (const UserPaths& user : users) {
    std::complex<double> field;
    double mean = 0;
    for (std::size_t l = 0; l < user.gains.size(); ++l) {
      field += user.gains[l] *
               std::polar(1.0, -2 * std::numbers::pi *
                                   (user.directions[l][0] * x + user.directions[l][1] * y));
      mean += std::norm(user.gains[l]);
    }
    if (mean == 0) continue;
    sum += 10 * std::log10(std::max(std::norm(field) / mean, 1e-6));
    ++count;
  }
  return count > 0 ? sum / count : 0;
}

// Of a user at u, over the station's antennas, in dB from its own mean gain.
double user_gain_db(const UserPaths& user, const std::vector<Vector2>& antennas, const Vector2& u) {
  Channels alone;
  alone.downlink = {user};
  Design there;
  there.downlink_user_positions = {u};
  const std::vector<UserPaths> moved = reference::at_user_positions(alone, there).downlink;
  double sum = 0;
  for (const auto& [x, y] : antennas) sum += from_decibels(gain_db(moved, x, y));
  return 10 * std::log10(sum / static_cast<double>(antennas.size()));
}

std::string end_label_of(const Scenario& scenario, const Solution& after) {
  if (!is_for_least_power(scenario))
    return fmt::format("{} ({:.2f} bit/s/Hz)", after.label, after.rate);
  return after.meets_targets ? fmt::format("{} ({:.2f} dBm)", after.label, after.power_dbm)
                             : after.label + " (misses a target)";
}

std::string rounded(double value) { return fmt::format("{:.5g}", value); }

Vector2 pixel_at(const AntennaMap& map, int index) {
  const auto along = [&](int i) { return 2 * map.half * i / (map.pixels - 1) - map.half; };
  return {along(index % map.pixels), along(index / map.pixels)};
}

// Adds the side's rows to the data.
std::string plot_command(const AntennaMap& map, const AntennaMap::Side& side, TextTable& data) {
  const std::string name = lower_case(side.title);
  const auto rows_since = [&](std::size_t first) {
    return fmt::format("data every ::{}::{}", first, data.size() - 1);
  };
  std::size_t first = data.size();
  for (int i = 0; i < std::ssize(side.gains_db); ++i) {
    const auto [x, y] = pixel_at(map, i);
    data.push_back({name, "gain", rounded(x), rounded(y), rounded(side.gains_db[i]), "", ""});
  }
  const std::string image = rows_since(std::exchange(first, data.size()));
  for (std::size_t n = 0; n < side.starts.size(); ++n) {
    data.push_back({name, "antenna", number_text(side.starts[n][0]), number_text(side.starts[n][1]),
                    "", number_text(side.ends.at(n)[0]), number_text(side.ends.at(n)[1])});
  }
  if (side.starts.empty()) data.push_back({name, "antenna", "nan", "nan", "", "nan", "nan"});
  const std::string antennas = rows_since(std::exchange(first, data.size()));
  for (const auto& [x, y] : side.ports)
    data.push_back({name, "port", rounded(x), rounded(y), "", "", ""});
  const std::string ports =
      side.ports.empty() ? ""
                         : fmt::format(
                               "  {} using 3:4 with points pointtype 7 pointsize 0.25*marker "
                               "linecolor rgb '{}' notitle, \\\n",
                               rows_since(first), AntennaMap::kRoomColour);
  return fmt::format(
      "plot {0} using 3:4:5 with image notitle, \\\n{1}"
      "  {2} using 3:4:($6-$3):($7-$4) with vectors nohead linecolor rgb 'black' linewidth 0.7 "
      "notitle, \\\n"
      "  {2} using 3:4 with points pointtype 6 pointsize 1.5*marker linewidth 1.3 linecolor rgb "
      "'black' title '{3}', \\\n"
      "  {2} using 6:7 with points pointtype 7 pointsize 1.1*marker linecolor rgb '{4}' title "
      "{5}\n",
      image, ports, antennas, AntennaMap::kLabels[3], AntennaMap::kEndColour,
      gnuplot_string(map.end_label));
}

}  // namespace

AntennaMap antenna_map(const SchemeRow& scheme, const Scenario& scenario, const Channels& channels,
                       const Solution& before, const Solution& after) {
  constexpr int kMostPorts = 65;  // along a side
  const double length = std::max(scenario.region, width_of(scenario));
  AntennaMap map{length / 2,
                 {width_of(scenario) / 2, scenario.region / 2},
                 std::clamp(static_cast<int>(16 * length), 64, 256) + 1,
                 describe(after.sweep),
                 end_label_of(scenario, after),
                 {{{"Transmit", {}, before.tx_positions, after.tx_positions},
                   {"Receive", {}, before.rx_positions, after.rx_positions}}}};
  for (const int s : {0, 1}) {
    AntennaMap::Side& side = map.sides.at(s);
    for (int i = 0; i < map.pixels * map.pixels; ++i) {
      const auto [x, y] = pixel_at(map, i);
      side.gains_db.push_back(gain_db(s == 0 ? channels.downlink : channels.uplink, x, y));
    }
    const kernels::Ports ports = ports_of(scheme, scenario, s);
    if (ports.exist() && std::max(ports.columns, ports.rows) <= kMostPorts)
      side.ports = positions_of(ports, ports.count);
  }
  return map;
}

AntennaMap user_map(const Scenario& scenario, const Channels& channels, const Solution& after) {
  const int abreast = static_cast<int>(
      std::ceil(std::sqrt(std::max(channels.downlink.size(), channels.uplink.size()))));
  const double pitch = 1.1 * scenario.user_region;
  const double half = abreast * pitch / 2;
  const int pixels = std::clamp(static_cast<int>(32 * half), 128, 256) + 1;
  AntennaMap map{half, {half, half}, pixels, describe(after.sweep), end_label_of(scenario, after),
                 {}};
  map.tick = abreast * scenario.user_region / 2;
  const auto tile_at = [&](double along) {
    return std::min(static_cast<int>((along + half) / pitch), abreast - 1);
  };
  for (const int s : {0, 1}) {
    AntennaMap::Side& side = map.sides.at(s);
    side.title = s == 0 ? "Downlink" : "Uplink";
    const std::vector<UserPaths>& users = s == 0 ? channels.downlink : channels.uplink;
    for (int k = 0; const auto& [x, y] :
                    s == 0 ? after.downlink_user_positions : after.uplink_user_positions) {
      const int row = k / abreast;
      const Vector2 centre{(k++ % abreast + 0.5) * pitch - half, half - (row + 0.5) * pitch};
      side.starts.push_back(centre);
      side.ends.push_back({centre[0] + x, centre[1] + y});
    }
    side.gains_db.resize(static_cast<std::size_t>(map.pixels) * map.pixels, NAN);
    for (int i = 0; i < map.pixels * map.pixels; ++i) {
      const auto [x, y] = pixel_at(map, i);
      const int k = tile_at(-y) * abreast + tile_at(x);
      if (k >= std::ssize(users)) continue;
      const Vector2 u{x - side.starts[k][0], y - side.starts[k][1]};
      if (std::max(std::abs(u[0]), std::abs(u[1])) <= scenario.user_region / 2)
        side.gains_db[i] =
            user_gain_db(users[k], s == 0 ? after.tx_positions : after.rx_positions, u);
    }
  }
  return map;
}

Drawing drawing_of(const AntennaMap& map, const std::string& name) {
  TextTable data{{"side", "kind", "x", "y", "gain_db", "end_x", "end_y"}};
  std::string commands = fmt::format(
      "set xrange [-{0}:{0}]\nset yrange [-{0}:{0}]\nset cbrange [{1}]\n"
      "set palette defined (0 '{2}', 1 '{3}')\nset tics nomirror out scale 0.4\n"
      "set xlabel '{4}' offset 0,0.6\nset xtics {5:.3g} offset 0,0.3\nset ytics {5:.3g}\n"
      "set tmargin at screen 0.80\nset bmargin at screen 0.18\nset multiplot\n",
      AntennaMap::kMargin * map.half, fmt::join(AntennaMap::kGainRange, ":"),
      AntennaMap::kGainColours[0], AntennaMap::kGainColours[1], AntennaMap::kLabels[0], map.tick);
  if (!map.point.empty())
    commands += fmt::format("set label {} at screen 0.5,0.908 center font ',9' noenhanced\n",
                            gnuplot_string(map.point));
  if (map.corner[0] != map.corner[1]) {
    commands += fmt::format(
        "set object rectangle from -{0},-{1} to {0},{1} front fillstyle empty border rgb '{2}' "
        "linewidth 1.2\n",
        map.corner[0], map.corner[1], AntennaMap::kRoomColour);
  }
  commands += fmt::format(
      "set lmargin at screen 0.115\nset rmargin at screen 0.469\nset title '{}' offset 0,-0.9\n"
      "set ylabel '{}' offset 1.6,0\nset format y\nunset colorbox\n"
      "set key at screen 0.5,1.0 center top vertical maxrows 1 reverse Left samplen 1 width -3 "
      "noenhanced\n",
      map.sides[0].title, AntennaMap::kLabels[1]);
  commands += plot_command(map, map.sides[0], data);
  commands += fmt::format(
      "set lmargin at screen 0.499\nset rmargin at screen 0.853\nset title '{}' offset 0,-0.9\n"
      "unset ylabel\nset format y ''\nunset key\nset cbtics 5 offset -0.7,0\n"
      "set cblabel '{}' offset -0.8,0\nset colorbox user origin 0.868,0.18 size 0.02,0.62\n",
      map.sides[1].title, AntennaMap::kLabels[2]);
  commands += plot_command(map, map.sides[1], data);
  return {name, data, commands + "unset multiplot", AntennaMap::kHeightInches, {map.end_label}};
}

}  // namespace movant
