// Realizations that can be had in any order, and what they have in common.
#pragma once

#include <functional>

#include "movant/channels.hpp"

namespace movant {

// The largest counts among some realizations. Arrays of two are transmit, then receive.
struct ChannelExtent {
  std::int64_t realizations = 0;
  std::array<int, 2> users{};
  std::array<int, 2> paths{};
  std::array<int, 2> si_paths{};
  bool diagonal_si = true;
  std::array<int, 2> start_antennas{};  // 0 if no realization has start positions
  std::array<bool, 2> always_started{true, true};
  // Means over the realizations of Σ |g|²: the strongest user's, and the self-interference's.
  std::array<double, 2> user_power{};
  double si_power = 0;
  bool is_estimate = false;          // some say so
  bool is_marked_estimate = false;   // in a file, which changes no result
  bool has_user_directions = false;  // some user has
  // The first realization in which a user has a channel, but no directions at its own end.
  std::optional<std::int64_t> first_without_user_directions = {};
};

struct ChannelSource {
  ChannelExtent extent;
  std::function<Channels(std::int64_t realization)> get;              // safe on any thread
  std::function<std::int64_t(std::int64_t realization)> number = {};  // as in ChannelSet
};

}  // namespace movant
