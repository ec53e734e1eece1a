// A stand-in for two GPUs, cuBLAS and cuSOLVER. It is stricter than they are:
//  - queued work runs only at a synchronisation, and a launch runs its threads in shuffled order;
//  - device memory starts as NaN, and faults if the host or the other device touches it;
//  - a call with a host pointer, or against a documented rule, fails.
#pragma once

#include <cuda_runtime_api.h>

#include <array>
#include <functional>
#include <memory>
#include <span>

#pragma GCC visibility push(default)
namespace stand_in {

inline constexpr int kDevices = 2;
// The shared memory of a block: without asking, and at most.
inline constexpr int kPlainSharedBytes = 48 << 10;
inline constexpr int kBlockSharedBytes = 99 << 10;

// What each device says of itself. Set this and the faults only between runs.
struct Card {
  int capability = 89;
  int multiprocessors = 1;
  std::size_t bytes = std::size_t{256} << 20U;
  int kilohertz = 2520000;
  int double_cost = 64;
  bool has_watchdog = false;
};

struct Faults {
  bool no_driver = false;
  bool no_kernel_image = false;
  std::size_t largest_allocation = SIZE_MAX;  // whatever cudaMemGetInfo says
  int failing_launch = -1;                    // by Counts::launches; it and all later work fail
  int unconverged_matrix = -1;                // by Counts::matrices
  bool wrong_downloads = false;
  bool wrong_uploads = false;
  std::size_t workspace_a_matrix = 64;
};

struct Counts {
  std::array<int, kDevices> launches{};
  int products = 0;
  int eigensolves = 0;
  int matrices = 0;
  int largest_order = 0;  // of those matrices
  int inventories = 0;
  int refused_allocations = 0;
  int resources = 0;  // memory, streams and handles that are held now
};

Card& card();
Faults& faults();
Counts& counts();
// The default card, no faults, and no counts but that of the resources.
void reset();

// Whether the kernel may have so much shared memory on the current device.
bool may_have_shared_memory(const void* kernel, std::size_t bytes);

cudaError_t launch(const cudaLaunchConfig_t& configuration, std::span<const std::byte> arguments,
                   std::function<void(unsigned thread)> thread);

// Fills the first bytes of a block's shared memory with NaN, and forbids the rest.
void renew_shared_memory(void* memory, std::size_t bytes);

// Runs the stream's work, and lets this thread act as its device for as long as the result is held.
std::shared_ptr<void> synchronize_and_enter(cudaStream_t stream);

}  // namespace stand_in
#pragma GCC visibility pop
