// Counting how often rates are below some thresholds.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "movant/results.hpp"

namespace movant {

// Whose rate it is.
struct OutageKind {
  const char* name;   // in files
  const char* words;  // for a message
  const char* user;   // for a caption; null for the leading measure
  const char* axis_label;
  std::vector<Outage> PointSummary::*member;
};

inline constexpr std::array<OutageKind, 3> kOutageKinds{{
    {"outage", "outage", nullptr, "Outage probability", &PointSummary::outage},
    {"downlink_user_outage", "downlink users' outage", "a downlink user", "Downlink users' outage",
     &PointSummary::downlink_user_outage},
    {"uplink_user_outage", "uplink users' outage", "an uplink user", "Uplink users' outage",
     &PointSummary::uplink_user_outage},
}};

// From the probability to the farther end of its interval.
inline double reach_of(const Outage& outage) {
  return std::max(outage.high - outage.probability, outage.probability - outage.low);
}

// Realizations are independent, and the rates within one need not be.
class OutageCounts {
 public:
  explicit OutageCounts(const std::vector<double>& thresholds);

  // One realization's, and as many each time.
  void add(std::span<const double> rates) {
    ++realizations_;
    rates_each_ = std::ssize(rates);
    for (Threshold& threshold : thresholds_) {
      std::int64_t below = 0;
      for (const double rate : rates) below += static_cast<int>(rate < threshold.rate);
      threshold.sum += below;
      threshold.squares += below * below;
    }
  }
  [[nodiscard]] std::vector<Outage> outages() const;

 private:
  struct Threshold {
    double rate;
    // Over the realizations, of the number of rates below it.
    std::int64_t sum = 0;
    std::int64_t squares = 0;
  };

  [[nodiscard]] Outage outage_at(const Threshold& threshold) const;

  std::vector<Threshold> thresholds_;
  std::int64_t realizations_ = 0;
  std::int64_t rates_each_ = 0;
};

// What the rates of one realization are worth, as a number of independent ones, in estimating the
// share that is below a threshold. `sum` and `squares` are of each realization's count below it.
double independent_rates(std::int64_t sum, std::int64_t squares, std::int64_t realizations,
                         std::int64_t rates_each);

}  // namespace movant
