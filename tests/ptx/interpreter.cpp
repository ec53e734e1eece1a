#include "tests/ptx/interpreter.hpp"

#include <algorithm>
#include <cstring>
#include <deque>
#include <utility>

#include "tests/ptx/global_memory.hpp"
#include "tests/ptx/paths.hpp"

namespace ptx {
namespace {

constexpr int kStackBytes = 32768;  // of a thread; each call has its own place for its arguments

// What the warps of a launch share.
struct Grid {
  Grid(const Launch& work, const std::vector<std::span<const char>>& allocations)
      : launch(work), kernel(work.module->function(work.kernel)), memory(allocations, barriers) {}

  void start_block() {
    barriers.start_block();
    shared_memory.assign(kernel.shared_bytes + launch.dynamic_shared_bytes, -1);
    shared_races = {barriers, shared_memory.size(), "shared"};
  }

  const Launch& launch;
  const Function& kernel;
  Barriers barriers{launch.block_size};
  GlobalMemory memory;
  std::vector<char> shared_memory;
  RaceDetector shared_races{barriers, 0, "shared"};
  Counters counters{.launches = 1};
};

struct Frame {
  const Function* function = nullptr;
  std::vector<Register> registers;
  Paths paths;
  int stack_end = 0;
};

std::uint64_t address_of(const char* pointer) { return reinterpret_cast<std::uint64_t>(pointer); }
char* pointer_to(std::uint64_t address) { return std::bit_cast<char*>(address); }

template <class Element>
void transfer(const Instruction& access, Register* registers, int lane, char* place) {
  Element element;
  for (const int operand : access.operands) {
    element = static_cast<Element>(registers[operand][lane]);
    std::memcpy(std::exchange(place, place + sizeof element), &element, sizeof element);
  }
  for (const int result : access.results) {
    std::memcpy(&element, std::exchange(place, place + sizeof element), sizeof element);
    registers[result][lane] = access.is_signed
                                  ? std::int64_t{static_cast<std::make_signed_t<Element>>(element)}
                                  : element;
  }
}

// One warp runs at a time, and one lane of it.
void add_atomically(const Instruction& access, Register* registers, int lane, char* place) {
  std::uint32_t before = 0;
  std::memcpy(&before, place, sizeof before);
  const std::uint32_t after = before + registers[access.operands[0]][lane];
  std::memcpy(place, &after, sizeof after);
  registers[access.results[0]][lane] = before;
}

class Warp {
 public:
  Warp(Grid& grid, unsigned first_in_block) : grid_(grid), first_in_block_(first_in_block) {}

  void start(unsigned block) {
    const unsigned threads = grid_.launch.block_size - first_in_block_;
    block_ = block;
    std::fill(stacks_.begin(), stacks_.end(), -1);
    enter(grid_.kernel, threads >= kLanes ? kAllLanes : (Mask{1} << threads) - 1);
  }

  // Returns the lanes that have come to the block's barrier, and none at the kernel's end.
  Mask run() {
    at_barrier_ = 0;
    while (depth_ > 0 && at_barrier_ == 0) {
      Frame& frame = frames_[depth_ - 1];
      if (frame.paths.empty()) {
        --depth_;
      } else if (frame.paths.running().next == frame.paths.running().rejoin) {
        frame.paths.end_running();
      } else {
        const Instruction& instruction = frame.function->code[frame.paths.running().next];
        try {
          step(instruction, frame);
        } catch (const Fault& fault) {
          throw Fault(fault.what() + (", at " + instruction.text));
        }
      }
    }
    return at_barrier_;
  }

 private:
  void step(const Instruction& instruction, Frame& frame) {
    Path& path = frame.paths.running();
    const Mask lanes = guarded_lanes(instruction, frame, path.lanes);
    if (instruction.kind >= Kind::kCollective && must_wait(instruction, frame, lanes)) return;
    ++path.next;
    if (instruction.takes_slot) {
      grid_.counters.slots += kLanes;
      grid_.counters.active_slots +=
          std::popcount(instruction.kind == Kind::kBranch ? path.lanes : lanes);
    }
    if (lanes == 0) return;
    switch (instruction.kind) {
      case Kind::kCompute: instruction.compute(instruction, frame.registers.data(), lanes); break;
      case Kind::kLoad:
      case Kind::kStore:
      case Kind::kAtomicAdd: access(instruction, frame, lanes); break;
      case Kind::kBranch: frame.paths.branch(instruction, lanes); break;
      case Kind::kCall: call(instruction, frame, lanes); break;
      case Kind::kCollective:
      case Kind::kWarpBarrier: meet(instruction, frame, lanes); break;
      case Kind::kBlockBarrier: at_barrier_ = lanes; break;
    }
  }

