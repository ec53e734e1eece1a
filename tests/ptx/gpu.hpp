// What plays the GPU in a program that is linked from nvcc's own objects.
#pragma once

#include "movant/run.hpp"
#include "tests/ptx/interpreter.hpp"

namespace ptx {

class Gpu {
 public:
  virtual ~Gpu() = default;

  // In the message of a Fault.
  [[nodiscard]] virtual const char* name() const = 0;
  // Before a run, it describes the card to the stand-in, and may fill in options.
  virtual void prepare(const movant::Study& study, movant::Resources& resources) = 0;
  virtual Counters run(const Launch& launch,
                       const std::vector<std::span<const char>>& allocations) = 0;

  // Whether a report ends the output. It covers the launches since the counts were restarted.
  [[nodiscard]] virtual bool reports() const = 0;
  virtual void restart_counts() {}
  virtual std::string report(double realizations) = 0;
};

// Each program defines this.
Gpu& gpu();

}  // namespace ptx
