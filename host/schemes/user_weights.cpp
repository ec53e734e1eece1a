#include "host/schemes/user_weights.hpp"

#include <numeric>

namespace movant {

std::vector<double> user_weights(const Scenario& scenario) {
  std::vector<double> weights = scenario.weights;
  if (weights.empty()) {
    const auto& share = scenario.uplink_share;
    for (int k = 0; k < scenario.downlink_users; ++k)
      weights.push_back(share ? (1 - *share) / scenario.downlink_users : 1);
    for (int k = 0; k < scenario.uplink_users; ++k)
      weights.push_back(share ? *share / scenario.uplink_users : 1);
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace movant
