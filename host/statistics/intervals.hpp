// The 95% intervals of means, probabilities and percentiles. docs/statistics.md gives the methods.
#pragma once

#include <cstdint>

namespace movant {

template <class T>
struct Ends {
  T low, high;
};

// The 97.5% point of Student's t.
double student_t975(std::int64_t degrees_of_freedom);

// Clopper and Pearson's interval for a probability. The counts need not be whole.
Ends<double> binomial_interval(double events, double trials);

// The ranks, from 0, of the two values that enclose a quantile. One that `count` values cannot give
// is −1 or `count`.
Ends<std::int64_t> enclosing_ranks(double fraction, std::int64_t count);

}  // namespace movant
