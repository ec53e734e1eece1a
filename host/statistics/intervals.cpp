#include "host/statistics/intervals.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>

namespace movant {
namespace {

namespace math = boost::math;
using InDouble = math::policies::policy<math::policies::promote_double<false>>;

constexpr double kTail = 0.025;

// The most events that a binomial falls short of with a probability of at most kTail.
std::int64_t surely_reached(double probability, std::int64_t trials) {
  const auto n = static_cast<double>(trials);
  const auto falls_short = [&](double events) {
    return events > n ? 1 : math::ibetac(events, n - events + 1, probability, InDouble{});
  };
  const double mean = n * probability;
  double events = std::max(0.0, std::floor(mean - 1.96 * std::sqrt(mean * (1 - probability))));
  while (falls_short(events + 1) <= kTail) ++events;
  while (events > 0 && falls_short(events) > kTail) --events;
  return static_cast<std::int64_t>(events);
}

}  // namespace

double student_t975(std::int64_t degrees_of_freedom) {
  return quantile(
      math::students_t_distribution<double, InDouble>(static_cast<double>(degrees_of_freedom)),
      0.975);
}

Ends<double> binomial_interval(double events, double trials) {
  return {events > 0 ? math::ibeta_inv(events, trials - events + 1, kTail, InDouble{}) : 0,
          events < trials ? math::ibetac_inv(events + 1, trials - events, kTail, InDouble{}) : 1};
}

Ends<std::int64_t> enclosing_ranks(double fraction, std::int64_t count) {
  return {surely_reached(fraction, count) - 1, count - surely_reached(1 - fraction, count)};
}

}  // namespace movant
