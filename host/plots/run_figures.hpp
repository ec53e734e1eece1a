// The kinds of figure that a run has, but for its maps.
#pragma once

#include "host/plots/figure.hpp"
#include "host/plots/run_data.hpp"

namespace movant {

struct FigureChoice {
  const Column& measure;
  std::string x = {};  // these two as in PlotOptions
  std::string curves = {};
  SweepPoint where = {};  // only the points with these values
  bool as_one = false;    // every sweep that is left gives curves, and not further figures
  Notice notice = {};
  std::optional<double> below = {};  // only this one of the outage rates
};

struct FigureSet {
  std::vector<Figure> all = {};
  std::string why_none = {};
  bool is_remediable = true;  // another run could give some, so it is worth saying
};

struct FigureKind {
  // One value for each point; or a curve, from the summary, the rows or the solutions.
  enum Needs { kValues, kUsers, kRates, kTraces };

  const char* name;
  Needs needs;
  FigureSet (*make)(const RunData&, const FigureChoice&);
};

std::span<const FigureKind> figure_kinds();

// The sweep's place in the study. Throws InputError if the run does not sweep that key.
std::size_t sweep_named(const Study& study, const std::string& key);

// The sweep points that have those values, by their number. Throws InputError if there are none.
std::vector<std::size_t> points_where(const Summary& summary, const SweepPoint& where);

// A curve's name and style for one of several settings. A scheme has its colour and marker, and a
// setting its dashes, or with no line another marker. A lone scheme's settings differ in all three.
Curve curve_for(const Summary& summary, std::size_t scheme, const std::string& setting, int number,
                bool has_line = true);

}  // namespace movant
