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

std::vector<double> user_targets(const Scenario& scenario) {
  std::vector<double> targets = user_weights(scenario);
  for (int i = 0; i < std::ssize(targets); ++i) {
    const bool is_silent = i >= scenario.downlink_users && scenario.duplex == Duplex::kDownlink;
    targets[i] = targets[i] > 0 && !is_silent
                     ? scenario.target_rate.at(scenario.target_rate.size() > 1 ? i : 0)
                     : 0;
  }
  return targets;
}

}  // namespace movant
