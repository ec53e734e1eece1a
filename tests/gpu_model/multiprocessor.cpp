#include "tests/gpu_model/multiprocessor.hpp"

#include <fmt/format.h>

#include <limits>
#include <memory>

#include "tests/gpu_model/occupancy.hpp"
#include "tests/gpu_model/pipes.hpp"

namespace gpu_model {
namespace {

constexpr Cycle kNever = std::numeric_limits<Cycle>::max();

// The place of a resident warp.
struct Slot {
  Cycle ready = kNever;      // for its next instruction, if the pipe takes that
  Unit unit = Unit::kOther;  // of that instruction
  Wait held_by = Wait::kPipe;
  Cycle started = 0;
  std::array<Deadline, kScoreboards> scoreboards;
  std::unique_ptr<Warp> warp;
};

// The place of a resident block, whose warps have neighbouring slots.
struct Block {
  std::vector<char> shared;
  int running_warps = 0;
};

// It has every fourth slot.
struct Scheduler {
  int latest = 0;        // the slot that it last issued from
  Cycle idle_until = 0;  // none of its warps can issue before this
};

class RunningLaunch {
 public:
  RunningLaunch(const Launch& launch, MemoryTiming& memory, Profile& profile, Cycle now)
      : launch_(launch),
        occupancy_(occupancy_of(launch)),
        spaces_(launch),
        pipes_(memory),
        blocks_(occupancy_.blocks),
        slots_(blocks_.size() * occupancy_.warps_a_block),
        profile_(profile),
        now_(now) {
    memory.start_launch(occupancy_.l1_bytes);
    profile_.resize(launch.kernel.code.size());
    for (int first = 0; first < Machine::kSchedulers; ++first) schedulers_[first].latest = first;
  }

  Statistics run() {
    const Cycle start = now_;
    for (int place = 0; place < occupancy_.blocks; ++place) start_block(place);
    while (running_warps_ > 0) {
      Cycle next = kNever;
      for (int first = 0; first < Machine::kSchedulers; ++first) {
        Scheduler& scheduler = schedulers_[first];
        if (scheduler.idle_until <= now_) schedule(scheduler, first);
        next = std::min(next, scheduler.idle_until);
      }
      now_ = std::max(now_ + 1, next);
    }
    counted_.launches = 1;
    counted_.cycles = now_ - start;
    return counted_;
  }

 private:
  void start_block(int place) {
    if (next_block_ == launch_.blocks) return;
    Block& block = blocks_[place];
    block.shared.assign(launch_.shared_bytes(), -1);
    block.running_warps = occupancy_.warps_a_block;
    running_warps_ += block.running_warps;
    int index = place * occupancy_.warps_a_block;
    for (unsigned first = 0; first < launch_.block_size; first += kLanes, ++index) {
      const unsigned threads = launch_.block_size - first;
      const Mask lanes = threads >= kLanes ? kAllLanes : (Mask{1} << threads) - 1;
      slots_[index] = {
          now_,
          launch_.kernel.code[0].unit,
          Wait::kPipe,
          now_,
          {},
          std::make_unique<Warp>(next_block_, first, lanes, block.shared, spaces_.stack_bytes())};
      pipes_.start_warp(index);
    }
    ++next_block_;
    for (Scheduler& scheduler : schedulers_) scheduler.idle_until = 0;
  }

  void end_warp(int index) {
    counted_.warp_cycles += now_ - slots_[index].started;
    slots_[index] = {};
    --running_warps_;
    const int place = index / occupancy_.warps_a_block;
    if (--blocks_[place].running_warps == 0) start_block(place);
  }

  // It keeps to one warp while that can issue, and then takes the first that can.
  void schedule(Scheduler& scheduler, int first) {
    const int slots = static_cast<int>(slots_.size());
    Cycle soonest = kNever;
    const auto try_slot = [&](int index) {
      const Cycle from = can_issue_from(index);
      soonest = std::min(soonest, from);
      if (from > now_) return false;
      scheduler = {index, now_ + 1};
      issue(index);
      return true;
    };
    if (scheduler.latest < slots && try_slot(scheduler.latest)) return;
    for (int index = first; index < slots; index += Machine::kSchedulers) {
      if (try_slot(index)) return;
    }
    scheduler.idle_until = soonest;
  }

