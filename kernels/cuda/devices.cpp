#include "kernels/cuda/devices.hpp"

#include <fmt/format.h>

#include "kernels/cuda/launchers.hpp"

namespace movant::cuda {
namespace {

std::string cause_of(cudaError_t status) {
  cudaGetLastError();
  switch (status) {
    case cudaErrorInsufficientDriver:  // also the answer when there is no driver at all
      return fmt::format("there is no NVIDIA driver for CUDA {}", CUDART_VERSION / 1000);
    case cudaErrorNoDevice: return "the driver sees no CUDA device";
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorUnsupportedPtxVersion:
      return "this build has no code for it; rebuild on this machine, or with the preset all-gpus";
    default: return cudaGetErrorString(status);
  }
}

Device describe(int index) {
  cudaDeviceProp properties{};
  const cudaError_t status = cudaGetDeviceProperties(&properties, index);
  if (status != cudaSuccess) return {index, cause_of(status), 0, 0};
  return {index, properties.name, 10 * properties.major + properties.minor,
          properties.totalGlobalMem};
}

}  // namespace

Inventory take_inventory() {
  Inventory inventory{
      {}, fmt::format("{}.{}", CUDART_VERSION / 1000, CUDART_VERSION % 1000 / 10), ""};
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0) {
    inventory.problem = cause_of(status == cudaSuccess ? cudaErrorNoDevice : status);
    return inventory;
  }
  for (int index = 0; index < count; ++index) inventory.devices.push_back(describe(index));
  return inventory;
}

std::string try_device(int index) {
  cudaError_t status = cudaSetDevice(index);
  if (status == cudaSuccess) status = probe_kernels();
  return status == cudaSuccess ? "" : cause_of(status);
}

}  // namespace movant::cuda
