#include "kernels/cuda/devices.hpp"

#include <fmt/format.h>

#include <algorithm>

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
      return "this build has no code for it; rebuild on this machine, or with the preset portable";
    default: return cudaGetErrorString(status);
  }
}

// Machine code for sm_XY also runs on later cards of the same X, and PTX on any later card.
bool has_only_ptx(int capability) {
  const std::vector<int> machine_code{MOVANT_MACHINE_CODE};
  const std::vector<int> ptx{MOVANT_PTX};
  const auto precedes = [&](int built) { return built <= capability; };
  const auto runs = [&](int built) { return precedes(built) && built / 10 == capability / 10; };
  return std::none_of(machine_code.begin(), machine_code.end(), runs) &&
         std::any_of(ptx.begin(), ptx.end(), precedes);
}

int attribute_of(int device, cudaDeviceAttr attribute, int otherwise) {
  int value = 0;
  if (cudaDeviceGetAttribute(&value, attribute, device) == cudaSuccess) return value;
  cudaGetLastError();
  return otherwise;
}

Device describe(int index) {
  constexpr int kWorkstationDoubleCost = 64;
  cudaDeviceProp properties{};
  const cudaError_t status = cudaGetDeviceProperties(&properties, index);
  if (status != cudaSuccess) return {index, cause_of(status)};
  const int capability = 10 * properties.major + properties.minor;
  return {index,
          properties.name,
          capability,
          properties.totalGlobalMem,
          attribute_of(index, cudaDevAttrSingleToDoublePrecisionPerfRatio, kWorkstationDoubleCost),
          attribute_of(index, cudaDevAttrKernelExecTimeout, 0) != 0,
          has_only_ptx(capability)};
}

}  // namespace

bool has_driver() {
  int version = 0;
  return cudaDriverGetVersion(&version) == cudaSuccess && version / 1000 >= CUDART_VERSION / 1000;
}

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
