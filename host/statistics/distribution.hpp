// The mean, its error and the percentiles of a stream of values, in bounded memory.
#pragma once

#include <cstdint>
#include <vector>

#include "movant/results.hpp"

namespace movant {

// Percentiles are exact for up to kExactLimit values. Beyond that they come from a histogram and
// are low in magnitude by at most 2^-12 (relative) or 2^-24 (absolute).
class Distribution {
 public:
  static constexpr std::int64_t kExactLimit = 1 << 16;

  void add(double value);
  [[nodiscard]] Statistic statistic() const;

 private:
  void count_in_histogram(double value);
  // The value of this rank in ascending order, from 0.
  [[nodiscard]] double histogram_value(std::int64_t rank) const;

  std::int64_t count_ = 0;
  double mean_ = 0;
  double squared_deviations_ = 0;
  std::vector<double> values_;
  std::vector<std::uint32_t> histogram_;
};

// The 97.5% point of Student's t.
double student_t975(std::int64_t degrees_of_freedom);

}  // namespace movant
