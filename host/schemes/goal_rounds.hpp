// The rounds of a search for a fair or a robust goal. Their peaks differ in how loud each direction
// is, and are far below the power limits.
#pragma once

#include "host/schemes/planner.hpp"

namespace movant {

void plan_fair_rounds(Planner& plan);
void plan_robust_rounds(Planner& plan);

}  // namespace movant
