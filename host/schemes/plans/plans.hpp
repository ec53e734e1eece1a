// A plan for each kind of goal. Each file has all the numbers that tune its own.
#pragma once

#include "host/schemes/planner.hpp"

namespace movant::plans {

void plan_sum_rate(Planner& plan);
// Under channel error or distortion.
void plan_robust_sum_rate(Planner& plan);
void plan_for_every_user(Planner& plan);
void plan_for_weakest_user(Planner& plan);
void plan_least_power(Planner& plan);

// Any of those, for users whose antennas move too.
void plan_with_moving_users(Planner& plan, void (*plan_for_goal)(Planner&));

}  // namespace movant::plans
