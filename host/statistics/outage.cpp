#include "host/statistics/outage.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/intervals.hpp"

namespace movant {

OutageCounts::OutageCounts(const std::vector<double>& thresholds) {
  for (const double rate : thresholds) thresholds_.push_back({rate});
}

std::vector<Outage> OutageCounts::outages() const {
  std::vector<Outage> outages(thresholds_.size());
  std::ranges::transform(thresholds_, outages.begin(),
                         [&](const Threshold& threshold) { return outage_at(threshold); });
  return outages;
}

Outage OutageCounts::outage_at(const Threshold& threshold) const {
  if (realizations_ == 0) return {threshold.rate, NAN, NAN, NAN};
  const auto count = static_cast<double>(realizations_);
  const double share =
      static_cast<double>(threshold.sum) / static_cast<double>(realizations_ * rates_each_);
  const double worth =
      independent_rates(threshold.sum, threshold.squares, realizations_, rates_each_);
  const auto [low, high] = binomial_interval(
      worth * static_cast<double>(threshold.sum) / static_cast<double>(rates_each_), worth * count);
  // A kind of realization that has not come yet may be this likely, and have every rate below, or
  // none.
  const double unseen = binomial_interval(0, count).high;
  return {threshold.rate, share, std::min(low, share - unseen * share),
          std::max(high, share + unseen * (1 - share)), threshold.sum};
}

// p (1 − p) over the variance of a realization's own share. That is taken to be at least what one
// odd rate in the whole sample would give.
double independent_rates(std::int64_t sum, std::int64_t squares, std::int64_t realizations,
                         std::int64_t rates_each) {
  if (rates_each == 1 || sum == 0 || sum == realizations * rates_each) return 1;
  const auto count = static_cast<double>(realizations);
  const double mean = static_cast<double>(sum) / count;
  const double variance = static_cast<double>(squares) / count - mean * mean;
  return std::max(1.0,
                  mean * (static_cast<double>(rates_each) - mean) / std::max(variance, 1 / count));
}

}  // namespace movant
