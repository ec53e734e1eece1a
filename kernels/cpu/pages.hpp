// Zeroed memory for a batch, in huge pages where the system has them.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>

namespace movant::kernels {

class Pages {
 public:
  Pages() = default;
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  ~Pages() { release(); }

  // Growing loses the contents.
  void* reserve(std::size_t bytes) {
    if (bytes <= size_) return data_;
    release();
    void* data = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (data == MAP_FAILED) throw std::bad_alloc();
    madvise(data, bytes, MADV_HUGEPAGE);  // only a hint
    size_ = bytes;
    return data_ = data;
  }

 private:
  void release() {
    if (size_ > 0) munmap(data_, size_);
    size_ = 0;
  }

  void* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace movant::kernels
