// The stand-in's CUDA runtime.
#include <sanitizer/asan_interface.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <iostream>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <utility>

#include "tests/cuda_on_host/device.hpp"

struct CUstream_st {  // NOLINT(readability-identifier-naming): CUDA's name
  int device;
  std::vector<std::function<void()>> queue;
};

namespace stand_in {
namespace {

constexpr int kPinned = -1;

struct Allocation {
  std::size_t bytes;
  std::size_t padded;  // to whole pages
  int device;
};

std::map<const char*, Allocation, std::greater<>> allocations;
std::set<cudaStream_t> streams;
std::map<std::pair<const void*, int>, std::size_t> asked_shared_bytes;  // by kernel and device
bool broken = false;
thread_local int current_device = 0;

bool lies_in(const void* memory, std::size_t bytes, int device) {
  const auto* start = static_cast<const char*>(memory);
  const auto found = allocations.lower_bound(start);
  return found != allocations.end() && found->second.device == device &&
         static_cast<std::size_t>(start - found->first) + bytes <= found->second.bytes;
}

void protect(int device, int access) {
  for (const auto& [start, allocation] : allocations) {
    if (allocation.device == device) mprotect(const_cast<char*>(start), allocation.padded, access);
  }
}

// The kernel says whether an address can be read, where reading it would crash.
bool is_host_memory(const void* address) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) std::abort();
  const bool readable = syscall(SYS_write, ends[1], address, 1) == 1;
  for (const int end : ends) close(end);
  return readable;
}

// Any word that points to readable memory is taken for a pointer, and must be the device's own.
bool has_only_device_pointers(std::span<const std::byte> arguments) {
  constexpr std::uintptr_t kAboveShadowMemory = std::uintptr_t{1} << 46U;
  for (std::size_t at = 0; at + sizeof(void*) <= arguments.size(); at += sizeof(void*)) {
    const void* word = nullptr;
    std::memcpy(&word, &arguments[at], sizeof word);
    if (reinterpret_cast<std::uintptr_t>(word) < kAboveShadowMemory || on_device(word, 0)) continue;
    if (lies_in(word, 0, 1 - current_device) || is_host_memory(word)) return false;
  }
  return true;
}

cudaError_t allocate(void** memory, std::size_t bytes, int device) {
  const auto lock = hold();
  if (device != kPinned && bytes > faults().largest_allocation) {
    ++counts().refused_allocations;
    return cudaErrorMemoryAllocation;
  }
  const std::size_t page = getpagesize();
  const std::size_t padded = (bytes / page + 1) * page;
  auto* start = static_cast<char*>(std::memset(std::aligned_alloc(page, padded), 0xFF, padded));
  ASAN_POISON_MEMORY_REGION(start + bytes, padded - bytes);
  if (device != kPinned) mprotect(start, padded, PROT_NONE);
  allocations[start] = {bytes, padded, device};
  ++counts().resources;
  *memory = start;
  return cudaSuccess;
}

cudaError_t release(void* memory, bool pinned) {
  const auto lock = hold();
  const auto found = allocations.find(static_cast<char*>(memory));
  if (!STAND_IN_OBEYS(found != allocations.end() && (found->second.device == kPinned) == pinned))
    return cudaErrorInvalidValue;
  for (cudaStream_t stream : streams) synchronize_and_enter(stream);
  mprotect(memory, found->second.padded, PROT_READ | PROT_WRITE);
  std::free(memory);
  allocations.erase(found);
  --counts().resources;
  return cudaSuccess;
}

}  // namespace

Card& card() {
  static Card described;
  return described;
}

Faults& faults() {
  static Faults set;
  return set;
}

Counts& counts() {
  static Counts counted;
  return counted;
}

void reset() {
  card() = {};
  faults() = {};
  counts() = {.resources = counts().resources};
  broken = false;
}

std::unique_lock<std::recursive_mutex> hold() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

bool obeys(bool holds, const char* rule) {
  if (!holds) std::cerr << "stand-in: this rule is broken: " << rule << '\n';
  return holds;
}

