// What a kernel's work would ask of a GPU.
#pragma once

#include <cstdint>
#include <list>
#include <unordered_map>

namespace ptx {

struct Counters {
  std::int64_t launches = 0;
  std::int64_t slots = 0;         // 32 for each instruction of a warp
  std::int64_t active_slots = 0;  // those whose lane took part
  std::int64_t bytes_requested = 0;
  std::int64_t bytes_past_l1 = 0;

  void add(const Counters& more) {
    launches += more.launches;
    slots += more.slots;
    active_slots += more.active_slots;
    bytes_requested += more.bytes_requested;
    bytes_past_l1 += more.bytes_past_l1;
  }
};

// A warp's share of the L1 cache: 10 kB of sectors, of which the least recently used goes first.
class WarpCache {
 public:
  static constexpr int kSectorBytes = 32;
  static constexpr std::size_t kSectors = 320;

  // Returns the bytes that pass the cache: a sector for a read that misses, and for the first write
  // during its stay.
  int touch(std::uint64_t sector, bool writes) {
    const auto [place, missed] = places_.try_emplace(sector);
    if (missed) {
      place->second = recent_.insert(recent_.begin(), {sector, false});
    } else {
      recent_.splice(recent_.begin(), recent_, place->second);
    }
    if (recent_.size() > kSectors) {
      places_.erase(recent_.back().sector);
      recent_.pop_back();
    }
    bool& written = recent_.front().written;
    const bool passes = writes ? !written : missed;
    written = written || writes;
    return passes ? kSectorBytes : 0;
  }

 private:
  struct Entry {
    std::uint64_t sector;
    bool written;
  };

  std::list<Entry> recent_;
  std::unordered_map<std::uint64_t, std::list<Entry>::iterator> places_;
};

}  // namespace ptx
