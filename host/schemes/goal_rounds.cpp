#include "host/schemes/goal_rounds.hpp"

#include <algorithm>
#include <array>

namespace movant {
namespace {

// At these powers, the polish cannot null what a search would ignore.
constexpr double kAllLeakage = 1e4;

struct Opening {
  double leakage;   // of the downlink, over the noise
  double boldness;  // of the uplink
  int fewer_downlink = 0;
  int uplink_users = Planner::kEveryone;
};

Planner& open_round(Planner& plan, const Opening& opening, bool scatter) {
  plan.round().downlink(std::max(1, plan.most_users(kernels::kTransmit) - opening.fewer_downlink),
                        opening.leakage);
  plan.search(kernels::kTransmit, 2, 0, scatter ? 1 : 0)
      .uplink(opening.uplink_users, opening.boldness);
  return plan.search(kernels::kReceive, 2, kAllLeakage, scatter ? 1 : 0);
}

Planner& revisit(Planner& plan) {
  return plan.search(kernels::kTransmit, 1, kAllLeakage).search(kernels::kReceive, 1, kAllLeakage);
}

}  // namespace

// Several short polishes do better than a long one, since each takes up the receivers afresh.
void plan_fair_rounds(Planner& plan) {
  constexpr std::array<Opening, 6> kForLeast{{{3, 4}, {1, 4}, {10, 4}, {2, 10}, {30, 1}, {0.3, 4}}};
  constexpr std::array<Opening, 6> kForMean{{{10, 4}, {30, 1}, {5, 4}, {20, 4}, {300, 1}, {2, 10}}};
  const auto& openings = plan.goal().objective == Objective::kMaxMin ? kForLeast : kForMean;
  const auto restart = [&](int number) {
    open_round(plan, openings.at(number % openings.size()), number > 0).polish(8);
    revisit(plan).polish(8);
    revisit(plan).polish(6).polish(6).polish(6).settle(36);
  };
  const int restarts = !plan.is_held() ? 4 : plan.serves_both() ? 6 : 1;
  for (int number = 0; number < restarts; ++number) restart(number);
  plan.round().polish(6).settle(60);
  for (int effort = 2; effort <= plan.setup().effort && !plan.is_held(); ++effort)
    restart(restarts + effort - 2);
}

void plan_robust_rounds(Planner& plan) {
  constexpr std::array<Opening, 8> kOpenings{{{300, 4},
                                              {30, 10},
                                              {1000, 2, 0, 2},
                                              {30, 4, 1},
                                              {10, 10, 2},
                                              {1, Planner::kFullPower},
                                              {HUGE_VAL, 1, 0, 1},
                                              {100, 20, 1}}};
  const auto restart = [&](int number) {
    open_round(plan, kOpenings.at(number % kOpenings.size()), number > 0).polish(10);
    revisit(plan).polish(18);
  };
  // With small errors, the trusting design is near the peak.
  plan.round().polish(20);
  if (!plan.is_held() && plan.serves_both())
    plan.round()
        .downlink(Planner::kEveryone, 300)
        .uplink(Planner::kEveryone, 4)
        .polish(12)
        .polish(18);
  const int restarts = plan.is_held() ? 8 : 3;
  for (int number = 0; number < restarts; ++number) {
    restart(number);
    plan.gamble();
  }
  revisit(plan.round()).polish(12).polish(24);
  for (int effort = 2; effort <= plan.setup().effort && !plan.is_held(); ++effort) {
    restart(restarts + effort - 2);
    // One side starts afresh, against the other as it is.
    revisit(plan.round().search(kernels::kTransmit, 3, kAllLeakage, 1).polish(10)).polish(18);
    plan.round().uplink(2 + effort % 3, 4).search(kernels::kReceive, 3, kAllLeakage, 1).polish(10);
    revisit(plan).polish(18);
  }
}

}  // namespace movant
