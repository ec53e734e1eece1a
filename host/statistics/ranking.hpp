// The values of a stream by their rank, in bounded memory.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace movant {

// It is exact for up to a number of values. Beyond that it keeps a histogram, whose bins are 2^-12
// (relative) or 2^-24 (absolute) wide.
class Ranking {
 public:
  struct Found {
    double value;      // in a histogram, its bin's edge that is nearer to 0
    double low, high;  // between which it surely is
  };

  explicit Ranking(std::int64_t exact_limit) : exact_limit_(exact_limit) {}

  void add(double value);
  void add(std::span<const double> values);
  [[nodiscard]] std::int64_t count() const { return count_; }
  // The ranks count from 0, in ascending order of value. One that is out of range gets NaN.
  [[nodiscard]] std::map<std::int64_t, Found> at(std::vector<std::int64_t> ranks) const;

 private:
  using Ranks = std::span<const std::int64_t>;

  struct Page {
    std::int64_t count = 0;
    std::vector<std::uint32_t> bins;  // empty until one is used
  };

  inline void count_in_histogram(double value);
  void find_in_histogram(Ranks ranks, std::map<std::int64_t, Found>& found) const;

  std::int64_t exact_limit_;
  std::int64_t count_ = 0;
  std::vector<double> values_;
  std::vector<Page> pages_;
  Found near_zero_{0, 0, 0};                      // the bin around 0, which may hold nothing else
  std::map<std::int64_t, std::int64_t> carries_;  // by bin, of counts that passed 32 bits
};

}  // namespace movant
