// The CUDA runtime's resources, each owned by an object, and the check of its statuses.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>
#include <type_traits>

namespace movant::cuda {

// Throws kernels::OutOfMemory for a failed allocation, and std::runtime_error for any other
// failure.
void check(cudaError_t status, const char* expression, const char* file, int line);
[[noreturn]] void fail(const char* cause, bool out_of_memory, const char* expression,
                       const char* file, int line);

// Each library's statuses have their own overload of check().
#define MOVANT_CHECK(expression) \
  ::movant::cuda::check((expression), #expression, __FILE__, __LINE__)

int device_attribute(cudaDeviceAttr which, int device);

class Stream {
 public:
  Stream();
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  [[nodiscard]] cudaStream_t get() const { return stream_; }
  void synchronize() const;

 private:
  cudaStream_t stream_ = nullptr;
};

enum class Memory { kDevice, kPinned };

// Grows on demand, and loses its contents when it does.
class Buffer {
 public:
  explicit Buffer(Memory memory = Memory::kDevice) : memory_(memory) {}
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { release(); }

  void* reserve_bytes(std::size_t bytes);
  template <class T>
  T* reserve(std::size_t count) {
    return static_cast<T*>(reserve_bytes(count * sizeof(T)));
  }
  void release();

 private:
  Memory memory_;
  void* data_ = nullptr;
  std::size_t bytes_ = 0;
};

}  // namespace movant::cuda
