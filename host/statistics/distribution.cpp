#include "host/statistics/distribution.hpp"

#include <algorithm>
#include <cmath>

namespace movant {
namespace {

using FoundValues = std::map<std::int64_t, Ranking::Found>;

// A quantile's place among the ranks.
struct Between {
  Between(double fraction, std::int64_t count)
      : place(fraction * static_cast<double>(count - 1)),
        below(static_cast<std::int64_t>(place)),
        above(std::min(below + 1, count - 1)) {}

  [[nodiscard]] double value_in(const FoundValues& found) const {
    return std::lerp(found.at(below).value, found.at(above).value, place - std::floor(place));
  }

  double place;
  std::int64_t below, above;
};

// Every column and point of a run asks for the same.
const EnclosingRanks& ranks_among(std::int64_t count) {
  thread_local std::int64_t last_count = 0;
  thread_local EnclosingRanks ranks{};
  if (count == last_count) return ranks;
  for (std::size_t p = 0; p < ranks.size(); ++p)
    ranks[p] = enclosing_ranks(kPercentiles[p].fraction, count);
  last_count = count;
  return ranks;
}

}  // namespace

Statistic unknown_statistic() {
  Statistic statistic{NAN, NAN, NAN};
  for (const Percentile& percentile : kPercentiles)
    statistic.*percentile.value = statistic.*percentile.low = statistic.*percentile.high = NAN;
  return statistic;
}

Statistic Moments::statistic() const {
  Statistic statistic = unknown_statistic();
  if (count_ > 0) statistic.mean = mean_;
  if (count_ < 2) return statistic;
  const auto count = static_cast<double>(count_);
  statistic.standard_error = std::sqrt(squared_deviations_ / (count - 1) / count);
  statistic.margin95 = student_t975(count_ - 1) * statistic.standard_error;
  return statistic;
}

std::vector<double> quantiles_of(const Ranking& ranking, std::span<const double> fractions) {
  std::vector<std::int64_t> ranks;
  for (const double fraction : fractions) {
    const Between between(fraction, ranking.count());
    ranks.insert(ranks.end(), {between.below, between.above});
  }
  const FoundValues found = ranking.at(ranks);
  std::vector<double> values;
  for (const double fraction : fractions)
    values.push_back(Between(fraction, ranking.count()).value_in(found));
  return values;
}

void set_percentiles(const Ranking& ranking, const EnclosingRanks& ranks, Statistic& statistic) {
  std::vector<std::int64_t> wanted;
  for (std::size_t p = 0; p < ranks.size(); ++p) {
    const Between between(kPercentiles[p].fraction, ranking.count());
    wanted.insert(wanted.end(), {between.below, between.above, ranks[p].low, ranks[p].high});
  }
  const FoundValues found = ranking.at(wanted);
  for (std::size_t p = 0; p < ranks.size(); ++p) {
    const Percentile& percentile = kPercentiles[p];
    const double value = Between(percentile.fraction, ranking.count()).value_in(found);
    statistic.*percentile.value = value;
    // These two keep a NaN that comes first.
    statistic.*percentile.low = std::min(found.at(ranks[p].low).low, value);
    statistic.*percentile.high = std::max(found.at(ranks[p].high).high, value);
  }
}

Statistic Distribution::statistic() const {
  Statistic statistic = moments_.statistic();
  if (!std::isnan(statistic.mean))
    set_percentiles(ranking_, ranks_among(ranking_.count()), statistic);
  return statistic;
}

}  // namespace movant