bool is_current(cudaStream_t stream) {
  return streams.contains(stream) && stream->device == current_device;
}
bool on_device(const void* memory, std::size_t bytes) {
  return lies_in(memory, bytes, current_device);
}
std::vector<std::span<const char>> allocations_for(cudaStream_t stream) {
  std::vector<std::span<const char>> found;
  for (const auto& [start, allocation] : allocations) {
    if (allocation.device == stream->device) found.emplace_back(start, allocation.bytes);
  }
  return found;
}
void enqueue(cudaStream_t stream, std::function<void()> work) {
  stream->queue.push_back(std::move(work));
}

std::shared_ptr<void> synchronize_and_enter(cudaStream_t stream) {
  struct Access {
    std::unique_lock<std::recursive_mutex> lock = hold();
    int device;
    explicit Access(int index) : device(index) { protect(device, PROT_READ | PROT_WRITE); }
    ~Access() { protect(device, PROT_NONE); }
  };
  auto access = std::make_shared<Access>(stream->device);
  for (const auto& work : std::exchange(stream->queue, {})) work();
  return access;
}

bool may_have_shared_memory(const void* kernel, std::size_t bytes) {
  const auto lock = hold();
  const auto asked = asked_shared_bytes.find({kernel, current_device});
  return STAND_IN_OBEYS(bytes <=
                        (asked == asked_shared_bytes.end() ? kPlainSharedBytes : asked->second));
}

void renew_shared_memory(void* memory, std::size_t bytes) {
  ASAN_POISON_MEMORY_REGION(memory, kBlockSharedBytes);
  ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
  std::memset(memory, 0xFF, bytes);
}

cudaError_t launch(const cudaLaunchConfig_t& configuration, std::span<const std::byte> arguments,
                   std::function<void(unsigned)> thread) {
  const auto lock = hold();
  if (!STAND_IN_OBEYS(configuration.gridDim.x > 0 && configuration.blockDim.x > 0 &&
                      configuration.blockDim.x <= 1024))
    return cudaErrorInvalidConfiguration;
  if (!STAND_IN_OBEYS(is_current(configuration.stream))) return cudaErrorInvalidResourceHandle;
  if (!STAND_IN_OBEYS(has_only_device_pointers(arguments))) return cudaErrorIllegalAddress;
  const int number = counts().launches.at(current_device)++;
  broken = broken || number == faults().failing_launch;
  if (broken) return cudaErrorLaunchFailure;
  enqueue(configuration.stream, [number, count = configuration.gridDim.x * configuration.blockDim.x,
                                 thread = std::move(thread)] {
    std::vector<unsigned> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), std::minstd_rand(number + 1));
    std::for_each(order.begin(), order.end(), thread);
  });
  return cudaSuccess;
}

}  // namespace stand_in

using stand_in::hold;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
cudaError_t cudaDriverGetVersion(int* version) {
  *version = stand_in::faults().no_driver ? 0 : CUDART_VERSION;
  return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
  *device = stand_in::current_device;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  const auto lock = hold();
  ++stand_in::counts().inventories;
  *count = stand_in::kDevices;
  return stand_in::faults().no_driver ? cudaErrorInsufficientDriver : cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= stand_in::kDevices) return cudaErrorInvalidDevice;
  stand_in::current_device = device;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  *properties = {};
  std::snprintf(properties->name, sizeof properties->name, "stand-in");
  properties->major = stand_in::card().capability / 10;
  properties->minor = stand_in::card().capability % 10;
  properties->totalGlobalMem = stand_in::card().bytes;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
  const std::map<cudaDeviceAttr, int> known{
      {cudaDevAttrMultiProcessorCount, stand_in::card().multiprocessors},
      {cudaDevAttrSingleToDoublePrecisionPerfRatio, stand_in::card().double_cost},
      {cudaDevAttrKernelExecTimeout, stand_in::card().has_watchdog ? 1 : 0},
      {cudaDevAttrMaxSharedMemoryPerMultiprocessor, 100 << 10},
      {cudaDevAttrMaxSharedMemoryPerBlockOptin, stand_in::kBlockSharedBytes},
      {cudaDevAttrReservedSharedMemoryPerBlock, 1 << 10},
      {cudaDevAttrClockRate, stand_in::card().kilohertz},
      {cudaDevAttrMaxGridDimX, INT32_MAX},
      {cudaDevAttrMaxSharedMemoryPerBlock, stand_in::kPlainSharedBytes}};
  if (!STAND_IN_OBEYS(known.contains(attribute))) return cudaErrorInvalidValue;
  *value = known.at(attribute);
  return cudaSuccess;
}

