// Executes a kernel's PTX on the host, a warp at a time, with each warp's lanes in step.
#pragma once

#include <span>

#include "tests/ptx/counters.hpp"
#include "tests/ptx/module.hpp"

namespace ptx {

struct Launch {
  Module* module;
  std::string kernel;
  unsigned blocks;
  unsigned block_size;
  std::size_t dynamic_shared_bytes;
  std::vector<char> parameters;  // from pack_parameters()
};

// `arguments` points to each of the kernel's.
std::vector<char> pack_parameters(const Function& kernel, void* const* arguments);

// Throws a Fault at an access that is misaligned or out of bounds, at a race on device or shared
// memory, and at a shuffle, vote or barrier that lacks a lane.
Counters execute(const Launch& launch, const std::vector<std::span<const char>>& allocations);

}  // namespace ptx