  Cycle can_issue_from(int index) {
    Slot& slot = slots_[index];
    if (slot.ready > now_) return slot.ready;
    const Deadline accepted = pipes_.accepts(slot.unit, index);
    if (accepted.time > now_) slot.held_by = accepted.cause;
    return accepted.time;
  }

  void issue(int index) {
    Slot& slot = slots_[index];
    const Paths& paths = slot.warp->paths;
    const int place = paths.next();
    const Instruction& instruction = launch_.kernel.code[place];
    counted_.waits[slot.held_by] += now_ - slot.ready;
    ++counted_.waits[Wait::kNone];
    ++counted_.instructions;
    ++counted_.mix[instruction.unit];
    counted_.active_lanes += std::popcount(paths.lanes());
    ++profile_[place].executions;
    profile_[place].lanes += std::popcount(execute(*slot.warp, place));

    const auto [written, read] = pipes_.issue(instruction, access_, index, now_);
    hold_scoreboard(slot, instruction.control.until_written, written);
    hold_scoreboard(slot, instruction.control.until_read, read);
    if (paths.alive() == 0) return end_warp(index);
    await_next(slot, instruction, paths.next() != place + 1);
  }

  Mask execute(Warp& warp, int place) {
    const Kernel& kernel = launch_.kernel;
    try {
      const Mask lanes = warp.execute(kernel.code[place], spaces_, access_);
      if (warp.paths.alive() != 0 &&
          static_cast<std::size_t>(warp.paths.next()) >= kernel.code.size())
        throw Fault("a way out of the kernel's code");
      return lanes;
    } catch (const std::exception& error) {
      throw Fault(fmt::format("{}, at {:#x}: {}", error.what(), place * kInstructionBytes,
                              kernel.text[place]));
    }
  }

  static void hold_scoreboard(Slot& slot, int scoreboard, Deadline until) {
    if (scoreboard != Control::kNone && until.time > slot.scoreboards[scoreboard].time)
      slot.scoreboards[scoreboard] = until;
  }

  void await_next(Slot& slot, const Instruction& issued, bool jumped) {
    const int place = slot.warp->paths.next();
    const Instruction& next = launch_.kernel.code[place];
    Cycle ready = now_ + 1;
    const auto wait_until = [&](Deadline deadline) {
      if (deadline.time <= ready) return;
      counted_.waits[deadline.cause] += deadline.time - ready;
      ready = deadline.time;
    };
    wait_until({now_ + issued.control.stall,
                issued.unit == Unit::kControl ? Wait::kBranch : Wait::kFixedLatency});
    if (jumped) wait_until({ready + Machine::kJumpPenalty, Wait::kBranch});
    if (next.control.waits_for != 0) {
      const Cycle fetched = ready;
      for (int scoreboard = 0; scoreboard < kScoreboards; ++scoreboard) {
        if ((next.control.waits_for >> scoreboard & 1U) != 0)
          wait_until(slot.scoreboards[scoreboard]);
      }
      profile_[place].stalled += ready - fetched;
    }
    slot.ready = ready;
    slot.unit = next.unit;
    slot.held_by = Wait::kPipe;
  }

  const Launch& launch_;
  Occupancy occupancy_;
  AddressSpaces spaces_;
  Pipes pipes_;
  std::vector<Block> blocks_;
  std::vector<Slot> slots_;
  std::array<Scheduler, Machine::kSchedulers> schedulers_;
  Access access_;  // of the instruction that is being issued
  Profile& profile_;
  Statistics counted_;
  Cycle now_;
  unsigned next_block_ = 0;
  int running_warps_ = 0;
};

}  // namespace

Statistics Multiprocessor::run(const Launch& launch, Profile& profile) {
  Statistics counted = RunningLaunch(launch, memory_, profile, now_).run();
  counted.traffic = memory_.traffic();
  now_ += counted.cycles;
  return counted;
}

}  // namespace gpu_model
