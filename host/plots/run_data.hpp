// What the figures need of a run, from whichever files its folder still has. The rows are read as
// any table is, since a spreadsheet may have saved them.
#pragma once

#include <array>
#include <map>

#include "host/io/results/manifest.hpp"
#include "host/statistics/measures.hpp"
#include "host/statistics/survivors.hpp"
#include "host/study/work_list.hpp"

namespace movant {

// One scheme at one sweep point.
struct Series {
  std::vector<double> rates;
  std::vector<std::array<double, 2>> trace_sums;  // of the rate and its square
  std::size_t longest_trace = 0;
  std::int64_t traces = 0;
  Survivors survivors;  // among the rows that were read

  void add_trace(const std::vector<double>& trace);
};

struct RunData {
  Summary summary;
  bool finished = false;
  std::map<std::size_t, std::vector<Series>> detailed;  // by point, for the points that get figures
  std::map<std::size_t, Solution> mapped;               // by scheme, if solutions were saved
};

// What the folder was asked to hold, with its channel file where that is now.
Manifest identify_run(const std::filesystem::path& folder, const Notice& notice);

// Which of `count` sweep points get a figure of some kind.
std::vector<std::size_t> spread_over(std::size_t count, const char* what, const Notice& notice);

struct MapChoice {
  std::int64_t point;
  std::int64_t realization;
};

// Each `rate` and `rates` is of the measure.
RunData read_run(const std::filesystem::path& folder, const WorkList& work_list,
                 bool with_solutions, const Column& measure, MapChoice mapped,
                 const Notice& notice);

}  // namespace movant
