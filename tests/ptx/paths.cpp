#include "tests/ptx/paths.hpp"

#include <algorithm>

namespace ptx {

void Paths::start(const Function& function, Mask lanes) {
  function_ = &function;
  paths_ = {{0, static_cast<int>(function.code.size()), lanes}};
}

void Paths::end_running() {
  paths_.pop_back();
  wake_all();
}

void Paths::branch(const Instruction& instruction, Mask taken) {
  const Path before = running();
  if (taken == before.lanes) {
    running().next = instruction.target;
    return;
  }
  running().next = instruction.rejoin;
  if (before.rejoin == instruction.rejoin) paths_.pop_back();
  paths_.push_back({before.next, instruction.rejoin, before.lanes & ~taken});
  paths_.push_back({instruction.target, instruction.rejoin, taken});
}

bool Paths::wait_for_others() {
  running().waits = true;
  Mask later = running().lanes;
  for (auto other = paths_.end() - 1; other != paths_.begin();) {
    --other;
    const bool has_parted = (other->lanes & later) != 0;
    later |= other->lanes;
    if (has_parted) continue;
    if (other->next == running().next && other->rejoin == running().rejoin) {
      running().lanes |= other->lanes;
      paths_.erase(other);
      wake_all();
      return true;
    }
    if (!other->waits) {
      std::rotate(other, other + 1, paths_.end());
      return true;
    }
  }
  return false;
}

Mask Paths::lanes() const {
  Mask all = 0;
  for (const Path& path : paths_) all |= path.lanes;
  return all;
}

Mask Paths::busy_lanes() const {
  Mask busy = 0;
  for (const Path& path : paths_)
    busy = only_returns(path.next) ? busy & ~path.lanes : busy | path.lanes;
  return busy;
}

bool Paths::only_returns(int next) const {
  if (next == std::ssize(function_->code)) return true;
  const Instruction& instruction = function_->code[next];
  return instruction.kind == Kind::kBranch && instruction.guard < 0 && instruction.label.empty();
}

void Paths::wake_all() {
  for (Path& path : paths_) path.waits = false;
}

}  // namespace ptx
