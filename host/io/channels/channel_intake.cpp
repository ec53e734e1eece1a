#include "host/io/channels/channel_intake.hpp"

#include <algorithm>

#include "host/io/channels/channel_checks.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

bool is_zero(const ComplexRows& matrix) {
  return std::ranges::all_of(
      matrix, [](const auto& row) { return std::ranges::count(row, 0.0) == std::ssize(row); });
}

Channels completed(Channels channels, const Channels& shared) {
  if (channels.self_interference.response.empty())
    channels.self_interference = shared.self_interference;
  if (channels.inter_user.empty()) channels.inter_user = shared.inter_user;
  if (channels.tx_start.empty()) channels.tx_start = shared.tx_start;
  if (channels.rx_start.empty()) channels.rx_start = shared.rx_start;
  return channels;
}

}  // namespace

void ChannelIntake::take(Channels channels) {
  const std::int64_t index = extent_.realizations;
  survey.padding += with_place([&] { return fmt::format("realization {}", index); },
                               [&] { return validate_channels(channels, extent_); });
  survey.see_users(channels);
  survey.with_si += channels.self_interference.response.empty() ? 0 : 1;
  survey.with_inter_user += is_zero(channels.inter_user) ? 0 : 1;
  survey.with_start += channels.tx_start.empty() && channels.rx_start.empty() ? 0 : 1;
  if (!kept_ || index < *kept_) store_->add(channels);
}

ChannelSource ChannelIntake::finish() {
  const std::int64_t count = extent_.realizations;
  if (count == 0) refuse("the file holds no realizations");
  store_->flush();

  // The shared parts are checked as a realization of their own.
  ChannelExtent extent = extent_;
  shared.downlink.resize(extent.users[0]);
  shared.uplink.resize(extent.users[1]);
  validate_channels(shared, extent);
  extent.realizations = count;
  extent.user_power = extent_.user_power;
  extent.si_power = std::max(extent_.si_power, power_of(shared.self_interference));
  extent.always_started = {extent_.always_started[0] || !shared.tx_start.empty(),
                           extent_.always_started[1] || !shared.rx_start.empty()};
  if (!shared.self_interference.response.empty()) survey.with_si = count;
  if (!is_zero(shared.inter_user)) survey.with_inter_user = count;
  if (!shared.tx_start.empty() || !shared.rx_start.empty()) survey.with_start = count;
  return {extent, [store = store_, parts = shared](std::int64_t realization) {
            return completed(store->get(realization), parts);
          }};
}

}  // namespace movant
