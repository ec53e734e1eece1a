// When each unit can take an instruction, and when that is done.
#pragma once

#include "tests/gpu_model/memory_timing.hpp"

namespace gpu_model {

// A time, and what a warp that waits for it is said to wait on.
struct Deadline {
  Cycle time = 0;
  Wait cause = Wait::kNone;
};

class Pipes {
 public:
  struct Completion {
    Deadline written;  // its result
    Deadline read;     // its operands
  };

  explicit Pipes(MemoryTiming& memory) : memory_(memory) {}

  // For the warp in that slot of the multiprocessor, which decides its scheduler.
  [[nodiscard]] Deadline accepts(Unit unit, int slot) const;
  Completion issue(const Instruction& instruction, const Access& access, int slot, Cycle now);

  void start_warp(int slot) { last_load_[slot] = 0; }

 private:
  // These hold the time from which a pipe is free.
  struct SchedulersPipes {
    Cycle alu = 0;
    Cycle multiply = 0;
    Cycle special = 0;
    Cycle memory_issue = 0;
  };

  Completion issue_access(Unit unit, const Access& access, int slot, Cycle now);

  MemoryTiming& memory_;
  std::array<SchedulersPipes, Machine::kSchedulers> own_;
  Cycle double_free_ = 0;
  Cycle access_free_ = 0;
  std::array<Cycle, Machine::kMostWarps> last_load_{};  // a warp's loads return in order
};

}  // namespace gpu_model
