#include "host/io/channels/channel_store.hpp"

#include <array>

#include "host/util/checksum.hpp"

namespace movant {
namespace {

template <class Archive, class AnyChannels>
void transfer_fields(Archive& archive, AnyChannels& channels) {
  for (auto* users : {&channels.downlink, &channels.uplink}) {
    for (auto& user : *users) archive(user.directions, user.gains);
  }
  auto& si = channels.self_interference;
  archive(si.rx_directions, si.tx_directions, si.response, channels.inter_user, channels.tx_start,
          channels.rx_start);
}

template <class Archive, class AnyChannels>
void transfer_user_directions(Archive& archive, AnyChannels& channels) {
  for (auto* users : {&channels.downlink, &channels.uplink}) {
    for (auto& user : *users) archive(user.user_directions);
  }
}

void pack(Packer& packer, const Channels& channels, bool with_user_directions) {
  packer(channels.downlink.size(), channels.uplink.size());
  transfer_fields(packer, channels);
  if (with_user_directions) transfer_user_directions(packer, channels);
}

}  // namespace

ChannelStore::ChannelStore() { pending_offsets_(written_); }

void ChannelStore::add(const Channels& channels) {
  pack(pending_data_, channels, true);
  pending_offsets_(std::uint64_t{written_ + pending_data_.bytes().size()});
  if (pending_data_.bytes().size() > 1U << 18U) flush();
}

void ChannelStore::flush() {
  data_.write(pending_data_.bytes());
  offsets_.write(pending_offsets_.bytes());
  written_ += pending_data_.bytes().size();
  pending_data_.bytes().clear();
  pending_offsets_.bytes().clear();
}

Channels ChannelStore::get(std::int64_t realization) const {
  std::array<std::uint64_t, 2> range{};
  offsets_.read_at(realization * sizeof(std::uint64_t), range.data(), sizeof range);
  std::string bytes(range[1] - range[0], '\0');
  data_.read_at(range[0], bytes.data(), bytes.size());

  Unpacker unpacker(bytes);
  std::array<std::size_t, 2> users{};
  unpacker(users);
  Channels channels;
  channels.downlink.resize(users[0]);
  channels.uplink.resize(users[1]);
  transfer_fields(unpacker, channels);
  transfer_user_directions(unpacker, channels);
  return channels;
}

std::string fingerprint_of(const ChannelSource& source, std::int64_t realizations,
                           bool with_user_directions) {
  Checksum checksum;
  for (std::int64_t r = 0; r < realizations; ++r) {
    Packer packer;
    pack(packer, source.get(r), with_user_directions);
    checksum.add(packer.bytes());
  }
  return checksum.text();
}

}  // namespace movant
