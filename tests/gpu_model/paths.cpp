#include "tests/gpu_model/paths.hpp"

#include <algorithm>

namespace gpu_model {

void Paths::jump(Mask lanes, int target) {
  if (lanes == paths_.back().lanes) {
    paths_.back().next = target;
  } else if (lanes != 0) {
    paths_.back().lanes &= ~lanes;
    paths_.push_back({target, lanes});
  }
}

void Paths::jump_later(Mask lanes, int target) {
  const std::size_t before = paths_.size();
  jump(lanes, target);
  if (paths_.size() > before) std::swap(paths_[before - 1], paths_[before]);
}

void Paths::exit(Mask lanes) {
  alive_ &= ~lanes;
  paths_.back().lanes &= ~lanes;
  if (paths_.back().lanes == 0) paths_.pop_back();
  choose_path();
}

void Paths::leave(int barrier, Mask lanes) {
  members(barrier) &= ~lanes;
  choose_path();
}

void Paths::wait_at(int barrier) {
  if ((members(barrier) & alive_ & ~lanes()) == 0) return;
  paths_.back().barrier = barrier;
  choose_path();
}

void Paths::wait_for(Mask lanes) {
  if ((lanes & alive_ & ~paths_.back().lanes) == 0) return;
  paths_.back().barrier = kWarpSync;
  paths_.back().expected = lanes;
  choose_path();
}

// While a barrier is saved and reused, lanes that wait for its earlier use are not its members.
bool Paths::is_held_by(const Path& path, int barrier) const {
  return path.barrier == barrier && (barrier == kWarpSync || (path.lanes & members_[barrier]) != 0);
}

bool Paths::may_go_on(const Path& waiting) const {
  if (waiting.barrier == kRunnable || !is_held_by(waiting, waiting.barrier)) return false;
  Mask missing =
      alive_ & (waiting.barrier == kWarpSync ? waiting.expected : members_[waiting.barrier]);
  for (const Path& path : paths_) {
    if (path.barrier == waiting.barrier) missing &= ~path.lanes;
  }
  return missing == 0;
}

// Its paths run next, and those that go on from one place become one.
void Paths::open(int barrier) {
  std::vector<Path> released;
  for (const Path& path : paths_) {
    if (!is_held_by(path, barrier)) continue;
    const auto same_place = std::ranges::find(released, path.next, &Path::next);
    if (same_place == released.end()) {
      released.push_back({path.next, path.lanes});
    } else {
      same_place->lanes |= path.lanes;
    }
  }
  std::erase_if(paths_, [&](const Path& path) { return is_held_by(path, barrier); });
  paths_.insert(paths_.end(), released.begin(), released.end());
}

void Paths::choose_path() {
  for (;;) {
    const auto complete =
        std::ranges::find_if(paths_, [&](const Path& path) { return may_go_on(path); });
    if (complete == paths_.end()) break;
    open(complete->barrier);
  }
  if (paths_.empty()) return;
  const auto runnable =
      std::ranges::find(paths_.rbegin(), paths_.rend(), kRunnable, &Path::barrier);
  if (runnable == paths_.rend()) throw Fault("a deadlock: every lane waits at a barrier");
  std::rotate(runnable.base() - 1, runnable.base(), paths_.end());
}

}  // namespace gpu_model
