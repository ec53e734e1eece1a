// The rates of one direction's users, taken together. Those of one realization may be dependent.
#pragma once

#include "host/statistics/distribution.hpp"

namespace movant {

struct UserSide {
  const char* words;
  const char* name;  // of its statistics in files
  std::optional<UserRate> PointSummary::*member;
};

inline constexpr std::array<UserSide, 2> kUserSides{{
    {"downlink", "downlink_user_rate", &PointSummary::downlink_user_rate},
    {"uplink", "uplink_user_rate", &PointSummary::uplink_user_rate},
}};

class UserDistribution {
 public:
  // One realization's, and as many each time.
  void add(std::span<const double> rates);
  [[nodiscard]] UserRate user_rate() const;

 private:
  [[nodiscard]] Ends<std::int64_t> ranks_around(double fraction, double quantile) const;

  Moments averages_;                 // of each realization's users
  Ranking ranking_{1 << 12};         // a hundred exact percentiles of more would be slow
  std::vector<double> first_rates_;  // of whole realizations; they show how dependent users are
  std::int64_t users_ = 0;
};

}  // namespace movant
