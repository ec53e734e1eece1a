#include "kernels/cuda/runtime.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "kernels/steps/engine.hpp"

namespace movant::cuda {

void fail(const char* cause, bool out_of_memory, const char* expression, const char* file,
          int line) {
  const std::string message = fmt::format("GPU error: {}, in {} at {}:{}", cause, expression,
                                          std::filesystem::path(file).filename().string(), line);
  if (out_of_memory) throw kernels::OutOfMemory(message);
  throw std::runtime_error(message);
}

void check(cudaError_t status, const char* expression, const char* file, int line) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // clears it, or Thrust would report it again after a retry
  fail(cudaGetErrorString(status), status == cudaErrorMemoryAllocation, expression, file, line);
}

int device_attribute(cudaDeviceAttr which, int device) {
  int value = 0;
  MOVANT_CHECK(cudaDeviceGetAttribute(&value, which, device));
  return value;
}

Stream::Stream() { MOVANT_CHECK(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking)); }

// Releasing fails only after an earlier error, which has been reported.
Stream::~Stream() { cudaStreamDestroy(stream_); }

void Stream::synchronize() const { MOVANT_CHECK(cudaStreamSynchronize(stream_)); }

void* Buffer::reserve_bytes(std::size_t bytes) {
  if (bytes <= bytes_) return data_;
  release();
  void* fresh = nullptr;
  if (memory_ == Memory::kDevice) {
    MOVANT_CHECK(cudaMalloc(&fresh, bytes));
  } else {
    MOVANT_CHECK(cudaMallocHost(&fresh, bytes));
  }
  bytes_ = bytes;
  return data_ = fresh;
}

// Both calls wait for work that may still use the memory.
void Buffer::release() {
  if (data_ != nullptr) (memory_ == Memory::kDevice ? cudaFree : cudaFreeHost)(data_);
  data_ = nullptr;
  bytes_ = 0;
}

}  // namespace movant::cuda
