#include "host/schemes/search_plans.hpp"

#include <algorithm>

#include "host/schemes/goal_rounds.hpp"

namespace movant {
namespace {

using kernels::kReceive;
using kernels::kTransmit;

constexpr int kEveryone = Planner::kEveryone;
constexpr double kFullPower = Planner::kFullPower;

// A search takes self-interference to be at most this far above the noise. The polish can
// null it with small moves, so a search that fears it less finds the users' higher peaks.
constexpr double kNone = 0;
constexpr double kFaint = 1;
constexpr double kLow = 10;
constexpr double kModerate = 30;
constexpr double kStrong = 200;

void refine(Planner& plan) {
  plan.search(kTransmit, 2, kNone)
      .search(kReceive, 2, kFaint)
      .search(kReceive, 1, kModerate)
      .polish(24);
}

// Each user that a receive array serves needs its own null in the self-interference, so about half
// as many users as antennas do best.
int affordable_uplink(const Planner& plan) {
  return std::max(2, plan.setup().shape.antennas[kReceive] / 2);
}

// The rate has separate peaks: the uplink first with the downlink quiet, and the downlink first
// with every uplink user, with one, or with as many as the array can null for.
void first_effort(Planner& plan) {
  const kernels::Shape& shape = plan.setup().shape;
  if (!plan.serves_both()) {
    plan.round().downlink(kEveryone).explore(kTransmit, 2, kNone, 6);
    plan.uplink(kEveryone, 1).explore(kReceive, 2, kNone, 6).polish(10);
    return refine(plan.round());
  }
  plan.round().quiet_downlink().uplink(kEveryone, kFullPower).explore(kReceive, 1, kModerate);
  plan.round().downlink(kEveryone).explore(kTransmit, 2, kNone, 4);
  plan.uplink(kEveryone, 1).explore(kReceive, 2, kLow, 1).polish(6);
  plan.round().uplink(1, 4).explore(kReceive, 1, 3).polish_into_nulls(4, 4, kModerate);
  plan.round()
      .uplink(affordable_uplink(plan), 1)
      .explore(kReceive, 2, kLow)
      .polish_into_nulls(4, 5, kModerate);
  plan.round()
      .search(kTransmit, 1, kNone)
      .explore(kReceive, 1, kModerate)
      .polish_into_nulls(5, 3, 300);
  // A larger array takes longer to settle, and so does an uplink that outweighs the downlink.
  if (!plan.setup().equal_weights ||
      std::max(shape.antennas[kTransmit], shape.antennas[kReceive]) > 4)
    refine(plan.round());
}

void restart_uplink(Planner& plan, int users, double boldness) {
  plan.uplink(users, boldness).explore(kReceive, 2, kLow, 2, 1);
  plan.polish_into_nulls(6, 5, kModerate).polish(10);
}

void further_effort(Planner& plan, int effort) {
  const int uplink_users = plan.serves_both() ? affordable_uplink(plan) : kEveryone;
  plan.round();
  switch (effort % 8) {
    case 2:
    case 4: plan.downlink(kEveryone).explore(kTransmit, 2, kNone, 6, 0.5); break;
    case 3:
      plan.downlink(std::max(1, plan.most_users(kTransmit) - 1))
          .explore(kTransmit, 2, kNone, 2, 0.5);
      return restart_uplink(plan, kEveryone, 4);
    case 5:
      plan.downlink(kEveryone).explore(kTransmit, 2, kNone, 4, 1);
      return restart_uplink(plan, 1, 4);
    case 6: plan.explore(kTransmit, 1, kNone, 3); break;
    case 7:
      plan.quiet_downlink().search(kTransmit, 2, kNone, 0.5).uplink(kEveryone, kFullPower);
      return refine(plan.search(kReceive, 2, kModerate, 0.5).polish(10));
    case 0: return refine(plan.search(kTransmit, 1, kNone, 0.25).search(kReceive, 1, kFaint, 0.25));
    default: break;
  }
  restart_uplink(plan, uplink_users, 1);
}

// With no polish to move the antennas, ports have many more local peaks.
void restart_on_ports(Planner& plan) {
  constexpr int kRestarts = 9;
  for (int i = 0; i < kRestarts; ++i) {
    const int fewer = i % 3 == 2 ? 1 : 0;
    const int uplink_users = plan.serves_both() && i % 3 == 1 ? 1 : kEveryone;
    plan.round()
        .downlink(std::max(1, plan.most_users(kTransmit) - fewer))
        .search(kTransmit, 2, kNone, 1);
    plan.uplink(uplink_users, 2).search(kReceive, 2, kStrong, 1).polish(6);
    plan.search(kTransmit, 1, kStrong).search(kReceive, 1, kStrong).polish(6);
  }
}

void held_starts(Planner& plan) {
  plan.round().downlink(kEveryone).uplink(kEveryone, 1).polish(10);
  plan.round().downlink(kEveryone).uplink(1, 4).polish(10);
  plan.round().quiet_downlink().uplink(kEveryone, kFullPower).polish(10);
}

void plan_sum_rate(Planner& plan) {
  first_effort(plan);
  plan.gamble();
  if (plan.setup().on_ports()) {
    restart_on_ports(plan);
    held_starts(plan);
  }
  for (int effort = 2; effort <= plan.setup().effort; ++effort) further_effort(plan, effort);
}

void plan_held_sum_rate(Planner& plan) {
  held_starts(plan);
  if (!plan.setup().row->places_first()) return;
  // Antennas that were not placed for the users may do better to serve fewer.
  const int most = plan.most_users(kTransmit);
  plan.gamble();
  for (const int users : {most - 1, most - 1, most - 2}) {
    if (users > 0) plan.round().downlink(users).uplink(kEveryone, 2).polish(12);
  }
  plan.round().uplink(kEveryone, 4).polish(12);
  plan.round().polish(20);
}

}  // namespace

std::vector<Round> search_rounds(const SchemeSetup& setup, const kernels::Goal& goal, bool held) {
  Planner plan(setup, goal);
  if (held) plan.hold();
  if (goal.is_fair()) {
    plan_fair_rounds(plan);
  } else if (goal.errors.exist()) {
    plan_robust_rounds(plan);
  } else if (held) {
    plan_held_sum_rate(plan);
  } else {
    plan_sum_rate(plan);
  }
  return plan.take();
}

}  // namespace movant
