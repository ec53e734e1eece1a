#include "host/io/channels/channel_store.hpp"

#include <array>

#include "host/util/packing.hpp"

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

void write_offset(File& offsets, std::uint64_t offset) {
  offsets.write({reinterpret_cast<const char*>(&offset), sizeof offset});
}

}  // namespace

ChannelStore::ChannelStore() { write_offset(offsets_, 0); }

void ChannelStore::add(const Channels& channels) {
  Packer packer;
  packer(channels.downlink.size(), channels.uplink.size());
  transfer_fields(packer, channels);
  data_.write(packer.bytes());
  write_offset(offsets_, size_ += packer.bytes().size());
  for (const unsigned char byte : packer.bytes())
    fingerprint_ = (fingerprint_ ^ byte) * 0x100000001B3;  // FNV-1a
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
  return channels;
}

}  // namespace movant
