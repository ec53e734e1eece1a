#include "host/commands/paper/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/intervals.hpp"

namespace movant {

Estimate::Estimate(std::span<const float> values) {
  double count = 0;
  for (const float value : values) {
    counted_.push_back(!std::isnan(value));
    if (std::isnan(value)) continue;
    value_ += value;
    ++count;
  }
  value_ /= count;
  for (const float value : values)
    influences_.push_back(std::isnan(value) ? 0 : (value - value_) / count);
}

double Estimate::margin95() const {
  const auto count = std::ssize(influences_);
  if (count < 2) return std::nan("");
  double variance = 0;
  for (const double influence : influences_) variance += influence * influence;
  return student_t975(count - 1) *
         std::sqrt(variance * static_cast<double>(count) / static_cast<double>(count - 1));
}

Survivors Estimate::survivors() const {
  return {std::count(counted_.begin(), counted_.end(), true), std::ssize(counted_)};
}

void Estimate::leave_out(const Estimate& other) {
  for (std::size_t i = 0; i < counted_.size(); ++i)
    counted_[i] = counted_[i] && other.counted_.at(i);
}

Estimate operator-(Estimate a, const Estimate& b) {
  a.leave_out(b);
  a.value_ -= b.value_;
  for (std::size_t i = 0; i < a.influences_.size(); ++i) a.influences_[i] -= b.influences_.at(i);
  return a;
}

Estimate percent_above(Estimate a, const Estimate& b) {
  a.leave_out(b);
  const double ratio = a.value_ / b.value_;
  a.value_ = 100 * (ratio - 1);
  for (std::size_t i = 0; i < a.influences_.size(); ++i)
    a.influences_[i] = 100 * (a.influences_[i] - ratio * b.influences_.at(i)) / b.value_;
  return a;
}

}  // namespace movant
