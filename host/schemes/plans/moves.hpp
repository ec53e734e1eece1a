// What the plans share. planner.hpp explains the fields.
#pragma once

#include <algorithm>
#include <array>

#include "host/schemes/planner.hpp"

namespace movant::plans {

using kernels::kReceive;
using kernels::kTransmit;

// Levels of self-interference, over the noise.
inline constexpr double kFaint = 1;
inline constexpr double kSlight = 3;
inline constexpr double kLow = 10;
inline constexpr double kModerate = 30;
inline constexpr double kHigh = 100;
inline constexpr double kAll = kernels::kMostSearchedSnr;

inline constexpr double kLuck = 0.3;
inline constexpr double kFullPower =
    1e3;  // a boldness that puts nearly every uplink user at its limit

inline constexpr Downlink kWholeDownlink{};
inline constexpr Downlink kQuietDownlink{.most_si_snr = kFaint, .most_power = 0.01};
inline constexpr Uplink kWholeUplink{};
inline constexpr Uplink kBoldUplink{.boldness = 4};
inline constexpr Uplink kLoudUplink{.boldness = kFullPower};
inline constexpr Uplink kOneUplinkUser{.users = 1, .boldness = 4};

inline int downlink_users_less(const Planner& plan, int fewer) {
  return std::max(1, plan.most_users(kTransmit) - fewer);
}

// A stand-in whose downlink is as loud as lets the distortion at the receiver be `level` times the
// noise. The nulls leave about a hundredth of the transmitter's.
inline Planner& stand_in_round(Planner& plan, double level) {
  const kernels::Distortion& distortion = plan.goal().errors.distortion;
  return plan.stand_in_round(
      std::min(level / (distortion.receive + distortion.transmit / 100), kUnlimited));
}

inline constexpr Search kAfresh{.sweeps = 2, .scattered = 1, .restarts = 3};
inline constexpr Follow kFromSlight{.first_si_snr = kSlight};
inline constexpr Follow kToTheTop{.first_si_snr = kUnlimited, .least_gain = 2e-4};

constexpr Search hearing(double most_si_snr, Search search) {
  search.most_si_snr = most_si_snr;
  return search;
}

inline Planner& revisit(Planner& plan, double most_si_snr = kAll) {
  const Search once{.sweeps = 1, .most_si_snr = most_si_snr};
  return plan.search(kTransmit, once).search(kReceive, once);
}

// Of those that are served.
inline int side_in_turn(const Planner& plan, int number) {
  return plan.serves_both() ? number % 2 : plan.setup().serves(kTransmit) ? kTransmit : kReceive;
}

// Sends a quarter of one array somewhere else, and lets both arrays answer.
inline Planner& shake_within_round(Planner& plan, int number, double most_si_snr) {
  const int side = side_in_turn(plan, number);
  plan.search(side, {.sweeps = 1, .most_si_snr = most_si_snr, .scattered = 0.25});
  return plan.search(1 - side, {.sweeps = 1, .most_si_snr = most_si_snr});
}

inline Planner& shake(Planner& plan, int number, double most_si_snr = kAll) {
  return shake_within_round(plan.round(), number, most_si_snr);
}

// Antennas that can hardly move are like a fixed array, and so get its rounds too.
template <class HeldPlan>
void hold_if_cramped(Planner& plan, const HeldPlan& plan_held) {
  if (!plan.setup().cramped) return;
  plan.hold(true);
  plan_held();
  plan.hold(false);
}

// Fair and robust goals have peaks that differ in how loud each direction is. Most are far below
// the power limits, where the polish cannot null what a search would ignore.
struct Opening {
  double most_si_snr;
  double boldness;
  int fewer_downlink_users = 0;
  int uplink_users = kEveryone;
};

template <std::size_t Count>
Planner& open_round(Planner& plan, const std::array<Opening, Count>& openings, int number) {
  const Opening& opening = openings.at(number % Count);
  plan.round().serve(Downlink{.users = downlink_users_less(plan, opening.fewer_downlink_users),
                              .most_si_snr = opening.most_si_snr});
  plan.search(kTransmit, {.sweeps = 2, .scattered = 1});
  plan.serve(Uplink{.users = opening.uplink_users, .boldness = opening.boldness});
  return plan.search(kReceive, {.sweeps = 2, .most_si_snr = kAll, .scattered = 1});
}

}  // namespace movant::plans
