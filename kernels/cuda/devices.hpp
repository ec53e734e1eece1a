// The CUDA backend as the host sees it. A build without the toolkit has no devices.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "kernels/steps/engine.hpp"

namespace movant::cuda {

struct Device {
  int index = 0;
  std::string name;
  int capability = 0;  // 89 for sm_89
  std::size_t memory = 0;
  int double_cost = 0;           // how many times faster it is in single precision than in double
  bool has_watchdog = false;     // which kills a long launch
  bool needs_compiling = false;  // the build has only PTX for it
};

struct Inventory {
  std::vector<Device> devices;
  std::string toolkit;  // its version; empty without one
  std::string problem;  // why there are no devices
};

// This is quick, where take_inventory() starts the driver.
bool has_driver();

Inventory take_inventory();

// Why the device cannot run movant's kernels; empty if it can. This takes some of its memory, so
// it is asked only of devices that are wanted.
std::string try_device(int index);

// kFaster goes by operation counts, and takes the fused route if the libraries cannot be loaded.
enum class RouteChoice { kFaster, kFused, kLibrary };

struct EngineOptions {
  Device device;
  RouteChoice route;
  int engines_on_device;  // they share its memory
};

std::unique_ptr<kernels::Engine> open_engine(const EngineOptions& options);

}  // namespace movant::cuda
