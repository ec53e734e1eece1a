// The quantities that a run measures for each realization.
#pragma once

#include <span>
#include <string_view>

#include "host/study/work_list.hpp"

namespace movant {

struct Measure {
  const char* key;    // in files
  const char* words;  // for an axis or a title, without the unit
  const char* brief;  // for a column
  double Outcome::*outcome;
  Statistic PointSummary::*statistic;
};

// All are in bit/s/Hz.
std::span<const Measure> all_measures();
const Measure& find_measure(std::string_view key);
const Measure& measure_of(Objective objective);

// That of the objective which all the schemes have, or else of the scenario's.
const Measure& leading_measure(const Study& study);

}  // namespace movant
