// Streams chunks to workers, and passes their results on in order. Only a few chunks for each
// worker are ever out, so memory does not grow with the number of realizations.
#pragma once

#include <condition_variable>
#include <exception>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "host/run/backends.hpp"
#include "host/run/worker.hpp"

namespace movant {

// Where a worker thread gets its work: the scheduler, or rank 0 by way of MPI.
class WorkQueue {
 public:
  WorkQueue() = default;
  WorkQueue(const WorkQueue&) = delete;
  WorkQueue& operator=(const WorkQueue&) = delete;
  virtual ~WorkQueue() = default;

  // Waits for a chunk. None once there will be no more.
  virtual std::optional<Chunk> take(int worker, const kernels::BatchLimits& batch_limits) = 0;
  virtual void deliver(ChunkResult result) = 0;
  // Ends the run. The first error is the one reported.
  virtual void fail(std::exception_ptr error) = 0;
};

// Runs a thread for each worker, the calling one included, until the queue has no more.
void work(const Job& job, const Engines& engines, Wanted wanted, WorkQueue& queue);

class Scheduler final : public WorkQueue {
 public:
  using Commit = std::function<void(const ChunkResult&)>;

  // `batch` is 0 for each worker's own preference. `commit` is called one chunk at a time.
  Scheduler(const Job& job, std::int64_t first_unit, int workers, int batch, Commit commit,
            KeptUnits kept = {});

  std::optional<Chunk> take(int worker, const kernels::BatchLimits& batch_limits) override;
  void deliver(ChunkResult result) override;
  void fail(std::exception_ptr error) override;

  // As take(), but an empty chunk in place of waiting.
  std::optional<Chunk> try_take(const kernels::BatchLimits& batch_limits);

  // From `commit`: the run has all that it needs. Later results, and their faults, are dropped.
  void end_early();

  // Once the workers have stopped.
  void rethrow_failure() const;

 private:
  [[nodiscard]] bool exhausted() const {
    return ended_ || error_ || next_unit_ == job_.work_list.units();
  }
  [[nodiscard]] bool has_room() const { return chunks_out_ < 2 * workers_ + 2; }
  [[nodiscard]] std::int64_t brisk_batch(const kernels::BatchLimits& batch_limits) const;
  [[nodiscard]] std::int64_t fair_share() const;
  Chunk next_chunk(const kernels::BatchLimits& batch_limits);

  const Job& job_;
  int workers_;
  int batch_;
  Commit commit_;
  KeptUnits kept_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::int64_t next_unit_;
  std::int64_t committed_units_;
  std::int64_t first_unit_;
  int chunks_out_ = 0;
  std::optional<double> slowness_;  // the last chunk's time over its estimate
  bool committing_ = false;
  bool ended_ = false;
  std::map<std::int64_t, ChunkResult> waiting_;  // by first unit
  std::exception_ptr error_;
};

}  // namespace movant
