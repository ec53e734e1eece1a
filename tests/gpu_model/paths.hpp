// The ways that a warp's lanes take through a kernel, and the barriers at which they meet again.
#pragma once

#include "tests/gpu_model/instruction.hpp"

namespace gpu_model {

class Paths {
 public:
  explicit Paths(Mask lanes) : paths_{{0, lanes}}, alive_(lanes) {}

  [[nodiscard]] Mask alive() const { return alive_; }
  // Of the path that runs, while any lane is alive.
  [[nodiscard]] int next() const { return paths_.back().next; }
  [[nodiscard]] Mask lanes() const { return paths_.back().lanes; }
  void advance() { ++paths_.back().next; }

  // If only some lanes of the running path jump, they run first.
  void jump(Mask lanes, int target);
  // As that, but the others run first.
  void jump_later(Mask lanes, int target);
  void exit(Mask lanes);

  // The lanes that a convergence barrier waits for.
  Mask& members(int barrier) { return members_.at(barrier); }
  void leave(int barrier, Mask lanes);
  // These two hold the running path until all the living lanes that are expected have come.
  void wait_at(int barrier);
  void wait_for(Mask lanes);

 private:
  static constexpr int kRunnable = -1;
  static constexpr int kWarpSync = kConvergenceBarriers;

  struct Path {
    int next;
    Mask lanes;
    int barrier = kRunnable;
    Mask expected = 0;  // at kWarpSync
  };

  [[nodiscard]] bool is_held_by(const Path& path, int barrier) const;
  [[nodiscard]] bool may_go_on(const Path& waiting) const;
  void open(int barrier);
  void choose_path();

  std::vector<Path> paths_;  // the last one runs
  std::array<Mask, kConvergenceBarriers> members_{};
  Mask alive_;
};

}  // namespace gpu_model
