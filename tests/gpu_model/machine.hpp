// The model's assumptions. They are a yardstick: figures compare only while these stay as they are.
#pragma once

#include <cstdint>
#include <string_view>

namespace gpu_model {

using Cycle = std::uint64_t;

// A card, and one multiprocessor's share of its L2 cache and memory.
struct Card {
  std::string_view name;
  double cycles_a_second;  // over all its multiprocessors
  int l2_bytes;
  double l2_bytes_a_cycle;
  double dram_bytes_a_cycle;
};

// 128 multiprocessors at 2.52 GHz, and 46 at 1.725 GHz.
inline constexpr Card kRtx4090{"4090", 322.6e9, 576 << 10, 16, 2.8};
inline constexpr Card kRtx3070{"3070", 79.35e9, 89 << 10, 22, 5.1};
inline constexpr Card kCards[] = {kRtx4090, kRtx3070};

// A multiprocessor of sm_89. Times are in cycles. An interval is how long an instruction holds its
// pipe, a latency is how much later its result comes, and a queue is how much work may wait.
struct Machine {
  static constexpr int kSchedulers = 4;  // each issues one instruction a cycle
  static constexpr int kMostWarps = 48;
  static constexpr int kMostBlocks = 24;
  static constexpr int kRegistersAScheduler = 16384;
  static constexpr int kRegisterGranule = 8;  // of a thread

  // Shared memory takes the smallest of these parts of the L1 cache that holds it.
  static constexpr int kL1Bytes = 128 << 10;
  static constexpr int kCarveOuts[] = {8 << 10, 16 << 10, 32 << 10, 64 << 10, 100 << 10};
  static constexpr int kReservedSharedBytes = 1024;  // of a block that uses any
  static constexpr int kSpareStackBytes = 2048;
  static constexpr int kBanks = 32;
  static constexpr int kSectorBytes = 32;
  static constexpr int kLineSectors = 4;
  static constexpr int kWays = 16;

  // Each scheduler has these pipes. Single precision's is never the limit.
  static constexpr int kAluInterval = 2;
  static constexpr int kMultiplyInterval = 2;
  static constexpr int kWideMultiplyInterval = 4;
  static constexpr int kSpecialInterval = 8;
  static constexpr int kSpecialLatency = 10;
  static constexpr int kSpecialQueue = 16;
  static constexpr int kMemoryIssueInterval = 4;

  // The schedulers share these two.
  static constexpr int kDoubleInterval = 16;
  static constexpr int kDoubleLatency = 32;
  static constexpr int kDoubleQueue = 64;
  static constexpr int kLeastAccessInterval = 2;  // or a cycle for each line, or word in one bank
  static constexpr int kAccessQueue = 64;
  static constexpr int kAccessReadLatency = 8;  // until its source registers are free

  static constexpr int kShuffleLatency = 23;
  static constexpr int kSharedLatency = 25;
  static constexpr int kL1Latency = 38;
  static constexpr int kL2Latency = 273;
  static constexpr int kDramLatency = 541;
  static constexpr int kL2StoreQueue = 1024;
  static constexpr int kDramStoreQueue = 4096;

  static constexpr int kJumpPenalty = 8;
  // Of anything else that sets a scoreboard.
  static constexpr int kOtherLatency = 20;
  static constexpr int kOtherReadLatency = 10;
};

}  // namespace gpu_model
