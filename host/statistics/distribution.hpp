// The mean and the percentiles of a stream of values, with their intervals, in bounded memory.
#pragma once

#include <array>

#include "host/statistics/intervals.hpp"
#include "host/statistics/ranking.hpp"
#include "movant/results.hpp"

namespace movant {

struct Percentile {
  const char* name;
  double fraction;
  double Statistic::*value;
  double Statistic::*low;
  double Statistic::*high;
};

inline constexpr std::array<Percentile, 3> kPercentiles{{
    {"p05", 0.05, &Statistic::p05, &Statistic::p05_low, &Statistic::p05_high},
    {"p50", 0.5, &Statistic::p50, &Statistic::p50_low, &Statistic::p50_high},
    {"p95", 0.95, &Statistic::p95, &Statistic::p95_low, &Statistic::p95_high},
}};

// All NaN.
Statistic unknown_statistic();

class Moments {
 public:
  void add(double value) {
    const double deviation = value - mean_;
    mean_ += deviation / static_cast<double>(++count_);
    squared_deviations_ += deviation * (value - mean_);
  }
  [[nodiscard]] std::int64_t count() const { return count_; }
  // Its percentiles are NaN.
  [[nodiscard]] Statistic statistic() const;

 private:
  std::int64_t count_ = 0;
  double mean_ = 0;
  double squared_deviations_ = 0;
};

// Each lies between the two nearest ranks.
std::vector<double> quantiles_of(const Ranking& ranking, std::span<const double> fractions);

using EnclosingRanks = std::array<Ends<std::int64_t>, kPercentiles.size()>;

// Sets the percentiles, and their intervals from those ranks.
void set_percentiles(const Ranking& ranking, const EnclosingRanks& ranks, Statistic& statistic);

// Of values that are independent.
class Distribution {
 public:
  void add(double value) {
    moments_.add(value);
    ranking_.add(value);
  }
  [[nodiscard]] const Moments& moments() const { return moments_; }
  [[nodiscard]] Statistic statistic() const;

 private:
  Moments moments_;
  Ranking ranking_{1 << 16};
};

}  // namespace movant
