// The ways that a warp's lanes take through one call of a function.
#pragma once

#include "tests/ptx/instruction.hpp"

namespace ptx {

// Some of a warp's lanes, which run from `next` until they rejoin the others.
struct Path {
  int next;
  int rejoin;
  Mask lanes;
  bool waits = false;  // at a shuffle, vote or barrier, for lanes on other paths
};

class Paths {
 public:
  void start(const Function& function, Mask lanes);

  [[nodiscard]] bool empty() const { return paths_.empty(); }
  Path& running() { return paths_.back(); }
  void end_running();
  // If the lanes part, their path waits at the rejoining point for both parts.
  void branch(const Instruction& instruction, Mask taken);

  // Holds the running path at its next instruction, so that other lanes can get there or exit.
  // False if none of them can move.
  bool wait_for_others();

  [[nodiscard]] Mask lanes() const;
  // Those that have more to do than return.
  [[nodiscard]] Mask busy_lanes() const;

 private:
  [[nodiscard]] bool only_returns(int next) const;
  void wake_all();

  const Function* function_ = nullptr;
  // The last one runs. One that has parted comes before its parts, and holds all their lanes.
  std::vector<Path> paths_;
};

}  // namespace ptx
