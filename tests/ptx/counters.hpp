// What a kernel's work would ask of a GPU.
#pragma once

#include <cstdint>

namespace ptx {

struct Counters {
  std::int64_t launches = 0;
  std::int64_t slots = 0;          // 32 for each instruction of a warp
  std::int64_t active_slots = 0;   // those whose lane took part
  std::int64_t bytes_past_l1 = 0;  // only tests/gpu_model has caches

  void add(const Counters& more) {
    launches += more.launches;
    slots += more.slots;
    active_slots += more.active_slots;
    bytes_past_l1 += more.bytes_past_l1;
  }
};

}  // namespace ptx
