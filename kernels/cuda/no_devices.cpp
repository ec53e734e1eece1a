// Stands for the CUDA backend in a build without the toolkit.
#include "kernels/cuda/devices.hpp"

namespace movant::cuda {

bool has_driver() { return false; }

Inventory take_inventory() { return {{}, "", "this movant was built without the CUDA toolkit"}; }

std::string try_device(int /*index*/) { return take_inventory().problem; }

std::unique_ptr<kernels::Engine> open_engine(const EngineOptions& /*options*/) {
  throw std::logic_error(take_inventory().problem);
}

}  // namespace movant::cuda
