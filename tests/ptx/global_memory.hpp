// The checks of one launch's accesses to device memory.
#pragma once

#include <cstdlib>
#include <memory>
#include <span>

#include "tests/ptx/instruction.hpp"

namespace ptx {

class GlobalMemory {
 public:
  explicit GlobalMemory(const std::vector<std::span<const char>>& allocations);

  // Throws unless the bytes lie within one allocation. Unless the access is synchronizing, it also
  // throws if two threads of the launch touch a word that either writes.
  void check(std::uint64_t address, int bytes, const Instruction& access, std::uint32_t thread);

 private:
  struct Allocation {
    std::uint64_t start;
    std::uint64_t bytes;
    // For each 4-byte word, who has touched it. calloc maps only the pages that are used.
    std::unique_ptr<std::uint32_t, decltype(&std::free)> history{nullptr, std::free};
  };

  std::vector<Allocation> allocations_;
  std::size_t latest_ = 0;  // most accesses go where the last one did
};

}  // namespace ptx
