#include "tests/ptx/barriers.hpp"

#include <algorithm>

namespace ptx {

// A lane passes on what it has seen, so a chain of barriers orders its two ends.
void Barriers::join_lanes(unsigned warp, Mask lanes) {
  Warp& joining = warps_[warp];
  ++now_;
  if (lanes == kAllLanes) {
    joining.all_joined = now_;
    return;
  }
  Clock seen{};
  for_each_lane(lanes, [&](int lane) {
    for (int other = 0; other < kLanes; ++other)
      seen[other] = std::max(seen[other], joining.seen_by_lane[lane][other]);
    seen[lane] = now_;
  });
  for_each_lane(lanes, [&](int lane) { joining.seen_by_lane[lane] = seen; });
}

void Barriers::join_block(std::span<const Mask> arrived) {
  ++now_;
  for (std::size_t warp = 0; warp < warps_.size(); ++warp)
    for_each_lane(arrived[warp], [&](int lane) { warps_[warp].seen_by_block[lane] = now_; });
}

Mask Barriers::not_joined_since(Time time, unsigned warp, Mask lanes, unsigned thread) const {
  const Warp& earlier = warps_[warp];
  const Clock& seen_by_thread =
      warp == thread / kLanes ? earlier.seen_by_lane[thread % kLanes] : earlier.seen_by_block;
  return lanes_where(lanes, [&](int lane) {
    return time >= std::max(seen_by_thread[lane], earlier.seen_by_block[lane]);
  });
}

}  // namespace ptx
