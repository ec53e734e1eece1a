// A flag by which another thread asks an engine to abandon its batch.
#pragma once

#include <atomic>
#include <stdexcept>

namespace movant::kernels {

struct StopRequest {
  const std::atomic<bool>* flag = nullptr;  // null if none can be made

  [[nodiscard]] __attribute__((always_inline)) bool is_made() const {
    return flag != nullptr && flag->load(std::memory_order_relaxed);
  }
  void honour() const {
    if (is_made()) throw std::runtime_error("the run was asked to stop");
  }
};

}  // namespace movant::kernels
