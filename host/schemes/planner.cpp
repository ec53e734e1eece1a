#include "host/schemes/planner.hpp"

#include <algorithm>
#include <cmath>

namespace movant {

int Planner::most_users(int side) const {
  return setup_.serves(side) ? std::min(setup_.shape.antennas[side], setup_.shape.users[side]) : 0;
}

Planner& Planner::round() {
  rounds_.emplace_back();
  return *this;
}

Planner& Planner::downlink(int count, double most_leakage, double most_power) {
  return add(kernels::ChooseDownlink{
      choice(kernels::kTransmit, count), most_power,
      setup_.serves(kernels::kReceive) ? std::min(most_leakage, 1e30) : 1e30});
}

Planner& Planner::uplink(int count, double boldness) {
  return add(kernels::ChooseUplink{choice(kernels::kReceive, count), boldness});
}

Planner& Planner::search(int side, int sweeps, double si_limit, double scattered_share) {
  constexpr double kAll = 1e4;  // on ports, no small move will null it later
  if (held_ || !setup_.serves(side)) return *this;
  const auto scattered = static_cast<int>(std::ceil(scattered_share * setup_.shape.antennas[side]));
  return add(kernels::GridSearch{side, setup_.grid, sweeps, scattered, draws_++,
                                 !serves_both()                      ? 0
                                 : setup_.on_ports() && si_limit > 0 ? kAll
                                                                     : si_limit,
                                 goal_});
}

Planner& Planner::polish(int steps) { return add_polish(steps, 2, 1); }

Planner& Planner::settle(int steps) {
  if (goal_.objective != kernels::Objective::kMaxMin) return polish(steps);
  if (goal_.errors.exist()) return add_polish(steps / 4, 4, 5);
  return add_polish(steps / 3, 4, 4).add(kernels::BalancePowers{});
}

Planner& Planner::add(const kernels::SolverStep& step) {
  rounds_.back().push_back(step);
  return *this;
}

Planner& Planner::add_polish(int steps, int sharpness, int stages) {
  const kernels::PolishPlan plan{goal_, steps, !held_ && !setup_.on_ports(), sharpness, stages};
  return goal_.errors.exist() ? add(kernels::RobustPolish{plan}) : add(kernels::Polish{plan});
}

kernels::UserChoice Planner::choice(int side, int count) {
  return {std::min(count, most_users(side)), gambling_ ? 0.3 : 0.0, draws_++, goal_.is_fair()};
}

}  // namespace movant
