// What the model counts.
#pragma once

#include <algorithm>

#include "tests/gpu_model/instruction.hpp"
#include "tests/gpu_model/machine.hpp"

namespace gpu_model {

// What a warp spends a cycle on.
enum class Wait : std::uint8_t {
  kNone,          // it issues
  kFixedLatency,  // ptxas's stall counts
  kGlobalLoad,    // or a local one
  kShortLatency,  // shared memory, a shuffle or a special function
  kDouble,
  kPipe,  // or its scheduler chose another warp
  kMemoryQueue,
  kBranch,
};
inline constexpr std::array kWaitNames{"issue", "fixed", "global", "short",
                                       "fp64",  "pipe",  "queue",  "branch"};

// A count for each value of an enumeration.
template <class Key, std::size_t Size>
struct Counts {
  std::uint64_t& operator[](Key key) { return of[static_cast<int>(key)]; }
  std::uint64_t operator[](Key key) const { return of[static_cast<int>(key)]; }
  void add(const Counts& more) { std::ranges::transform(of, more.of, of.begin(), std::plus()); }

  std::array<std::uint64_t, Size> of{};
};

// In sectors.
struct Traffic {
  std::uint64_t l1_reads = 0;
  std::uint64_t l2_reads = 0;
  std::uint64_t l2_writes = 0;
  std::uint64_t dram_reads = 0;
  std::uint64_t dram_writes = 0;

  [[nodiscard]] std::uint64_t bytes_past_l1() const {
    return Machine::kSectorBytes * (l2_reads + l2_writes);
  }
  [[nodiscard]] std::uint64_t dram_bytes() const {
    return Machine::kSectorBytes * (dram_reads + dram_writes);
  }

  void add(const Traffic& more) {
    l1_reads += more.l1_reads;
    l2_reads += more.l2_reads;
    l2_writes += more.l2_writes;
    dram_reads += more.dram_reads;
    dram_writes += more.dram_writes;
  }
};

struct Statistics {
  std::uint64_t launches = 0;
  Cycle cycles = 0;
  Cycle warp_cycles = 0;  // the sum of the warps' lifetimes
  std::uint64_t instructions = 0;
  std::uint64_t active_lanes = 0;  // on each instruction's path, whatever its guard
  Counts<Unit, kUnitNames.size()> mix;
  Counts<Wait, kWaitNames.size()> waits;
  Traffic traffic;

  void add(const Statistics& more) {
    launches += more.launches;
    cycles += more.cycles;
    warp_cycles += more.warp_cycles;
    instructions += more.instructions;
    active_lanes += more.active_lanes;
    mix.add(more.mix);
    waits.add(more.waits);
    traffic.add(more.traffic);
  }
};

struct InstructionCounts {
  std::uint64_t executions = 0;
  std::uint64_t lanes = 0;  // that passed its guard
  Cycle stalled = 0;        // before it, on scoreboards
};

// For each instruction of a kernel.
using Profile = std::vector<InstructionCounts>;

}  // namespace gpu_model
