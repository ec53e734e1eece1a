#include "host/run/scheduler.hpp"

#include <thread>

#include "host/run/batch_size.hpp"

namespace movant {

void work(const Job& job, const std::vector<std::unique_ptr<kernels::Engine>>& engines,
          Wanted wanted, WorkQueue& queue) {
  const auto serve = [&](int index) {
    kernels::Engine& engine = *engines[index];
    Worker worker(job, engine, wanted);
    while (const std::optional<Chunk> chunk = queue.take(index, engine.batch_limits())) {
      try {
        queue.deliver(worker.solve(*chunk));
      } catch (...) {
        queue.fail(std::current_exception());
      }
    }
  };
  std::vector<std::jthread> threads;
  for (int index = 1; index < std::ssize(engines); ++index) threads.emplace_back(serve, index);
  serve(0);
}

Scheduler::Scheduler(const Job& job, std::int64_t first_unit, int workers, int batch, Commit commit,
                     KeptUnits kept)
    : job_(job),
      workers_(workers),
      batch_(batch),
      commit_(std::move(commit)),
      kept_(kept),
      next_unit_(first_unit),
      committed_units_(first_unit),
      fair_share_(std::max<std::int64_t>(
          16, (job.work_list.units() - first_unit + workers - 1) / workers)) {}

Chunk Scheduler::next_chunk(const kernels::BatchLimits& batch_limits) {
  std::int64_t size = batch_;
  if (size <= 0) {
    // A worker's share goes in equal chunks, so that the workers finish together.
    const std::int64_t most = preferred_batch(job_, next_unit_, batch_limits);
    const std::int64_t chunks = (fair_share_ + most - 1) / most;
    size = (fair_share_ + chunks - 1) / chunks;
  }
  const WorkList& work_list = job_.work_list;
  if (kept_.at(work_list.point_index(next_unit_) + 1) > 0)
    size = std::min(size, work_list.point_end(next_unit_) - next_unit_);
  const Chunk chunk{next_unit_, next_unit_ + packable_units(job_, next_unit_, size)};
  next_unit_ = kept_.first_unsolved(work_list, chunk.end);
  ++chunks_out_;
  return chunk;
}

std::optional<Chunk> Scheduler::take(int /*worker*/, const kernels::BatchLimits& batch_limits) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return exhausted() || has_room(); });
  return exhausted() ? std::nullopt : std::optional(next_chunk(batch_limits));
}

std::optional<Chunk> Scheduler::try_take(const kernels::BatchLimits& batch_limits) {
  const std::lock_guard lock(mutex_);
  if (exhausted()) return std::nullopt;
  return has_room() ? next_chunk(batch_limits) : Chunk{};
}

// Whoever delivers the next chunk in order commits it, and any that were waiting on it. If a commit
// throws, `committing_` stays set, and nothing is ever written after the gap.
void Scheduler::deliver(ChunkResult result) {
  std::unique_lock lock(mutex_);
  waiting_.emplace(result.chunk.begin, std::move(result));
  while (!committing_ && waiting_.contains(committed_units_)) {
    const auto next = waiting_.extract(committed_units_);
    committing_ = true;
    lock.unlock();
    commit_(next.mapped());
    lock.lock();
    committing_ = false;
    committed_units_ = kept_.first_unsolved(job_.work_list, next.mapped().chunk.end);
    --chunks_out_;
    changed_.notify_all();
  }
}

void Scheduler::fail(std::exception_ptr error) {
  const std::lock_guard lock(mutex_);
  if (!error_) error_ = std::move(error);
  changed_.notify_all();
}

void Scheduler::rethrow_failure() const {
  if (error_) std::rethrow_exception(error_);
}

}  // namespace movant
