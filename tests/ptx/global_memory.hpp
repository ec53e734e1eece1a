// The checks of one launch's accesses to device memory.
#pragma once

#include <optional>
#include <span>

#include "tests/ptx/races.hpp"

namespace ptx {

class GlobalMemory {
 public:
  GlobalMemory(const std::vector<std::span<const char>>& allocations, const Barriers& barriers);

  // Throws unless the bytes lie within one allocation. Unless the access is synchronizing, it also
  // throws at a race. The thread is numbered within its block.
  void check(std::uint64_t address, int bytes, const Instruction& access, unsigned thread);

 private:
  struct Allocation {
    std::uint64_t start;
    std::uint64_t bytes;
    std::optional<RaceDetector> races;  // from its first access
  };

  const Barriers& barriers_;
  std::vector<Allocation> allocations_;
  std::size_t latest_ = 0;  // most accesses go where the last one did
};

}  // namespace ptx
