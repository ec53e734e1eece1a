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
  if (held_ || !setup_.serves(side)) return *this;
  return add(grid_search(side, sweeps, si_limit, scattered_share));
}

Planner& Planner::explore(int side, int sweeps, double si_limit, int restarts,
                          double scattered_share) {
  constexpr int kMostForCoarse = 6;  // more antennas need more places to choose among
  if (held_ || !setup_.serves(side)) return *this;
  kernels::GridSearch step = grid_search(side, sweeps, si_limit, scattered_share);
  if (setup_.shape.antennas[side] <= kMostForCoarse) step.grid = kernels::coarsened(step.grid);
  step.hasty = !setup_.on_ports();
  step.restarts = setup_.shape.antennas[side] > 1 ? restarts : 0;
  return add(step);
}

kernels::GridSearch Planner::grid_search(int side, int sweeps, double si_limit,
                                         double scattered_share) {
  constexpr double kAll = 1e4;  // on ports, no small move will null it later
  if (setup_.on_ports() && si_limit > 0) si_limit = kAll;
  const kernels::Ranking by_rate =
      setup_.equal_weights ? kernels::Ranking::kEqualRates : kernels::Ranking::kRates;
  return {.side = side,
          .grid = setup_.grid,
          .sweeps = sweeps,
          .scattered = static_cast<int>(std::ceil(scattered_share * setup_.shape.antennas[side])),
          .draw = draws_++,
          .si_limit = serves_both() ? si_limit : 0,
          .goal = goal_,
          .ranking = goal_.is_fair() ? kernels::Ranking::kLogRates : by_rate};
}

Planner& Planner::polish(int steps) { return add_polish(steps, 2, 1); }

Planner& Planner::polish_into_nulls(int steps, int stages, double first_si_snr) {
  if (!serves_both() || held_ || setup_.on_ports()) return polish(steps * stages / 2);
  return add(kernels::Polish{{goal_, steps, true, 1, stages, first_si_snr}});
}

Planner& Planner::settle(int steps) {
  if (goal_.objective != Objective::kMaxMin) return polish(steps);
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
