// The CUDA backend as the host sees it. A build without the toolkit has no devices.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "kernels/engine.hpp"

namespace movant::cuda {

struct Device {
  int index = 0;
  std::string name;
  int capability = 0;  // 89 for sm_89
  std::size_t memory = 0;
};

struct Inventory {
  std::vector<Device> devices;
  std::string toolkit;  // its version; empty without one
  std::string problem;  // why there are no devices
};

Inventory take_inventory();

// Why the device cannot run movant's kernels; empty if it can. This takes some of its memory, so
// it is asked only of devices that are wanted.
std::string try_device(int index);

// Arrays of more than `fused_limit` antennas take the library route.
struct EngineOptions {
  int device;
  int fused_limit;
  bool library_required;  // if not, a missing cuBLAS or cuSOLVER means the fused route
  int engines_on_device;  // they share its memory
};

inline constexpr int kDefaultFusedLimit = 8;

std::unique_ptr<kernels::Engine> open_engine(const EngineOptions& options);

}  // namespace movant::cuda
