// Realizations kept in a temporary file, so that a channel file is parsed and checked once, read
// back in any order, and never held in memory.
#pragma once

#include <cstdint>

#include "host/io/channels/channel_source.hpp"
#include "host/util/file.hpp"
#include "host/util/packing.hpp"

namespace movant {

class ChannelStore {
 public:
  ChannelStore();

  void add(const Channels& channels);
  void flush();
  // Safe on any thread, after the last flush().
  [[nodiscard]] Channels get(std::int64_t realization) const;

 private:
  File data_ = File::temporary();
  File offsets_ = File::temporary();
  Packer pending_data_;
  Packer pending_offsets_;
  std::uint64_t written_ = 0;
};

// A hash of the values in the first realizations, whatever format they came in.
std::string fingerprint_of(const ChannelSource& source, std::int64_t realizations,
                           bool with_user_directions);

}  // namespace movant
