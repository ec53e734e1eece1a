// Which accesses of a launch its barriers have put in order.
#pragma once

#include <span>

#include "tests/ptx/instruction.hpp"

namespace ptx {

// It advances with each barrier and each block, and 0 is before the launch.
using Time = std::uint32_t;

// Blocks run one after another, and threads are numbered within theirs.
class Barriers {
 public:
  explicit Barriers(unsigned block_size) : warps_((block_size + kLanes - 1) / kLanes) {}

  void start_block() { block_start_ = ++now_; }
  void join_lanes(unsigned warp, Mask lanes);
  // With the lanes of each warp that took part.
  void join_block(std::span<const Mask> arrived);

  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] bool in_this_block(Time time) const { return time >= block_start_; }

  // Those of a warp's lanes whose accesses at `time` need not precede what `thread` does now.
  [[nodiscard]] Mask unordered(Time time, unsigned warp, Mask lanes, unsigned thread) const {
    if (!in_this_block(time)) return lanes;
    if (warp == thread / kLanes) {
      lanes &= ~(Mask{1} << thread % kLanes);
      if (time < warps_[warp].all_joined) return 0;
    }
    return lanes == 0 || time == now_ ? lanes : not_joined_since(time, warp, lanes, thread);
  }

 private:
  using Clock = std::array<Time, kLanes>;  // each lane's accesses before this time are in order

  struct Warp {
    Time all_joined = 0;  // the usual barrier, which spares the clocks
    std::array<Clock, kLanes> seen_by_lane{};
    Clock seen_by_block{};
  };

  [[nodiscard]] Mask not_joined_since(Time time, unsigned warp, Mask lanes, unsigned thread) const;

  std::vector<Warp> warps_;
  Time now_ = 0;
  Time block_start_ = 0;
};

}  // namespace ptx
