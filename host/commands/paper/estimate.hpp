// Differences and ratios of means over the same realizations, with their errors by the delta
// method.
#pragma once

#include <span>
#include <vector>

#include "host/statistics/survivors.hpp"

namespace movant {

class Estimate {
 public:
  // The mean of the values that are not NaN.
  explicit Estimate(std::span<const float> values);

  [[nodiscard]] double value() const { return value_; }
  // Half the width of the 95% interval; NaN from one realization.
  [[nodiscard]] double margin95() const;
  // The realizations that each of its means counts.
  [[nodiscard]] Survivors survivors() const;

  // Both must come from the same realizations.
  friend Estimate operator-(Estimate a, const Estimate& b);
  // a / b − 1, in percent
  friend Estimate percent_above(Estimate a, const Estimate& b);

 private:
  void leave_out(const Estimate& other);

  double value_ = 0;
  std::vector<double> influences_;  // of each realization, to first order
  std::vector<bool> counted_;
};

}  // namespace movant
