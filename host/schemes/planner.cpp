#include "host/schemes/planner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace movant {

int Planner::most_users(int side) const {
  return setup_.serves(side) ? std::min(setup_.shape.antennas[side], setup_.shape.users[side]) : 0;
}

Planner& Planner::round() {
  rounds_.push_back({{kernels::OpenDesign{}}, goal_.is_plain()});
  return *this;
}

Planner& Planner::rough_round() {
  rounds_.push_back({{kernels::OpenDesign{}}, false});
  return *this;
}

Planner& Planner::stand_in_round(double most_si_snr) {
  rough_round().rounds_.back().stand_in_si_snr = most_si_snr;
  errors_set_aside_ = std::exchange(goal_.errors, {});
  return *this;
}

Planner& Planner::leave_stand_in() {
  goal_.errors = errors_set_aside_;
  rounds_.back().stand_in_steps = std::exchange(rounds_.back().steps, {kernels::OpenDesign{}});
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

Planner& Planner::serve(const Lineup& lineup) {
  // An antenna on a line has one coordinate of the two that a null needs.
  const double mobility = !antennas_glide() ? 0 : grid().x.count == 1 ? 0.5 : 1;
  if (rounds_.back().steps.size() == 1) rounds_.back().steps.clear();  // it opens the design itself
  return add(kernels::ChooseUsers{
      .choice = {.count = kEveryone, .luck = lineup.luck, .draw = draws_++, .everyone = false},
      .rank = lineup.rank,
      .most = {most_users(kernels::kTransmit), most_users(kernels::kReceive)},
      .mobility = mobility});
}

Planner& Planner::quieten(int tries) {
  return !held_ && serves_both() ? add(kernels::QuietStart{grid(), tries, draws_++}) : *this;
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
          .grid = grid(),
          .sweeps = how.sweeps,
          .scattered = static_cast<int>(std::ceil(how.scattered * antennas)),
          .draw = draws_++,
          .si_limit = serves_both() ? most_si_snr : 0,
          .goal = goal_,
          .ranking = goal_.is_fair()        ? kernels::Ranking::kLogRates
                     : setup_.equal_weights ? kernels::Ranking::kEqualRates
                                            : kernels::Ranking::kRates,
          .restarts = antennas > 1 ? how.restarts : 0,
          .distortion = static_cast<float>(goal_.errors.distortion.on(side))};
}

Planner& Planner::polish(const Climb& how) {
  const kernels::PolishPlan plan{.goal = goal_,
                                 .steps = how.steps,
                                 .antennas_move = antennas_glide(),
                                 .sharpness = how.sharpness,
                                 .stages = how.stages};
  return goal_.errors.exist() ? add(kernels::RobustPolish{plan}) : add(kernels::Polish{plan});
}

Planner& Planner::follow(const Follow& how) {
  if (!can_follow()) return polish(Climb{.steps = 10});
  return add(kernels::NewtonPolish{goal_.objective, how.first_si_snr, how.growth, how.least_gain});
}

Planner& Planner::add(const kernels::SolverStep& step) {
  rounds_.back().steps.push_back(step);
  return *this;
}

kernels::UserChoice Planner::choice(int side, int count) {
  return {.count = std::min(count, most_users(side)),
          .luck = luck_,
          .draw = draws_++,
          .everyone = goal_.is_fair()};
}

}  // namespace movant
