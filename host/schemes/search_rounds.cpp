#include "host/schemes/search_rounds.hpp"

#include <algorithm>

namespace movant {
namespace {

using kernels::kReceive;
using kernels::kTransmit;

constexpr int kEveryone = kernels::kMaxAntennas;
constexpr double kFullPower = 1e3;  // a boldness that puts nearly every uplink user at its limit

// The receive search takes self-interference to be at most this far above the noise. The polish can
// null it with small moves, so a search that fears it less finds the users' higher peaks.
constexpr double kFaint = 1;
constexpr double kModerate = 30;
constexpr double kStrong = 200;
constexpr double kAll = 1e4;  // on ports, where there are no small moves

// Lists steps, and leaves out those for a direction that is absent.
class Planner {
 public:
  explicit Planner(const SchemeSetup& setup) : setup_(setup) {}

  [[nodiscard]] bool serves(int side) const { return setup_.serves(side); }
  [[nodiscard]] int most_users(int side) const {
    return serves(side) ? std::min(setup_.shape.antennas[side], setup_.shape.users[side]) : 0;
  }
  std::vector<Round> take() { return std::move(rounds_); }

  Planner& round() {
    rounds_.emplace_back();
    return *this;
  }
  // From here on, users are chosen with some luck.
  void gamble() { gambling_ = true; }

  Planner& downlink(int count, bool quiet = false) {
    return add(kernels::ChooseDownlink{choice(kTransmit, count), quiet});
  }
  Planner& uplink(int count, double boldness) {
    return add(kernels::ChooseUplink{choice(kReceive, count), boldness});
  }
  Planner& search_transmit(int sweeps, double scattered_share = 0) {
    return search(kTransmit, sweeps, scattered_share, 0);
  }
  Planner& search_receive(int sweeps, double si_limit, double scattered_share = 0) {
    return search(kReceive, sweeps, scattered_share, setup_.on_ports() ? kAll : si_limit);
  }
  Planner& polish(int steps, bool antennas_move = true) {
    return add(kernels::Polish{steps, antennas_move && !setup_.on_ports()});
  }

 private:
  Planner& add(const kernels::SolverStep& step) {
    rounds_.back().push_back(step);
    return *this;
  }

  kernels::UserChoice choice(int side, int count) {
    return {std::min(count, most_users(side)), gambling_ ? 0.3 : 0.0, draws_++};
  }

  Planner& search(int side, int sweeps, double scattered_share, double si_limit) {
    if (!serves(side)) return *this;
    const auto scattered =
        static_cast<int>(std::ceil(scattered_share * setup_.shape.antennas[side]));
    return add(kernels::GridSearch{side, setup_.grid, sweeps, scattered, draws_++, si_limit});
  }

  const SchemeSetup& setup_;
  std::vector<Round> rounds_;
  int draws_ = 0;
  bool gambling_ = false;
};

void refine(Planner& plan) {
  plan.search_transmit(2).search_receive(2, kFaint).search_receive(1, kModerate).polish(24);
}

// The rate has separate peaks: the uplink first with the downlink quiet, the downlink first with
// every uplink user, and the downlink first with one.
void first_effort(Planner& plan, const kernels::Shape& shape) {
  const bool both = plan.serves(kTransmit) && plan.serves(kReceive);
  if (both)
    plan.round()
        .downlink(kEveryone, true)
        .uplink(kEveryone, kFullPower)
        .search_receive(1, kModerate);
  plan.round()
      .downlink(kEveryone)
      .search_transmit(3)
      .uplink(kEveryone, 1)
      .search_receive(1, kFaint)
      .search_receive(1, kStrong)
      .polish(10);
  if (both) plan.round().uplink(1, 4).search_receive(1, kStrong).polish(8);
  refine(plan.round());
  // One antenna moves at a time, so a larger array takes longer to settle.
  if (!both || std::max(shape.antennas[kTransmit], shape.antennas[kReceive]) > 4)
    refine(plan.round());
}

void restart(Planner& plan, int downlink_users, double scattered_share, int uplink_users,
             double boldness) {
  plan.downlink(downlink_users).search_transmit(2, scattered_share).uplink(uplink_users, boldness);
  plan.search_receive(1, kFaint, scattered_share).search_receive(1, kStrong).polish(10);
  plan.search_transmit(1).search_receive(2, kModerate).polish(30);
}

void further_effort(Planner& plan, int effort) {
  const int half_the_uplink = (plan.most_users(kReceive) + 1) / 2;
  plan.round();
  switch (effort % 8) {
    case 3: return restart(plan, std::max(1, plan.most_users(kTransmit) - 1), 0.5, kEveryone, 4);
    case 5: return restart(plan, kEveryone, 1, 1, 4);
    case 7:
      plan.downlink(kEveryone, true)
          .search_transmit(2, 0.5)
          .uplink(kEveryone, kFullPower)
          .search_receive(2, kModerate, 0.5)
          .polish(10);
      return refine(plan);
    case 0: return refine(plan.search_transmit(1, 0.25).search_receive(1, kFaint, 0.25));
    default: return restart(plan, kEveryone, 0.5, half_the_uplink, 2);
  }
}

// With no polish to move the antennas, ports have many more local peaks.
void restart_on_ports(Planner& plan) {
  constexpr int kRestarts = 9;
  for (int i = 0; i < kRestarts; ++i) {
    const int fewer = i % 3 == 2 ? 1 : 0;
    const int uplink_users = plan.serves(kTransmit) && i % 3 == 1 ? 1 : kEveryone;
    plan.round().downlink(std::max(1, plan.most_users(kTransmit) - fewer)).search_transmit(2, 1);
    plan.uplink(uplink_users, 2).search_receive(2, kStrong, 1).polish(6);
    plan.search_transmit(1).search_receive(1, kStrong).polish(6);
  }
}

void held_starts(Planner& plan) {
  plan.round().downlink(kEveryone).uplink(kEveryone, 1).polish(10, false);
  plan.round().downlink(kEveryone).uplink(1, 4).polish(10, false);
  plan.round().downlink(kEveryone, true).uplink(kEveryone, kFullPower).polish(10, false);
}

}  // namespace

std::vector<Round> search_rounds(const SchemeSetup& setup) {
  Planner plan(setup);
  first_effort(plan, setup.shape);
  plan.gamble();
  if (setup.on_ports()) {
    restart_on_ports(plan);
    held_starts(plan);
  }
  for (int effort = 2; effort <= setup.effort; ++effort) further_effort(plan, effort);
  return plan.take();
}

std::vector<Round> held_rounds(const SchemeSetup& setup) {
  Planner plan(setup);
  held_starts(plan);
  if (!setup.row->places_first()) return plan.take();
  // Antennas that were not placed for the users may do better to serve fewer.
  const int most = plan.most_users(kTransmit);
  plan.gamble();
  for (const int users : {most - 1, most - 1, most - 2}) {
    if (users > 0) plan.round().downlink(users).uplink(kEveryone, 2).polish(12, false);
  }
  plan.round().uplink(kEveryone, 4).polish(12, false);
  plan.round().polish(20, false);
  return plan.take();
}

}  // namespace movant
