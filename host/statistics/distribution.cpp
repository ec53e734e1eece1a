#include "host/statistics/distribution.hpp"

#include <algorithm>
#include <bit>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <limits>

namespace movant {
namespace {

// A magnitude's bin is the top bits of its representation: the exponent, and 12 of the mantissa.
constexpr unsigned kDroppedBits = 40;
constexpr std::uint64_t top_bits(double magnitude) {
  return std::bit_cast<std::uint64_t>(magnitude) >> kDroppedBits;
}
constexpr std::uint64_t kZeroBits = top_bits(0x1p-24) - 1;
constexpr std::int64_t kBinsEachSign = top_bits(0x1p20) - kZeroBits;

}  // namespace

void Distribution::add(double value) {
  ++count_;
  const double deviation = value - mean_;
  mean_ += deviation / static_cast<double>(count_);
  squared_deviations_ += deviation * (value - mean_);
  if (count_ <= kExactLimit) {
    values_.push_back(value);
    return;
  }
  if (histogram_.empty()) {
    histogram_.resize(2 * kBinsEachSign + 1);
    for (const double earlier : values_) count_in_histogram(earlier);
    values_ = std::vector<double>();
  }
  count_in_histogram(value);
}

void Distribution::count_in_histogram(double value) {
  const auto bin = static_cast<std::int64_t>(
      std::clamp(top_bits(std::abs(value)), kZeroBits, kZeroBits + kBinsEachSign) - kZeroBits);
  ++histogram_[kBinsEachSign + (value < 0 ? -bin : bin)];
}

double Distribution::histogram_value(std::int64_t rank) const {
  std::int64_t index = 0;
  for (; rank >= histogram_[index]; ++index) rank -= histogram_[index];
  const std::int64_t bin = index - kBinsEachSign;
  if (bin == 0) return 0;
  return std::copysign(std::bit_cast<double>((kZeroBits + std::abs(bin)) << kDroppedBits), bin);
}

Statistic Distribution::statistic() const {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  if (count_ == 0 || std::isnan(mean_)) return {kNan, kNan, kNan, kNan, kNan, kNan};
  std::vector<double> values = values_;
  const auto ranked = [&](std::int64_t rank) {
    if (!histogram_.empty()) return histogram_value(rank);
    std::nth_element(values.begin(), values.begin() + rank, values.end());
    return values[rank];
  };
  const auto percentile = [&](double fraction) {
    const double place = fraction * static_cast<double>(count_ - 1);
    const auto below = static_cast<std::int64_t>(place);
    return std::lerp(ranked(below), ranked(std::min(below + 1, count_ - 1)),
                     place - std::floor(place));
  };
  const auto count = static_cast<double>(count_);
  const double error = count_ > 1 ? std::sqrt(squared_deviations_ / (count - 1) / count) : kNan;
  return {mean_,
          error,
          count_ > 1 ? student_t975(count_ - 1) * error : kNan,
          percentile(0.05),
          percentile(0.5),
          percentile(0.95)};
}

double student_t975(std::int64_t degrees_of_freedom) {
  namespace math = boost::math;
  using InDouble = math::policies::policy<math::policies::promote_double<false>>;
  return quantile(
      math::students_t_distribution<double, InDouble>(static_cast<double>(degrees_of_freedom)),
      0.975);
}

}  // namespace movant
