#include "host/run/scheduler.hpp"

#include <numeric>
#include <thread>

#include "host/run/batch_size.hpp"
#include "host/run/estimates.hpp"
#include "host/run/given_schemes.hpp"

namespace movant {

void work(const Job& job, const Engines& engines, Wanted wanted, WorkQueue& queue) {
  // What comes before a callback's fault is kept.
  const auto deliver_up_to_fault = [&](Worker& worker, Chunk chunk) {
    std::exception_ptr fault;
    while (chunk.size() > 0) {
      try {
        queue.deliver(worker.solve(chunk));
        break;
      } catch (const FailedCallback& failure) {
        fault = std::current_exception();
        chunk.end = failure.unit;
      }
    }
    if (fault) std::rethrow_exception(fault);
  };
  std::vector<std::mutex> turns(engines.all.size());
  const auto serve = [&](int index) {
    kernels::Engine& engine = *engines.all[index % turns.size()];
    Worker worker(job, engine, wanted, {&turns[index % turns.size()], engines.writers});
    while (const std::optional<Chunk> chunk = queue.take(index, engine.batch_limits())) {
      try {
        deliver_up_to_fault(worker, *chunk);
      } catch (...) {
        queue.fail(std::current_exception());
      }
    }
  };
  std::vector<std::jthread> threads;
  for (int index = 1; index < engines.workers(); ++index) threads.emplace_back(serve, index);
  serve(0);
}

Scheduler::Scheduler(const Job& job, std::int64_t first_unit, int workers, int batch, Commit commit,
                     KeptUnits kept)
    : job_(job),
      workers_(workers),
      batch_(batch),
      commit_(std::move(commit)),
      kept_(std::move(kept)),
      next_unit_(first_unit),
      committed_units_(first_unit),
      first_unit_(first_unit) {}

// Of the stage, since the run may end with it.
std::int64_t Scheduler::fair_share() const {
  const WorkList& work_list = job_.work_list;
  const std::int64_t begin = work_list.stage_of(next_unit_).begin * std::ssize(work_list.points());
  const std::int64_t units = work_list.stage_end(next_unit_) - std::max(begin, first_unit_);
  return std::max<std::int64_t>(16, (units + workers_ - 1) / workers_);
}

// About a second's work, so that progress moves and a run stops soon when it is asked to. A GPU
// needs its whole batch, unless it is waiting for a callback anyway.
std::int64_t Scheduler::brisk_batch(const kernels::BatchLimits& batch_limits) const {
  constexpr double kSeconds = 1;
  const bool called_back = job_.given_schemes && job_.given_schemes->has_callbacks();
  if (batch_limits.has_workspace_per_slot && !called_back) return batch_limits.realizations;
  // Until a chunk has been timed, the estimate may be several times too low, or blind to a
  // callback.
  const double slowness = slowness_.value_or(called_back ? HUGE_VAL : 3);
  const double packs = kSeconds / (slowness * unit_seconds(job_, next_unit_) * batch_limits.pack);
  return batch_limits.pack * static_cast<std::int64_t>(std::clamp(packs, 1.0, 1e6));
}

Chunk Scheduler::next_chunk(const kernels::BatchLimits& batch_limits) {
  std::int64_t size = batch_;
  if (size <= 0) {
    // A worker's share goes in equal chunks, so that the workers finish together.
    const std::int64_t most = std::min<std::int64_t>(
        preferred_batch(job_, next_unit_, batch_limits), brisk_batch(batch_limits));
    const std::int64_t share = fair_share();
    const std::int64_t chunks = (share + most - 1) / most;
    size = std::max((share + chunks - 1) / chunks,
                    std::min<std::int64_t>(most, batch_limits.filling / 2));
  }
  const WorkList& work_list = job_.work_list;
  if (kept_.at(work_list.point_index(next_unit_) + 1) > 0)
    size = std::min(size, work_list.point_end(next_unit_) - next_unit_);
  // What is said of given designs cannot be parted where a run ends.
  if (std::ranges::count(work_list.study().schemes, Scheme::kGiven) > 0)
    size = std::min(size, work_list.stage_end(next_unit_) - next_unit_);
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
  const double slowness = std::accumulate(result.seconds.begin(), result.seconds.end(), 0.0) /
                          (result.chunk.size() * unit_seconds(job_, result.chunk.begin));
  std::unique_lock lock(mutex_);
  slowness_ = slowness;
  waiting_.emplace(result.chunk.begin, std::move(result));
  while (!committing_ && !ended_ && waiting_.contains(committed_units_)) {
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
  // Of two faults of a callback, the earlier realization's is reported, whichever came first.
  const auto unit_of = [](const std::exception_ptr& thrown) -> std::int64_t {
    try {
      std::rethrow_exception(thrown);
    } catch (const FailedCallback& failure) {
      return failure.unit;
    } catch (...) {
      return -1;
    }
  };
  if (!error_ || (unit_of(error) >= 0 && unit_of(error) < unit_of(error_)))
    error_ = std::move(error);
  changed_.notify_all();
}

void Scheduler::end_early() {
  const std::lock_guard lock(mutex_);
  ended_ = true;
  changed_.notify_all();
}

void Scheduler::rethrow_failure() const {
  if (error_ && !ended_) std::rethrow_exception(error_);
}

}  // namespace movant
