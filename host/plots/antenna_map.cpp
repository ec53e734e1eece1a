#include "host/plots/antenna_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/study/arrays.hpp"
#include "host/study/sweeps.hpp"
#include "host/util/numbers.hpp"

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

std::string rounded(double value) { return fmt::format("{:.5g}", value); }

// Adds the ports to the data, unless they are too many to tell apart.
std::string ports_clause(const kernels::Ports& ports, const char* side, TextTable& data) {
  if (!ports.exist() || std::max(ports.columns, ports.rows) > 65) return "";
  for (const auto& [x, y] : positions_of(ports, ports.count))
    data.push_back({side, "port", rounded(x), rounded(y), "", "", ""});
  return fmt::format(
      "  data every ::{}::{} using 3:4 with points pointtype 7 pointsize 0.25*marker linecolor rgb "
      "'#0072B2' notitle, \\\n",
      data.size() - ports.count, data.size() - 1);
}

}  // namespace

Drawing antenna_map(const SchemeRow& scheme, const Scenario& scenario, const Channels& channels,
                    const Solution& before, const Solution& after) {
  // A narrower region is outlined on the square around it.
  const double length = std::max(scenario.region, width_of(scenario));
  const double half = length / 2;
  const int steps = std::clamp(static_cast<int>(16 * length), 64, 256);
  const int pixels = (steps + 1) * (steps + 1);
  TextTable data{{"side", "kind", "x", "y", "gain_db", "end_x", "end_y"}};
  std::string commands = fmt::format(
      "set xrange [{0}:{1}]\nset yrange [{0}:{1}]\nset cbrange [-10:6]\n"
      "set palette defined (0 '#606060', 1 '#FFFFFF')\nset tics nomirror out scale 0.4\n"
      "set xlabel 'x (wavelengths)' offset 0,0.6\nset xtics {2:.2g} offset 0,0.3\nset ytics "
      "{2:.2g}\n"
      "set tmargin at screen 0.80\nset bmargin at screen 0.18\nset multiplot\n",
      -1.04 * half, 1.04 * half, half);
  if (!after.sweep.empty())
    commands += fmt::format("set label {} at screen 0.5,0.908 center font ',9'\n",
                            gnuplot_string(describe(after.sweep)));
  if (width_of(scenario) != scenario.region) {
    commands += fmt::format(
        "set object rectangle from {},{} to {},{} front fillstyle empty border rgb '#0072B2' "
        "linewidth 1.2\n",
        -width_of(scenario) / 2, -scenario.region / 2, width_of(scenario) / 2, scenario.region / 2);
  }
  for (const bool transmit : {true, false}) {
    const char* side = transmit ? "transmit" : "receive";
    const std::size_t first = data.size();
    for (int i = 0; i < pixels; ++i) {
      const int row = i / (steps + 1);
      const double x = length * (i % (steps + 1)) / steps - half;
      const double y = length * row / steps - half;
      data.push_back({side, "gain", rounded(x), rounded(y),
                      rounded(gain_db(transmit ? channels.downlink : channels.uplink, x, y)), "",
                      ""});
    }
    const auto& starts = transmit ? before.tx_positions : before.rx_positions;
    const auto& ends = transmit ? after.tx_positions : after.rx_positions;
    for (std::size_t n = 0; n < starts.size(); ++n) {
      data.push_back({side, "antenna", number_text(starts[n][0]), number_text(starts[n][1]), "",
                      number_text(ends.at(n)[0]), number_text(ends.at(n)[1])});
    }
    const std::string antennas =
        fmt::format("data every ::{}::{}", first + pixels, data.size() - 1);
    const std::string ports =
        ports_clause(ports_of(scheme, scenario, transmit ? 0 : 1), side, data);
    commands += transmit
                    ? "set lmargin at screen 0.115\nset rmargin at screen 0.469\nset title "
                      "'Transmit' offset 0,-0.9\n"
                      "set ylabel 'y (wavelengths)' offset 1.6,0\nset format y\nunset colorbox\n"
                      "set key at screen 0.5,1.0 center top vertical maxrows 1 reverse Left "
                      "samplen 1 width -3\n"
                    : "set lmargin at screen 0.499\nset rmargin at screen 0.853\nset title "
                      "'Receive' offset 0,-0.9\n"
                      "unset ylabel\nset format y ''\nunset key\nset cbtics 5 offset -0.7,0\nset "
                      "cblabel 'Mean gain (dB)' offset -0.8,0\n"
                      "set colorbox user origin 0.868,0.18 size 0.02,0.62\n";
    commands += fmt::format(
        "plot data every ::{0}::{1} using 3:4:5 with image notitle, \\\n{5}"
        "  {2} using 3:4:($6-$3):($7-$4) with vectors nohead linecolor rgb 'black' linewidth 0.7 "
        "notitle, \\\n"
        "  {2} using 3:4 with points pointtype 6 pointsize 1.5*marker linewidth 1.3 linecolor rgb "
        "'black' title {3}, \\\n"
        "  {2} using 6:7 with points pointtype 7 pointsize 1.1*marker linecolor rgb '#B2182B' "
        "title {4}\n",
        first, first + pixels - 1, antennas, gnuplot_string("start"),
        gnuplot_string(fmt::format("{} ({:.2f} bit/s/Hz)", after.label, after.rate)), ports);
  }
  return {"antennas", data, commands + "unset multiplot", 2.0};
}

}  // namespace movant
