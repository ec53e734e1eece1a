// From a scheme and a scenario to the choices of step that the kernels take.
#pragma once

#include <array>
#include <optional>

#include "host/schemes/scheme_row.hpp"
#include "kernels/bound/tight_bound.hpp"
#include "kernels/steps/fade_steps.hpp"
#include "movant/designs.hpp"

namespace movant {

// The other beams have closed forms.
inline bool are_iterated(Beams beams) { return beams == Beams::kFp || beams == Beams::kBest; }

// All that is the same across a batch. Sweep points with equal setups can share one.
struct SchemeSetup {
  const SchemeRow* row;
  kernels::Shape shape;
  kernels::IterationSettings iteration;
  Start first_beams;
  bool single;
  bool estimated;  // the solver sees a channel with errors
  bool refit;
  double time_share;
  int effort;  // 1 for a scheme that does not search
  // These five are set only for a scheme that searches the region.
  kernels::SearchGrid grid = {};
  kernels::SearchGrid robust_grid = {};  // the part of it where the errors leave the phases known
  bool equal_weights = false;
  bool heavy_uplink = false;  // its users' mean weight is over twice the downlink's
  bool cramped = false;       // an array fills over half of its region
  Directions directions;
  Beams beams;  // what solves the final beams; never kAuto
  // Whether a moving scheme's own beams are dropped, and `beams` solved at its final positions.
  bool solves_again;
  Beams score;  // the beams that rank layouts; kAuto for a scheme that ranks none
  std::array<kernels::Ports, 2> ports;
  // Each is 0 for a scheme that does not use it.
  int tries;
  int particles;
  int swarm_iterations;
  kernels::Goal goal;
  bool given_is_estimate;
  std::optional<kernels::BoundCells> tight_bound = {};
  bool whole_designs = false;           // the host gives them, and they need only be scored
  kernels::Distortion distortion = {};  // in the score; the goal has it too if it is robust
  bool for_statistics = false;          // it places antennas itself, and not for the true fade
  double user_region = 0;
  bool users_given = false;             // the host gives their positions, and they stay there
  double target_slack = kDefaultSlack;  // how far short of its target a rate may fall, as a share

  // Whether rounds of search follow the iterations.
  [[nodiscard]] bool searches() const { return beams == Beams::kBest || searches_region(); }
  [[nodiscard]] bool searches_region() const {
    return row->placement == kernels::Placement::kGlobalSearch;
  }
  [[nodiscard]] bool beams_iterate() const { return are_iterated(beams); }
  // Whether the final beams start afresh, at positions that were settled without them.
  [[nodiscard]] bool solves_beams_last() const {
    return row->places_first() || solves_again || for_statistics;
  }
  [[nodiscard]] bool meets_targets() const { return goal.objective == Objective::kLeastPower; }
  [[nodiscard]] bool on_ports() const { return ports[0].exist(); }
  [[nodiscard]] bool serves(int side) const {
    return shape.users[side] > 0 && !(side == kernels::kReceive && iteration.uplink_silent);
  }
  // For the final beams, and for those that rank layouts.
  [[nodiscard]] kernels::ClosedForm closed_form() const;
  [[nodiscard]] kernels::ClosedForm score_form() const;
  // For those that compare layouts over several fades.
  [[nodiscard]] kernels::ClosedForm fades_form() const;
  [[nodiscard]] kernels::TakeStatistics statistics_step(bool channels_are_given) const {
    return {!channels_are_given, estimated && !given_is_estimate, true};
  }
  // Only where there is a tight_bound.
  [[nodiscard]] kernels::TightBound bound_step() const;
  [[nodiscard]] kernels::Layout layout(int history_size = 0) const;

  friend bool operator==(const SchemeSetup&, const SchemeSetup&) = default;
};

// The width of the interval of each angle's error, in radians.
double angle_error(const Scenario& scenario);

inline bool has_channel_error(const Scenario& scenario) {
  return angle_error(scenario) + scenario.gain_error_variance > 0;
}

inline bool has_distortion(const Scenario& scenario) {
  return scenario.tx_distortion_db || scenario.rx_distortion_db;
}

inline bool is_for_statistics(const Scenario& scenario) {
  return scenario.placed_for == PlacedFor::kStatistics;
}

inline bool is_for_least_power(const Scenario& scenario) {
  return scenario.objective == Objective::kLeastPower;
}

inline bool sets_a_target(const Scenario& scenario) {
  return scenario.target_rate != Scenario{}.target_rate;
}

inline bool has_user_region(const Scenario& scenario) { return scenario.user_region > 0; }

inline double time_share_of(const Scenario& scenario) {
  return scenario.duplex == Duplex::kTdd ? 0.5 : 1;
}

// Whether a scheme places its antennas for other channels than the true ones.
inline bool hides_truth(const Scenario& scenario) {
  return has_channel_error(scenario) || is_for_statistics(scenario);
}

// For these two, the scenario must be ChosenScheme::scenario_at()'s.
Beams beams_of(const SchemeRow& row, const Scenario& scenario);
SchemeSetup make_setup(const SchemeRow& row, const Scenario& scenario, const kernels::Shape& shape,
                       Precision precision);

}  // namespace movant