  // Every lane that a mask names must come to this very instruction, or exit.
  bool must_wait(const Instruction& instruction, Frame& frame, Mask lanes) {
    const Register& masks = frame.registers[instruction.operands.back()];
    Mask missing = 0;
    for_each_lane(lanes, [&](int lane) { missing |= masks[lane] & ~lanes; });
    if (missing != 0) missing &= live_lanes();
    frame.paths.running().waits = false;
    if (missing == 0) return false;
    if (frame.paths.wait_for_others()) return true;
    throw Fault("a shuffle, vote or barrier waits in vain for lane " +
                std::to_string(std::countr_zero(missing)));
  }

  // A lane that only waits for the others at the kernel's end has exited.
  [[nodiscard]] Mask live_lanes() const {
    return frames_[0].paths.busy_lanes() | (depth_ > 1 ? frames_[1].paths.lanes() : 0);
  }

  // Groups of lanes may each meet under a mask of their own.
  void meet(const Instruction& instruction, Frame& frame, Mask lanes) {
    const Register& masks = frame.registers[instruction.operands.back()];
    for (Mask left = lanes; left != 0;) {
      const auto named = static_cast<Mask>(masks[std::countr_zero(left)]);
      const Mask group =
          lanes_where(left, [&](int lane) { return static_cast<Mask>(masks[lane]) == named; });
      if (group != (named & lanes))
        throw Fault("a mask that leaves out its own lane, or names a lane that has another mask");
      if (instruction.kind == Kind::kWarpBarrier) {
        grid_.barriers.join_lanes(first_in_block_ / kLanes, group);
      } else {
        instruction.compute(instruction, frame.registers.data(), group);
      }
      left &= ~group;
    }
  }

  static Mask guarded_lanes(const Instruction& instruction, const Frame& frame, Mask lanes) {
    if (instruction.guard < 0) return lanes;
    Mask set = 0;
    for (int lane = 0; lane < kLanes; ++lane)
      set |= (frame.registers[instruction.guard][lane] & 1U) << lane;
    return lanes & (instruction.guard_negated ? ~set : set);
  }

  void call(const Instruction& instruction, const Frame& caller, Mask lanes) {
    Frame& callee = enter(grid_.launch.module->function(instruction.label), lanes);
    // It writes its result straight to the caller's variable.
    for (const int result : instruction.results)
      callee.registers[callee.function->variables.at(callee.function->parameters).address] =
          caller.registers[result];
    for (int i = 0; i < callee.function->parameters; ++i) {
      const Variable& parameter = callee.function->variables[i];
      for_each_lane(lanes, [&](int lane) {
        std::memcpy(pointer_to(callee.registers[parameter.address][lane]),
                    pointer_to(caller.registers[instruction.operands.at(i)][lane]),
                    parameter.bytes);
      });
    }
  }

  Frame& enter(const Function& function, Mask lanes) {
    const int stack_start = depth_ > 0 ? frames_[depth_ - 1].stack_end : 0;
    if (depth_ == frames_.size()) frames_.emplace_back();
    Frame& frame = frames_[depth_++];
    frame.stack_end = stack_start + function.local_bytes;
    if (frame.stack_end > kStackBytes) throw Fault("the stack overflows");
    frame.paths.start(function, lanes);
    if (std::exchange(frame.function, &function) != &function) {
      frame.registers.resize(std::max<std::size_t>(frame.registers.size(), function.registers));
      for (const auto& [index, value] : function.constants) frame.registers[index].fill(value);
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      for (const auto& [index, special] : function.specials)
        frame.registers[index][lane] = value_of(special, lane);
      for (const Variable& variable : function.variables) {
        const std::uint64_t base = variable.space == Space::kShared  ? 0
                                   : variable.space == Space::kLocal ? stack_of(lane) + stack_start
                                                                     : parameters();
        frame.registers[variable.address][lane] = base + variable.offset;
      }
    }
    return frame;
  }

