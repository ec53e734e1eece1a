// What a backend offers the host: buffers for one batch, and the launch of steps over them.
#pragma once

#include <span>
#include <stdexcept>

#include "kernels/steps/exact_steps.hpp"
#include "kernels/steps/solver_steps.hpp"
#include "kernels/steps/stop_request.hpp"
#include "kernels/steps/transfer_steps.hpp"

namespace movant::kernels {

// The batch does not fit. A smaller one may.
class OutOfMemory : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// How large a batch an engine wants.
struct BatchLimits {
  std::size_t bytes;
  int realizations;
  bool has_workspace_per_slot;
  int pack;         // fewer realizations take just as long
  int filling = 0;  // on a GPU, so do fewer than this, beside its other batch
};

// An engine serves one host thread at a time. It may put work off until an answer is needed.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  [[nodiscard]] virtual BatchLimits batch_limits() const = 0;

  // Whether it hands such iterations to a GPU's libraries, which round otherwise than the kernels.
  [[nodiscard]] virtual bool takes_library_route(const Shape& /*shape*/, bool /*single*/,
                                                 Beamforming /*beamforming*/) const {
    return false;
  }

  // Once the request is made, any call below may throw, and the batch is lost.
  void heed(StopRequest stop) { stop_ = stop; }

  // Starts a batch of `count` slots, from the rows that RecordLayout describes.
  virtual void open(const Plan& plan, int count, std::span<const double> conditions,
                    std::span<const double> given) = 0;

  virtual void run(const TransferStep& step) = 0;
  virtual void run(const ExactStep& step) = 0;
  virtual void run(const SolverStep& step) = 0;

  // Iterates every running slot until it finishes.
  virtual void converge(const IterationSettings& settings) = 0;
  // Iterates each once, and returns whether any is still running.
  virtual bool iterate(const IterationSettings& settings) = 0;

  [[nodiscard]] virtual bool any_running() = 0;

  // From a call with true until the next call, the steps are needed only for the slots that run
  // now. An engine may save time by leaving out others.
  virtual void spare_finished(bool /*spare*/) {}

  // The rows of results, valid until the next call.
  virtual std::span<const double> results() = 0;

 protected:
  [[nodiscard]] StopRequest stop() const { return stop_; }

 private:
  StopRequest stop_;
};

}  // namespace movant::kernels