cudaError_t cudaFuncSetAttribute(const void* kernel, cudaFuncAttribute attribute, int value) {
  const auto lock = hold();
  if (!STAND_IN_OBEYS(attribute == cudaFuncAttributeMaxDynamicSharedMemorySize &&
                      value <= stand_in::kBlockSharedBytes))
    return cudaErrorInvalidValue;
  stand_in::asked_shared_bytes[{kernel, stand_in::current_device}] = value;
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(std::size_t* free_bytes, std::size_t* total_bytes) {
  *free_bytes = *total_bytes = stand_in::card().bytes;
  return cudaSuccess;
}

cudaError_t cudaGetLastError() { return cudaSuccess; }
cudaError_t cudaPeekAtLastError() { return cudaSuccess; }
const char* cudaGetErrorName(cudaError_t status) { return cudaGetErrorString(status); }

const char* cudaGetErrorString(cudaError_t status) {
  if (status == cudaErrorMemoryAllocation) return "out of memory";
  return status == cudaErrorLaunchFailure ? "unspecified launch failure"
                                          : "a rule of the stand-in is broken";
}

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  return stand_in::allocate(memory, bytes, stand_in::current_device);
}
cudaError_t cudaMallocHost(void** memory, std::size_t bytes) {
  return stand_in::allocate(memory, bytes, stand_in::kPinned);
}
cudaError_t cudaFree(void* memory) { return stand_in::release(memory, false); }
cudaError_t cudaFreeHost(void* memory) { return stand_in::release(memory, true); }

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  const auto lock = hold();
  stand_in::streams.insert(*stream = new CUstream_st{stand_in::current_device, {}});
  ++stand_in::counts().resources;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const auto access = stand_in::synchronize_and_enter(stream);
  return stand_in::broken ? cudaErrorLaunchFailure : cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const auto access = stand_in::synchronize_and_enter(stream);
  stand_in::streams.erase(stream);
  delete stream;
  --stand_in::counts().resources;
  return cudaSuccess;
}

// Only pinned memory overlaps with kernels, so no other is allowed, except for the count that
// Thrust reads back.
cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const auto lock = hold();
  const bool download = kind == cudaMemcpyDeviceToHost;
  if (!STAND_IN_OBEYS(stand_in::is_current(stream)) ||
      !STAND_IN_OBEYS(stand_in::on_device(download ? from : to, bytes)) ||
      !STAND_IN_OBEYS((download && bytes <= 8) ||
                      stand_in::lies_in(download ? to : from, bytes, stand_in::kPinned))) {
    return cudaErrorInvalidValue;
  }
  stand_in::enqueue(stream, [=] {
    std::memcpy(to, from, bytes);
    if (download && stand_in::faults().wrong_downloads) *static_cast<double*>(to) *= 1.1;
    // It halves what is as faint as a path's gain.
    if (!download && stand_in::faults().wrong_uploads) {
      for (double& value : std::span(static_cast<double*>(to), bytes / sizeof(double)))
        value *= std::abs(value) < 1e-3 ? 0.5 : 1;
    }
  });
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* memory, int value, std::size_t bytes, cudaStream_t stream) {
  const auto lock = hold();
  if (!STAND_IN_OBEYS(stand_in::is_current(stream) && stand_in::on_device(memory, bytes)))
    return cudaErrorInvalidValue;
  stand_in::enqueue(stream, [=] { std::memset(memory, value, bytes); });
  return cudaSuccess;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
