// Realizations kept in a temporary file, so that a channel file is parsed and checked once, read
// back in any order, and never held in memory.
#pragma once

#include <cstdint>

#include "host/util/file.hpp"
#include "movant/channels.hpp"

namespace movant {

class ChannelStore {
 public:
  ChannelStore();

  void add(const Channels& channels);
  // Safe on any thread, once nothing more is added.
  [[nodiscard]] Channels get(std::int64_t realization) const;
  // A hash of the values, whatever format they came in.
  [[nodiscard]] std::uint64_t fingerprint() const { return fingerprint_; }

 private:
  File data_ = File::temporary();
  File offsets_ = File::temporary();
  std::uint64_t size_ = 0;
  std::uint64_t fingerprint_ = 0xCBF29CE484222325;
};

}  // namespace movant
