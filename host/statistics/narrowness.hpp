// How near a run's intervals are to what `until` asks.
#pragma once

#include <span>

#include "movant/results.hpp"

namespace movant {

// Of the interval that is furthest from it.
struct Narrowness {
  double excess = 0;  // its reach from the estimate, over the reach allowed; infinite if unknown
  double growth = 0;  // the factor by which the realizations must grow, as a forecast
  std::string name = {};
  std::string reach = {};  // as "±0.02", or why there is none

  [[nodiscard]] bool is_met() const { return excess <= 1; }
};

// The study must have an `until`. It covers the leading measure's mean, and every outage.
Narrowness narrowness_of(const Study& study, std::span<const PointSummary> points);

// Empty unless the run ended short of its `until`.
std::string shortfall_of(const Summary& summary);

}  // namespace movant
