#include "tests/ptx/interpreter.hpp"

#include <algorithm>
#include <cstring>
#include <deque>
#include <utility>

#include "tests/ptx/global_memory.hpp"

namespace ptx {
namespace {

constexpr int kStackBytes = 32768;  // of a thread; each call has its own place for its arguments

// What the warps of a launch share.
struct Grid {
  const Launch& launch;
  GlobalMemory memory;
  std::vector<char> shared_memory;
  Counters counters;
};

// Some of a warp's lanes, which run from `next` until they rejoin the others.
struct Path {
  int next;
  int rejoin;
  Mask lanes;
};

struct Frame {
  const Function* function = nullptr;
  std::vector<Register> registers;
  std::vector<Path> paths;  // the last one runs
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

class Warp {
 public:
  Warp(Grid& grid, unsigned first_in_block) : grid_(grid), first_in_block_(first_in_block) {}

  void start(const Function& kernel, unsigned block) {
    const unsigned threads = grid_.launch.block_size - first_in_block_;
    block_ = block;
    cache_ = {};
    std::fill(stacks_.begin(), stacks_.end(), -1);
    enter(kernel, threads >= kLanes ? ~Mask{0} : (Mask{1} << threads) - 1);
  }

  // Returns true at a barrier, and false at the kernel's end.
  bool run() {
    while (depth_ > 0) {
      Frame& frame = frames_[depth_ - 1];
      if (frame.paths.empty()) {
        --depth_;
      } else if (frame.paths.back().next == frame.paths.back().rejoin) {
        frame.paths.pop_back();
      } else if (step(frame) == Kind::kBarrier) {
        return true;
      }
    }
    return false;
  }

 private:
  Kind step(Frame& frame) {
    Path& path = frame.paths.back();
    const Instruction& instruction = frame.function->code[path.next++];
    const Mask lanes = guarded_lanes(instruction, frame, path.lanes);
    if (instruction.takes_slot) {
      grid_.counters.slots += kLanes;
      grid_.counters.active_slots +=
          std::popcount(instruction.kind == Kind::kBranch ? path.lanes : lanes);
    }
    if (lanes == 0) return Kind::kCompute;
    switch (instruction.kind) {
      case Kind::kCompute: instruction.compute(instruction, frame.registers.data(), lanes); break;
      case Kind::kLoad:
      case Kind::kStore: access(instruction, frame, lanes); break;
      case Kind::kBranch: branch(instruction, frame.paths, lanes); break;
      case Kind::kCall: call(instruction, frame, lanes); break;
      case Kind::kBarrier: break;
    }
    return instruction.kind;
  }

  static Mask guarded_lanes(const Instruction& instruction, const Frame& frame, Mask lanes) {
    if (instruction.guard < 0) return lanes;
    Mask set = 0;
    for (int lane = 0; lane < kLanes; ++lane)
      set |= (frame.registers[instruction.guard][lane] & 1U) << lane;
    return lanes & (instruction.guard_negated ? ~set : set);
  }

  // If the lanes part, their path waits at the rejoining point for both parts.
  static void branch(const Instruction& instruction, std::vector<Path>& paths, Mask taken) {
    const Path before = paths.back();
    if (taken == before.lanes) {
      paths.back().next = instruction.target;
      return;
    }
    paths.back().next = instruction.rejoin;
    if (before.rejoin == instruction.rejoin) paths.pop_back();
    paths.push_back({before.next, instruction.rejoin, before.lanes & ~taken});
    paths.push_back({instruction.target, instruction.rejoin, taken});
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
    frame.paths = {{0, static_cast<int>(function.code.size()), lanes}};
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
      case Special::kLanesFromThis: return ~Mask{0} << lane;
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
    const auto bytes = static_cast<int>(instruction.element_bytes *
                                        (instruction.results.size() + instruction.operands.size()));
    const auto move = instruction.element_bytes == 8   ? transfer<std::uint64_t>
                      : instruction.element_bytes == 4 ? transfer<std::uint32_t>
                      : instruction.element_bytes == 2 ? transfer<std::uint16_t>
                                                       : transfer<std::uint8_t>;
    last_sector_ = 0;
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
    if (access.space == Space::kShared) {
      address = static_cast<std::uint32_t>(address);
      if (within(0, grid_.shared_memory.size())) return &grid_.shared_memory[address];
    } else if (access.space != Space::kGlobal &&
               (within(stack_of(lane), stack_end) ||
                (access.kind == Kind::kLoad &&
                 within(parameters(), grid_.launch.parameters.size())))) {
      return pointer_to(address);
    } else if (access.space == Space::kGlobal || access.space == Space::kGeneric) {
      grid_.memory.check(address, bytes, access,
                         block_ * grid_.launch.block_size + first_in_block_ + lane);
      count_traffic(address / WarpCache::kSectorBytes, bytes, access.kind == Kind::kStore);
      return pointer_to(address);
    }
    throw Fault("an access out of the bounds of shared, local or parameter memory");
  }

  void count_traffic(std::uint64_t sector, int bytes, bool writes) {
    grid_.counters.bytes_requested += bytes;
    if (grid_.launch.models_cache && std::exchange(last_sector_, sector) != sector)
      grid_.counters.bytes_past_l1 += cache_.touch(sector, writes);
  }

  Grid& grid_;
  unsigned first_in_block_;
  unsigned block_ = 0;
  std::deque<Frame> frames_;  // those past `depth_` are kept for their memory
  std::size_t depth_ = 0;
  std::vector<char> stacks_ = std::vector<char>(std::size_t{kLanes} * kStackBytes);
  WarpCache cache_;
  std::uint64_t last_sector_ = 0;  // of this instruction; neighbouring lanes share one
};

}  // namespace

std::vector<char> pack_parameters(const Function& kernel, void* const* arguments) {
  std::vector<char> packed(kernel.parameter_bytes);
  for (int i = 0; i < kernel.parameters; ++i)
    std::memcpy(&packed[kernel.variables[i].offset], arguments[i], kernel.variables[i].bytes);
  return packed;
}

Counters execute(const Launch& launch, const std::vector<std::span<const char>>& allocations) {
  const Function& kernel = launch.module->function(launch.kernel);
  Grid grid{launch, GlobalMemory(allocations), {}, {.launches = 1}};
  std::deque<Warp> warps;
  for (unsigned first = 0; first < launch.block_size; first += kLanes)
    warps.emplace_back(grid, first);
  for (unsigned block = 0; block < launch.blocks; ++block) {
    grid.shared_memory.assign(kernel.shared_bytes + launch.dynamic_shared_bytes, -1);
    for (Warp& warp : warps) warp.start(kernel, block);
    for (bool waiting = true; waiting;) {
      waiting = false;
      for (Warp& warp : warps) waiting = warp.run() || waiting;
    }
  }
  return grid.counters;
}

}  // namespace ptx
