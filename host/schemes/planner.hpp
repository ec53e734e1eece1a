// Lists rounds of steps for a goal, and leaves out the steps for a direction that is absent.
#pragma once

#include <vector>

#include "host/schemes/scheme_setup.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

using Round = std::vector<kernels::SolverStep>;

class Planner {
 public:
  static constexpr int kEveryone = kernels::kMaxAntennas;
  static constexpr double kFullPower =
      1e3;  // a boldness that puts nearly every uplink user at its limit

  Planner(const SchemeSetup& setup, const kernels::Goal& goal) : setup_(setup), goal_(goal) {}

  [[nodiscard]] const SchemeSetup& setup() const { return setup_; }
  [[nodiscard]] const kernels::Goal& goal() const { return goal_; }
  [[nodiscard]] bool is_held() const { return held_; }
  [[nodiscard]] bool serves_both() const {
    return setup_.serves(kernels::kTransmit) && setup_.serves(kernels::kReceive);
  }
  [[nodiscard]] int most_users(int side) const;
  std::vector<Round> take() { return std::move(rounds_); }

  Planner& round();
  // From here on, users are chosen with some luck.
  void gamble() { gambling_ = true; }
  // From here on, the antennas stay where they are.
  void hold() { held_ = true; }

  // A fair goal serves every user, whatever the count. The leakage is over the noise.
  Planner& downlink(int count, double most_leakage = HUGE_VAL, double most_power = 1);
  // So quiet that the uplink does not hear it.
  Planner& quiet_downlink() { return downlink(kEveryone, 1, 0.01); }
  Planner& uplink(int count, double boldness);
  Planner& search(int side, int sweeps, double si_limit, double scattered_share = 0);
  // A search among fewer places, with restarts.
  Planner& explore(int side, int sweeps, double si_limit, int restarts = 0,
                   double scattered_share = 0);
  Planner& polish(int steps);
  // The self-interference starts dimmed to `first_si_snr`, and grows over the stages.
  Planner& polish_into_nulls(int steps, int stages, double first_si_snr);
  // Ends a round of a fair or robust goal. A soft minimum sharpens meanwhile.
  Planner& settle(int steps);

 private:
  Planner& add(const kernels::SolverStep& step);
  Planner& add_polish(int steps, int sharpness, int stages);
  kernels::GridSearch grid_search(int side, int sweeps, double si_limit, double scattered_share);
  kernels::UserChoice choice(int side, int count);

  const SchemeSetup& setup_;
  kernels::Goal goal_;
  std::vector<Round> rounds_;
  int draws_ = 0;
  bool gambling_ = false;
  bool held_ = false;
};

}  // namespace movant
