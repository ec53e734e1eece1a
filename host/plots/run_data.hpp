// What the figures need of a run, from whichever files its folder still has. The rows are read as
// any table is, since a spreadsheet may have saved them.
#pragma once

#include <map>
#include <span>

#include "host/io/results/manifest.hpp"
#include "host/statistics/distribution.hpp"
#include "host/statistics/measures.hpp"
#include "host/statistics/survivors.hpp"
#include "host/study/work_list.hpp"

namespace movant {

// The mean of some traces, step by step. One that has ended keeps its last value.
class TraceMean {
 public:
  // One that is empty, or not finite, is left out.
  void add(std::span<const double> trace);
  [[nodiscard]] std::int64_t count() const { return ends_.count(); }
  [[nodiscard]] std::size_t longest() const { return steps_.size(); }
  [[nodiscard]] Statistic at(std::size_t step) const {
    return (step < steps_.size() ? steps_[step] : ends_).statistic();
  }

 private:
  std::vector<Moments> steps_;
  Moments ends_;
};

// One scheme at one sweep point.
struct Series {
  static constexpr std::size_t kMostRates = 200000;  // a CDF needs no more

  std::vector<double> rates;
  TraceMean trace, search_trace;
  Survivors survivors;  // among the rows that were read
};

struct RunData {
  Summary summary;  // with only the measure's means, unless the run is finished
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

// Each `rates` is of the measure.
RunData read_run(const std::filesystem::path& folder, const WorkList& work_list,
                 bool with_solutions, const Column& measure, MapChoice mapped,
                 const Notice& notice);

}  // namespace movant
