// The words in which a search's plan is written. A planner lists their steps in rounds, and leaves
// out those for a direction that is absent.
#pragma once

#include <vector>

#include "host/schemes/scheme_setup.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

struct Round {
  std::vector<kernels::SolverStep> steps;
  bool iterates;  // steps 1 to 4 of the paper end it
  // Steps that come first, on a stand-in with ideal radios whose self-interference is at most this.
  std::vector<kernels::SolverStep> stand_in_steps = {};
  double stand_in_si_snr = 0;
  // Above 0, it is only for the realizations that had reached this share of their targets, and not
  // all, when the rounds for them began.
  double near_miss = 0;
};

inline bool is_retry(const Round& round) { return round.near_miss > 0; }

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

// Whom to serve in both directions, by a forecast of each choice's sum rate.
struct Lineup {
  int rank = 0;     // 0 has the best forecast
  double luck = 0;  // each user's weight is multiplied by a random factor within 1 ± luck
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

// Moves each user of a side to the best place in its own square.
struct UserSearch {
  double most_si_snr;
  double density = 3;   // of the grid, in points to a wavelength
  int refinements = 1;  // each brings a user 2.5 times nearer to its peak
  bool scattered = false;
};

// Climbs over all positions and powers at once.
struct Climb {
  int steps;  // of each stage
  int stages = 1;
  int sharpness = 2;  // of a soft minimum, in the first stage
};

// The same, for as long as it pays, while the self-interference grows to its full strength. It
// needs a known channel and free antennas. Without them it is a Climb of a few steps.
struct Follow {
  double first_si_snr;
  double growth = 1.4;       // of the self-interference, from one step to the next
  double least_gain = 1e-3;  // of a step, as a share of the rate
};

class Planner {
 public:
  Planner(const SchemeSetup& setup, const kernels::Goal& goal, bool held, int attempt)
      : setup_(setup),
        goal_(goal),
        held_(held),
        attempt_(attempt),
        effort_(setup.effort),
        draws_(attempt * kDrawsOfAnAttempt) {}

  [[nodiscard]] const SchemeSetup& setup() const { return setup_; }
  [[nodiscard]] const kernels::Goal& goal() const { return goal_; }
  [[nodiscard]] int attempt() const { return attempt_; }
  [[nodiscard]] int effort() const { return effort_; }
  // Whether the station's antennas stay where they are.
  [[nodiscard]] bool is_held() const { return held_; }
  // Whether a polish may move them.
  [[nodiscard]] bool antennas_glide() const { return !held_ && !setup_.on_ports(); }
  [[nodiscard]] bool can_follow() const {
    return antennas_glide() && !goal_.errors.exist() && !meets_targets();
  }
  [[nodiscard]] bool serves_both() const {
    return setup_.serves(kernels::kTransmit) && setup_.serves(kernels::kReceive);
  }
  [[nodiscard]] bool can_stand_in() const {
    return antennas_glide() && serves_both() && goal_.errors.distortion.exists();
  }
  [[nodiscard]] bool meets_targets() const { return goal_.objective == Objective::kLeastPower; }
  [[nodiscard]] int most_users(int side) const;
  std::vector<Round> take() { return std::move(rounds_); }

  Planner& round();
  // A round that a later one will finish. It leaves out the paper's iterations.
  Planner& rough_round();
  // A round that starts on a stand-in for the distortion. Its steps are those for ideal radios,
  // until it comes back to the real ones.
  Planner& stand_in_round(double most_si_snr);
  Planner& leave_stand_in();
  // From here on, the antennas stay where they are, or move again.
  void hold(bool held) { held_ = held; }
  // Adds the rounds of `more`, for that objective and at the least effort, as rounds for near
  // misses.
  void retry(double near_miss, Objective objective, void (*more)(Planner&));
  void set_effort(int effort) { effort_ = effort; }
  // From here on, every search of a side takes turns with one of its users.
  void free_users() { users_free_ = true; }
  // From here on, each user's merit is multiplied by a random factor within 1 ± luck.
  void gamble(double luck) { luck_ = luck; }

  Planner& serve(const Downlink& downlink);
  Planner& serve(const Uplink& uplink);
  Planner& serve(const Lineup& lineup);
  // Moves both arrays to where they hear each other little.
  Planner& quieten(int tries);
  Planner& search(int side, const Search& how);
  // The same, in haste and among fewer places.
  Planner& explore(int side, const Search& how);
  Planner& move_users(int side, const UserSearch& how);
  Planner& polish(const Climb& how);
  Planner& follow(const Follow& how);
  // The exact powers for the least rate.
  Planner& balance() { return add(kernels::BalancePowers{}); }
  // Turns of the least powers and their beams. Any rising turns start them afresh.
  Planner& meet_targets(int turns, int rising_turns = 0, int sharpness = 2);

 private:
  static constexpr int kDrawsOfAnAttempt = 100001;

  Planner& add(const kernels::SolverStep& step);
  [[nodiscard]] bool moves(int side) const { return !held_ && setup_.serves(side); }
  [[nodiscard]] const kernels::SearchGrid& grid() const {
    return goal_.errors.exist() ? setup_.robust_grid : setup_.grid;
  }
  [[nodiscard]] kernels::Ranking ranking() const;
  kernels::GridSearch grid_search(int side, const Search& how, bool in_haste);
  Planner& search_side(int side, const Search& how, bool in_haste);
  // Once a round has weighed the users by what their targets cost, it does so before each search.
  Planner& add_search(const kernels::SolverStep& step);
  kernels::UserChoice choice(int side, int count);

  const SchemeSetup& setup_;
  kernels::Goal goal_;
  kernels::Errors errors_set_aside_;  // on a stand-in
  bool held_;
  int attempt_;
  int effort_;
  bool users_free_ = false;
  std::vector<Round> rounds_;
  int draws_;
  double luck_ = 0;
};

}  // namespace movant
