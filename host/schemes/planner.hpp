// The words in which a search's plan is written. A planner lists their steps in rounds, and leaves
// out those for a direction that is absent.
#pragma once

#include <vector>

#include "host/schemes/scheme_setup.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

using Round = std::vector<kernels::SolverStep>;

inline constexpr int kEveryone = kernels::kMaxAntennas;
inline constexpr double kUnlimited = 1e30;

// Whom to serve. A fair goal serves every user, whatever the count.
struct Downlink {
  int users = kEveryone;
  double most_si_snr = kUnlimited;  // the power is cut until the self-interference is this low
  double most_power = 1;            // over the limit
};
struct Uplink {
  int users = kEveryone;
  double boldness = 1;  // a user's power, over that which balances its rate against its harm
};

// Moves each antenna of a side to the best place in the region.
struct Search {
  int sweeps;
  // The self-interference is taken to be at most this strong. The polish can null it with small
  // moves, so a search that fears it less finds the users' higher peaks.
  double most_si_snr = 0;
  double scattered = 0;  // the share of the antennas that first jump to a random place
  int restarts = 0;      // each scatters half of the antennas, and sweeps again
};

// Climbs over all positions and powers at once.
struct Climb {
  int steps;  // of each stage
  int stages = 1;
  int sharpness = 2;  // of a soft minimum, in the first stage
  // If it is not 0, the self-interference starts this weak and grows over the stages. Where no
  // antenna can move to null it, half as many steps are taken at its full strength.
  double first_si_snr = 0;
};

class Planner {
 public:
  Planner(const SchemeSetup& setup, const kernels::Goal& goal, bool held)
      : setup_(setup), goal_(goal), held_(held) {}

  [[nodiscard]] const SchemeSetup& setup() const { return setup_; }
  [[nodiscard]] const kernels::Goal& goal() const { return goal_; }
  // Whether the antennas stay where they are.
  [[nodiscard]] bool is_held() const { return held_; }
  [[nodiscard]] bool serves_both() const {
    return setup_.serves(kernels::kTransmit) && setup_.serves(kernels::kReceive);
  }
  [[nodiscard]] int most_users(int side) const;
  std::vector<Round> take() { return std::move(rounds_); }

  Planner& round();
  // From here on, each user's merit is multiplied by a random factor within 1 ± luck.
  void gamble(double luck) { luck_ = luck; }

  Planner& serve(const Downlink& downlink);
  Planner& serve(const Uplink& uplink);
  Planner& search(int side, const Search& how);
  // The same, in haste and among fewer places.
  Planner& explore(int side, const Search& how);
  Planner& polish(Climb how);
  // The exact powers for the least rate.
  Planner& balance() { return add(kernels::BalancePowers{}); }

 private:
  Planner& add(const kernels::SolverStep& step);
  [[nodiscard]] bool moves(int side) const { return !held_ && setup_.serves(side); }
  kernels::GridSearch grid_search(int side, const Search& how);
  kernels::UserChoice choice(int side, int count);

  const SchemeSetup& setup_;
  kernels::Goal goal_;
  bool held_;
  std::vector<Round> rounds_;
  int draws_ = 0;
  double luck_ = 0;
};

}  // namespace movant
