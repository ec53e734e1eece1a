#include "tests/ptx/global_memory.hpp"

#include <algorithm>

namespace ptx {

GlobalMemory::GlobalMemory(const std::vector<std::span<const char>>& allocations,
                           const Barriers& barriers)
    : barriers_(barriers) {
  for (const auto& allocation : allocations) {
    allocations_.push_back(
        {reinterpret_cast<std::uint64_t>(allocation.data()), allocation.size(), std::nullopt});
  }
}

void GlobalMemory::check(std::uint64_t address, int bytes, const Instruction& access,
                         unsigned thread) {
  const auto holds = [&](const Allocation& allocation) {
    const std::uint64_t offset = address - allocation.start;
    return offset < allocation.bytes && offset + bytes <= allocation.bytes;
  };
  if (latest_ >= allocations_.size() || !holds(allocations_[latest_])) {
    latest_ = std::find_if(allocations_.begin(), allocations_.end(), holds) - allocations_.begin();
    if (latest_ == allocations_.size())
      throw Fault("an access out of bounds, in thread " + std::to_string(thread));
  }
  if (access.synchronizing) return;
  Allocation& allocation = allocations_[latest_];
  RaceDetector& races = allocation.races
                            ? *allocation.races
                            : allocation.races.emplace(barriers_, allocation.bytes, "device");
  races.record(address - allocation.start, bytes, access.kind, thread);
}

}  // namespace ptx
