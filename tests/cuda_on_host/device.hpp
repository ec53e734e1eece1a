// What the stand-in's runtime shares with its libraries, and with the PTX interpreter.
#pragma once

#include <mutex>
#include <vector>

#include "tests/cuda_on_host/stand_in.hpp"

#pragma GCC visibility push(default)
namespace stand_in {

// One thread at a time is in the stand-in.
std::unique_lock<std::recursive_mutex> hold();

// Whether the rule holds. If not, it is printed.
bool obeys(bool holds, const char* rule);
#define STAND_IN_OBEYS(rule) ::stand_in::obeys((rule), #rule)

bool is_current(cudaStream_t stream);
// Whether the bytes lie within one allocation on the current device.
bool on_device(const void* memory, std::size_t bytes);
std::vector<std::span<const char>> allocations_for(cudaStream_t stream);
void enqueue(cudaStream_t stream, std::function<void()> work);

}  // namespace stand_in
#pragma GCC visibility pop
