#include "tests/gpu_model/pipes.hpp"

namespace gpu_model {
namespace {

Cycle with_queue(Cycle free, Cycle queue) { return free > queue ? free - queue : 0; }

Cycle occupy(Cycle& free, Cycle now, int interval) { return free = std::max(free, now) + interval; }

}  // namespace

Deadline Pipes::accepts(Unit unit, int slot) const {
  const SchedulersPipes& own = own_[slot % Machine::kSchedulers];
  const Cycle takes_access =
      std::max(own.memory_issue, with_queue(access_free_, Machine::kAccessQueue));
  switch (unit) {
    case Unit::kAlu: return {own.alu, Wait::kPipe};
    case Unit::kMultiply: return {own.multiply, Wait::kPipe};
    case Unit::kSpecial: return {with_queue(own.special, Machine::kSpecialQueue), Wait::kPipe};
    case Unit::kDouble: return {with_queue(double_free_, Machine::kDoubleQueue), Wait::kDouble};
    case Unit::kLoad:
    case Unit::kShared:
    case Unit::kLocal:
    case Unit::kShuffle: return {takes_access, Wait::kMemoryQueue};
    case Unit::kStore:
      return {static_cast<Cycle>(std::max<double>(takes_access, memory_.accepts_stores_from())),
              Wait::kMemoryQueue};
    case Unit::kSingle:
    case Unit::kUniform:
    case Unit::kControl:
    case Unit::kOther: break;
  }
  return {};
}

Pipes::Completion Pipes::issue(const Instruction& instruction, const Access& access, int slot,
                               Cycle now) {
  SchedulersPipes& own = own_[slot % Machine::kSchedulers];
  if (instruction.unit == Unit::kShuffle || access.lanes != 0)
    return issue_access(instruction.unit, access, slot, now);
  if (instruction.unit == Unit::kSpecial) {
    const Cycle free = occupy(own.special, now, Machine::kSpecialInterval);
    return {{free + Machine::kSpecialLatency, Wait::kShortLatency}, {free, Wait::kShortLatency}};
  }
  if (instruction.unit == Unit::kDouble) {
    const Cycle free = occupy(double_free_, now, Machine::kDoubleInterval);
    return {{free + Machine::kDoubleLatency, Wait::kDouble}, {free, Wait::kDouble}};
  }
  if (instruction.unit == Unit::kAlu) occupy(own.alu, now, Machine::kAluInterval);
  if (instruction.unit == Unit::kMultiply) {
    occupy(own.multiply, now,
           instruction.has(kWideResult | kHighHalf) ? Machine::kWideMultiplyInterval
                                                    : Machine::kMultiplyInterval);
  }
  return {{now + Machine::kOtherLatency, Wait::kShortLatency},
          {now + Machine::kOtherReadLatency, Wait::kMemoryQueue}};
}

Pipes::Completion Pipes::issue_access(Unit unit, const Access& access, int slot, Cycle now) {
  occupy(own_[slot % Machine::kSchedulers].memory_issue, now, Machine::kMemoryIssueInterval);
  const auto pass_through = [&](int cycles) {
    return occupy(access_free_, now, std::max(cycles, Machine::kLeastAccessInterval));
  };
  Deadline written;
  if (unit == Unit::kShuffle) {
    written = {pass_through(1) + Machine::kShuffleLatency, Wait::kShortLatency};
  } else if (access.space == Space::kShared) {
    written = {pass_through(deepest_bank(access)) + Machine::kSharedLatency, Wait::kShortLatency};
  } else {
    const auto [lines, arrival] = memory_.serve(access, slot, std::max(access_free_, now));
    written = {std::max(arrival, pass_through(lines) + Machine::kL1Latency), Wait::kGlobalLoad};
    if (!access.writes) written.time = last_load_[slot] = std::max(written.time, last_load_[slot]);
  }
  return {written, {access_free_ + Machine::kAccessReadLatency, Wait::kMemoryQueue}};
}

}  // namespace gpu_model
