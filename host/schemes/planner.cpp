#include "host/schemes/planner.hpp"

#include <algorithm>
#include <cmath>
#include <span>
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

void Planner::retry(double near_miss, Objective objective, void (*more)(Planner&)) {
  const std::size_t first = rounds_.size();
  const Objective own = std::exchange(goal_.objective, objective);
  const int effort = std::exchange(effort_, 1);
  more(*this);
  goal_.objective = own;
  effort_ = effort;
  for (Round& round : std::span(rounds_).subspan(first)) round.near_miss = near_miss;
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

Planner& Planner::search(int side, const Search& how) { return search_side(side, how, false); }
Planner& Planner::explore(int side, const Search& how) { return search_side(side, how, true); }

Planner& Planner::search_side(int side, const Search& how, bool in_haste) {
  const UserSearch users{.most_si_snr = how.most_si_snr};
  if (users_free_ && how.scattered == 1)
    move_users(side, {.most_si_snr = how.most_si_snr, .scattered = true});
  if (moves(side)) add_search(grid_search(side, how, in_haste));
  // Where the station is held, the users take its sweeps.
  for (int sweep = 0; users_free_ && sweep < (held_ ? how.sweeps : 1); ++sweep)
    move_users(side, users);
  return *this;
}

kernels::Ranking Planner::ranking() const {
  if (goal_.is_fair()) return kernels::Ranking::kLogRates;
  return setup_.equal_weights ? kernels::Ranking::kEqualRates : kernels::Ranking::kRates;
}

kernels::GridSearch Planner::grid_search(int side, const Search& how, bool in_haste) {
  constexpr int kMostForCoarse = 6;  // more antennas need more places to choose among
  const int antennas = setup_.shape.antennas[side];
  // On ports, no small move will null the self-interference later.
  const double most_si_snr =
      setup_.on_ports() && how.most_si_snr > 0 ? kernels::kMostSearchedSnr : how.most_si_snr;
  return {.side = side,
          .grid = in_haste && antennas <= kMostForCoarse ? kernels::coarsened(grid()) : grid(),
          .sweeps = how.sweeps,
          .scattered = static_cast<int>(std::ceil(how.scattered * antennas)),
          .draw = draws_++,
          .si_limit = serves_both() ? most_si_snr : 0,
          .goal = goal_,
          .ranking = ranking(),
          .restarts = antennas > 1 ? how.restarts : 0,
          .hasty = in_haste && !setup_.on_ports(),
          .distortion = static_cast<float>(goal_.errors.distortion.on(side))};
}

Planner& Planner::move_users(int side, const UserSearch& how) {
  constexpr double kMostPoints = 33;
  if (!setup_.serves(side)) return *this;
  // Rounding must not enlarge the square.
  auto half_side = static_cast<float>(setup_.user_region / 2);
  if (half_side > setup_.user_region / 2) half_side = std::nextafter(half_side, 0.0F);
  const double points =
      std::clamp(std::ceil(how.density * setup_.user_region) + 1, 3.0, kMostPoints);
  return add_search(kernels::MoveUsers{.side = side,
                                       .half_side = half_side,
                                       .points = static_cast<int>(points),
                                       .refinements = how.refinements,
                                       .scattered = how.scattered,
                                       .draw = draws_++,
                                       .si_limit = serves_both() ? how.most_si_snr : 0,
                                       .goal = goal_,
                                       .ranking = ranking()});
}

Planner& Planner::add_search(const kernels::SolverStep& step) {
  const auto weighs = [](const kernels::SolverStep& earlier) {
    return std::holds_alternative<kernels::MeetTargets>(earlier) ||
           std::holds_alternative<kernels::TargetPolish>(earlier);
  };
  const std::vector<kernels::SolverStep>& steps = rounds_.back().steps;
  if (std::ranges::any_of(steps, weighs) && !weighs(steps.back())) meet_targets(1);
  return add(step);
}

Planner& Planner::meet_targets(int turns, int rising_turns, int sharpness) {
  return add(kernels::MeetTargets{turns, rising_turns, sharpness});
}

Planner& Planner::polish(const Climb& how) {
  const kernels::PolishPlan plan{.goal = goal_,
                                 .steps = how.steps,
                                 .antennas_move = antennas_glide(),
                                 .sharpness = how.sharpness,
                                 .stages = how.stages};
  if (meets_targets()) return add(kernels::TargetPolish{plan});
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
