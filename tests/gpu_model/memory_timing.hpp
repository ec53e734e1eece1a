// How long accesses take in shared memory, the caches and device memory.
#pragma once

#include "tests/gpu_model/cache.hpp"
#include "tests/gpu_model/statistics.hpp"
#include "tests/gpu_model/warp.hpp"

namespace gpu_model {

// The most different words that an access to shared memory wants from one bank.
int deepest_bank(const Access& access);

// L1 writes through, and L2 writes back. L2 and device memory each serve their sectors in turn.
class MemoryTiming {
 public:
  struct Served {
    int lines;
    Cycle arrival;  // of the last sector that was read
  };

  explicit MemoryTiming(const Card& card) : card_(card), l2_(card.l2_bytes) {}

  // A launch finds L1 empty, and L2 as the last one left it.
  void start_launch(int l1_bytes);

  // A global or local access, by the warp in that slot of the multiprocessor.
  Served serve(const Access& access, int slot, Cycle start);

  // Nothing waits for a store, so only this keeps them from running far ahead of the bandwidth.
  [[nodiscard]] double accepts_stores_from() const {
    return std::max(l2_free_ - Machine::kL2StoreQueue, dram_free_ - Machine::kDramStoreQueue);
  }

  [[nodiscard]] const Traffic& traffic() const { return traffic_; }  // of this launch

 private:
  Cache::Line& reach_l2(Wide sector, Cycle start);
  Cycle read_l2(Wide sector, Cycle start);
  void write_l2(Wide sector, Cycle start);
  void occupy_dram(int sectors);

  Card card_;
  Cache l1_{0};
  Cache l2_;
  double l2_free_ = 0;  // a sector may take a fraction of a cycle
  double dram_free_ = 0;
  Traffic traffic_;
};

}  // namespace gpu_model
