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

Planner& Planner::serve(const Downlink& downlink) {
  return add(kernels::ChooseDownlink{
      .choice = choice(kernels::kTransmit, downlink.users),
      .most_power = downlink.most_power,
      .most_leakage = setup_.serves(kernels::kReceive) ? downlink.most_si_snr : kUnlimited});
}

Planner& Planner::serve(const Uplink& uplink) {
  return add(kernels::ChooseUplink{choice(kernels::kReceive, uplink.users), uplink.boldness});
}

Planner& Planner::search(int side, const Search& how) {
  return moves(side) ? add(grid_search(side, how)) : *this;
}

Planner& Planner::explore(int side, const Search& how) {
  constexpr int kMostForCoarse = 6;  // more antennas need more places to choose among
  if (!moves(side)) return *this;
  kernels::GridSearch step = grid_search(side, how);
  if (setup_.shape.antennas[side] <= kMostForCoarse) step.grid = kernels::coarsened(step.grid);
  step.hasty = !setup_.on_ports();
  return add(step);
}

kernels::GridSearch Planner::grid_search(int side, const Search& how) {
  const int antennas = setup_.shape.antennas[side];
  // On ports, no small move will null the self-interference later.
  const double most_si_snr =
      setup_.on_ports() && how.most_si_snr > 0 ? kernels::kMostSearchedSnr : how.most_si_snr;
  return {.side = side,
          .grid = setup_.grid,
          .sweeps = how.sweeps,
          .scattered = static_cast<int>(std::ceil(how.scattered * antennas)),
          .draw = draws_++,
          .si_limit = serves_both() ? most_si_snr : 0,
          .goal = goal_,
          .ranking = goal_.is_fair() ? kernels::Ranking::kLogRates : setup_.sum_rate_ranking,
          .restarts = antennas > 1 ? how.restarts : 0};
}

Planner& Planner::polish(Climb how) {
  const bool antennas_move = !held_ && !setup_.on_ports();
  if (how.first_si_snr > 0 && !(antennas_move && serves_both()))
    how = {.steps = how.steps * how.stages / 2};
  const kernels::PolishPlan plan{.goal = goal_,
                                 .steps = how.steps,
                                 .antennas_move = antennas_move,
                                 .sharpness = how.sharpness,
                                 .stages = how.stages,
                                 .first_si_snr = how.first_si_snr};
  return goal_.errors.exist() ? add(kernels::RobustPolish{plan}) : add(kernels::Polish{plan});
}

Planner& Planner::add(const kernels::SolverStep& step) {
  rounds_.back().push_back(step);
  return *this;
}

kernels::UserChoice Planner::choice(int side, int count) {
  return {.count = std::min(count, most_users(side)),
          .luck = luck_,
          .draw = draws_++,
          .everyone = goal_.is_fair()};
}

}  // namespace movant