  [[nodiscard]] std::uint32_t value_of(Special special, int lane) const {
    switch (special) {
      case Special::kThread: return first_in_block_ + lane;
      case Special::kBlockSize: return grid_.launch.block_size;
      case Special::kBlock: return block_;
      case Special::kGridSize: return grid_.launch.blocks;
      case Special::kLane: return lane;
      case Special::kLanesBelowThis: return ~(kAllLanes << lane);
      case Special::kLanesFromThis: return kAllLanes << lane;
      case Special::kDynamicShared: return grid_.kernel.shared_bytes;
    }
    throw Fault("unknown special register");
  }

  [[nodiscard]] std::uint64_t stack_of(int lane) const {
    return address_of(stacks_.data()) + std::uint64_t{kStackBytes} * lane;
  }
  [[nodiscard]] std::uint64_t parameters() const {
    return address_of(grid_.launch.parameters.data());
  }

  void access(const Instruction& instruction, Frame& frame, Mask lanes) {
    const auto bytes =
        static_cast<int>(instruction.element_bytes *
                         std::max(instruction.results.size(), instruction.operands.size()));
    const auto move = instruction.kind == Kind::kAtomicAdd ? add_atomically
                      : instruction.element_bytes == 8     ? transfer<std::uint64_t>
                      : instruction.element_bytes == 4     ? transfer<std::uint32_t>
                      : instruction.element_bytes == 2     ? transfer<std::uint16_t>
                                                           : transfer<std::uint8_t>;
    for_each_lane(lanes, [&](int lane) {
      const std::uint64_t address = frame.registers[instruction.address][lane] + instruction.offset;
      if ((address & (bytes - 1)) != 0) throw Fault("a misaligned access");
      move(instruction, frame.registers.data(), lane,
           locate(instruction, address, bytes, lane, frame.stack_end));
    });
  }

  // A thread may reach its block's shared memory, its own stack, the parameters and device memory.
  char* locate(const Instruction& access, std::uint64_t address, int bytes, int lane,
               int stack_end) {
    const auto within = [&](std::uint64_t start, std::uint64_t size) {
      return address - start < size && address - start + bytes <= size;
    };
    const unsigned thread = first_in_block_ + lane;
    if (access.space == Space::kShared ||
        (access.space == Space::kGeneric && within(kSharedWindow, UINT32_MAX))) {
      address = static_cast<std::uint32_t>(address);
      if (within(0, grid_.shared_memory.size())) {
        grid_.shared_races.record(address, bytes, access.kind, thread);
        return &grid_.shared_memory[address];
      }
    } else if (access.space != Space::kGlobal &&
               (within(stack_of(lane), stack_end) ||
                (access.kind == Kind::kLoad &&
                 within(parameters(), grid_.launch.parameters.size())))) {
      return pointer_to(address);
    } else if (access.space == Space::kGlobal || access.space == Space::kGeneric) {
      grid_.memory.check(address, bytes, access, thread);
      return pointer_to(address);
    }
    throw Fault("an access out of the bounds of shared, local or parameter memory");
  }

  Grid& grid_;
  unsigned first_in_block_;
  unsigned block_ = 0;
  std::deque<Frame> frames_;  // those past `depth_` are kept for their memory
  std::size_t depth_ = 0;
  Mask at_barrier_ = 0;
  std::vector<char> stacks_ = std::vector<char>(std::size_t{kLanes} * kStackBytes);
};

}  // namespace

std::vector<char> pack_parameters(const Function& kernel, void* const* arguments) {
  std::vector<char> packed(kernel.parameter_bytes);
  for (int i = 0; i < kernel.parameters; ++i)
    std::memcpy(&packed[kernel.variables[i].offset], arguments[i], kernel.variables[i].bytes);
  return packed;
}

Counters execute(const Launch& launch, const std::vector<std::span<const char>>& allocations) {
  Grid grid(launch, allocations);
  std::deque<Warp> warps;
  for (unsigned first = 0; first < launch.block_size; first += kLanes)
    warps.emplace_back(grid, first);
  std::vector<Mask> arrived(warps.size());
  for (unsigned block = 0; block < launch.blocks; ++block) {
    grid.start_block();
    for (Warp& warp : warps) warp.start(block);
    do {
      std::ranges::transform(warps, arrived.begin(), &Warp::run);
      grid.barriers.join_block(arrived);
    } while (std::ranges::any_of(arrived, [](Mask lanes) { return lanes != 0; }));
  }
  return grid.counters;
}

}  // namespace ptx
