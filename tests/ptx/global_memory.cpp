#include "tests/ptx/global_memory.hpp"

#include <algorithm>

namespace ptx {
namespace {

// A word's history is 0, its one thread plus 1, or kManyReaders; with kWritten once it is written.
constexpr std::uint32_t kWritten = 1U << 31U;
constexpr std::uint32_t kManyReaders = kWritten - 1;

void record(std::uint32_t& history, std::uint32_t thread, bool writes) {
  if (history == 0 || (history & ~kWritten) == thread + 1) {
    history |= (thread + 1) | (writes ? kWritten : 0);
  } else if (writes || (history & kWritten) != 0) {
    throw Fault("a race on device memory, in thread " + std::to_string(thread));
  } else {
    history = kManyReaders;
  }
}

}  // namespace

GlobalMemory::GlobalMemory(const std::vector<std::span<const char>>& allocations) {
  for (const auto& allocation : allocations)
    allocations_.push_back({reinterpret_cast<std::uint64_t>(allocation.data()), allocation.size()});
}

void GlobalMemory::check(std::uint64_t address, int bytes, const Instruction& access,
                         std::uint32_t thread) {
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
  if (!allocation.history)
    allocation.history.reset(static_cast<std::uint32_t*>(std::calloc(allocation.bytes / 4 + 1, 4)));
  const std::uint64_t offset = address - allocation.start;
  for (std::uint64_t word = offset / 4; 4 * word < offset + bytes; ++word)
    record(allocation.history.get()[word], thread, access.kind == Kind::kStore);
}

}  // namespace ptx
