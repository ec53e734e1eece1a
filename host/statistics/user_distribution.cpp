#include "host/statistics/user_distribution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/statistics/outage.hpp"

namespace movant {

void UserDistribution::add(std::span<const double> rates) {
  constexpr std::size_t kMostKept = 1U << 14U;
  users_ = std::ssize(rates);
  averages_.add(std::accumulate(rates.begin(), rates.end(), 0.0) / static_cast<double>(users_));
  ranking_.add(rates);
  first_rates_.reserve(kMostKept);
  if (first_rates_.size() + rates.size() <= kMostKept)
    first_rates_.insert(first_rates_.end(), rates.begin(), rates.end());
}

// The ranks for as many independent rates as these are worth, scaled to all that there are.
Ends<std::int64_t> UserDistribution::ranks_around(double fraction, double quantile) const {
  std::int64_t sum = 0;
  std::int64_t squares = 0;
  for (auto first = first_rates_.begin(); first != first_rates_.end(); first += users_) {
    const std::int64_t below =
        std::count_if(first, first + users_, [&](double rate) { return rate <= quantile; });
    sum += below;
    squares += below * below;
  }
  const double effective =
      std::round(static_cast<double>(averages_.count()) *
                 independent_rates(sum, squares, std::ssize(first_rates_) / users_, users_));
  const auto scaled = [&](std::int64_t rank) {
    return static_cast<std::int64_t>(std::floor((static_cast<double>(rank) + 0.5) / effective *
                                                static_cast<double>(ranking_.count())));
  };
  const auto [low, high] = enclosing_ranks(fraction, static_cast<std::int64_t>(effective));
  return {scaled(low), scaled(high)};
}

UserRate UserDistribution::user_rate() const {
  UserRate found{averages_.statistic(), {}};
  if (averages_.count() == 0) return found;
  std::array<double, 101> fractions{};
  for (std::size_t i = 0; i < fractions.size(); ++i) fractions[i] = static_cast<double>(i) / 100;
  found.percentiles = quantiles_of(ranking_, fractions);
  EnclosingRanks ranks{};
  for (std::size_t p = 0; p < ranks.size(); ++p) {
    const double fraction = kPercentiles[p].fraction;
    ranks[p] = ranks_around(fraction, found.percentiles[std::lround(100 * fraction)]);
  }
  set_percentiles(ranking_, ranks, found.statistic);
  return found;
}

}  // namespace movant
