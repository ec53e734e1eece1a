// How many realizations a mean is over. One that leaves out failures or missed targets can flatter
// its scheme, so it is marked wherever it is shown.
#pragma once

#include <fmt/format.h>

#include "host/statistics/measures.hpp"

namespace movant {

struct Survivors {
  std::int64_t counted = 0;
  std::int64_t realizations = 0;

  [[nodiscard]] bool are_all() const { return counted == realizations; }
  [[nodiscard]] std::string text() const { return fmt::format("{} of {}", counted, realizations); }
  // "mine (5 of 10)", or the text alone if none failed.
  [[nodiscard]] std::string mark(const std::string& shown) const {
    return are_all() ? shown : fmt::format("{} ({})", shown, text());
  }
};

inline Survivors survivors_of(const PointSummary& point) {
  return {point.realizations - point.failed, point.realizations};
}

inline std::int64_t misses_of(const PointSummary& point) {
  return point.missed_targets ? point.missed_targets->count : 0;
}

inline Survivors survivors_of(const PointSummary& point, const Column& measure) {
  return {survivors_of(point).counted - (is_power(measure) ? misses_of(point) : 0),
          point.realizations};
}

inline Survivors paired_survivors_of(const PointSummary& point) {
  return {point.realizations - point.unpaired, point.realizations};
}

}  // namespace movant
