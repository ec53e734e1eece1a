#include "host/run/mpi/mpi_cluster.hpp"

#include <mpi.h>

#include <cstdlib>
#include <list>
#include <thread>

#include "host/util/messages.hpp"
#include "host/util/packing.hpp"

// MPI's default error handler ends the whole job, so no call here returns a failure.
namespace movant {
namespace {

enum Tag { kRequestTag, kResultTag, kFailureTag, kFirstReplyTag };

// MPI's own waits spin, and would take a core from a worker.
void pause_briefly() { std::this_thread::sleep_for(std::chrono::microseconds(200)); }

template <class Archive, class Result>
void transfer_result(Archive& archive, Result& result) {
  archive(result.chunk, result.outcomes, result.user_rates, result.seconds, result.rows,
          result.solution_lines, result.faults, result.advice, result.warnings, result.design_kinds,
          result.stated);
}

template <class Archive, class Ready>
void transfer_readiness(Archive& archive, Ready& ready) {
  archive(ready.workers, ready.backend, ready.device, ready.job, ready.error, ready.bad_input,
          ready.stages);
}

std::string message_of(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const std::exception& caught) {
    return caught.what();
  }
}

struct Letter {
  int source;
  int tag;
  std::string bytes;
};

class MpiCluster final : public Cluster, public WorkQueue {
 public:
  MpiCluster() {
    int initialized = 0;
    int threading = 0;
    MPI_Initialized(&initialized);
    if (initialized == 0) {
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &threading);
      std::atexit([] { MPI_Finalize(); });
    }
    MPI_Query_thread(&threading);
    if (threading < MPI_THREAD_SERIALIZED)
      throw std::runtime_error("this MPI does not allow calls from several threads");
    MPI_Comm_dup(MPI_COMM_WORLD, &world_);
    MPI_Comm_rank(world_, &rank_);
    MPI_Comm_size(world_, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(world_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_.index);
    MPI_Comm_size(machine, &local_.count);
    MPI_Comm_free(&machine);
    if (size_ == 1 && launched_ranks() > 1) {
      refuse(
          "{} tasks were started, but MPI sees only one; give srun the option --mpi=pmix, or use "
          "--shard and --no-mpi",
          launched_ranks());
    }
  }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;
  ~MpiCluster() override { MPI_Comm_free(&world_); }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] LocalRank local_rank() const override { return local_; }
  WorkQueue& remote_queue() override { return *this; }

  std::vector<Readiness> exchange(const Readiness& mine) override {
    Packer packer;
    transfer_readiness(packer, mine);
    int longest = static_cast<int>(packer.bytes().size());
    MPI_Allreduce(MPI_IN_PLACE, &longest, 1, MPI_INT, MPI_MAX, world_);
    packer.bytes().resize(longest);
    std::string bytes(static_cast<std::size_t>(longest) * size_, '\0');
    MPI_Allgather(packer.bytes().data(), longest, MPI_BYTE, bytes.data(), longest, MPI_BYTE,
                  world_);
    std::vector<Readiness> all(size_);
    for (std::size_t r = 0; r < all.size(); ++r) {
      Unpacker unpacker(std::string_view(bytes).substr(r * longest));
      transfer_readiness(unpacker, all[r]);
    }
    return all;
  }

  void serve(Scheduler& scheduler, int remote_workers) override {
    std::list<Request> requests;
    while (remote_workers > 0) {
      const std::optional<Letter> letter = try_receive(MPI_ANY_SOURCE, MPI_ANY_TAG);
      if (letter) read_letter(*letter, scheduler, requests);
      while (!requests.empty()) {
        const std::optional<Chunk> chunk = scheduler.try_take(requests.front().batch_limits);
        if (chunk && chunk->size() == 0) break;
        Packer reply;
        reply(chunk.value_or(Chunk{}));
        send(requests.front().rank, kFirstReplyTag + requests.front().worker, reply.bytes());
        requests.pop_front();
        remote_workers -= chunk ? 0 : 1;
      }
      if (!letter) pause_briefly();
    }
  }

  std::optional<Chunk> take(int worker, const kernels::BatchLimits& batch_limits) override {
    Packer request;
    request(Request{rank_, worker, batch_limits});
    send(0, kRequestTag, request.bytes());
    std::optional<Letter> reply;
    while (!(reply = try_receive(0, kFirstReplyTag + worker))) pause_briefly();
    Chunk chunk;
    Unpacker(reply->bytes)(chunk);
    return chunk.size() > 0 ? std::optional(chunk) : std::nullopt;
  }

  void deliver(ChunkResult result) override {
    Packer packer;
    transfer_result(packer, result);
    if (packer.bytes().size() > std::numeric_limits<int>::max())
      throw std::runtime_error("a batch's results are too large to send; lower --batch");
    send(0, kResultTag, packer.bytes());
  }

  void fail(std::exception_ptr error) override { send(0, kFailureTag, message_of(error)); }

 private:
  struct Request {
    int rank;
    int worker;
    kernels::BatchLimits batch_limits;
  };

  static void read_letter(const Letter& letter, Scheduler& scheduler,
                          std::list<Request>& requests) {
    Unpacker unpacker(letter.bytes);
    if (letter.tag == kRequestTag) return unpacker(requests.emplace_back());
    try {
      if (letter.tag == kFailureTag)
        throw std::runtime_error(fmt::format("rank {}: {}", letter.source, letter.bytes));
      ChunkResult result;
      transfer_result(unpacker, result);
      scheduler.deliver(std::move(result));
    } catch (...) {
      scheduler.fail(std::current_exception());
    }
  }

  // The lock is free while a transfer waits: it may need this rank's other threads to receive.
  void complete(MPI_Request& request) {
    constexpr int kQuickTries = 200;
    for (int tries = 0, done = 0; done == 0; tries = std::min(tries + 1, kQuickTries)) {
      if (tries == kQuickTries) pause_briefly();
      const std::lock_guard lock(mutex_);
      MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    }
  }

  void send(int rank, int tag, const std::string& bytes) {
    MPI_Request request = MPI_REQUEST_NULL;
    {
      const std::lock_guard lock(mutex_);
      MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, tag, world_,
                &request);
    }
    complete(request);
  }

  std::optional<Letter> try_receive(int source, int tag) {
    std::unique_lock lock(mutex_);
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(source, tag, world_, &arrived, &status);
    if (arrived == 0) return std::nullopt;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Letter letter{status.MPI_SOURCE, status.MPI_TAG, std::string(size, '\0')};
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Irecv(letter.bytes.data(), size, MPI_BYTE, letter.source, letter.tag, world_, &request);
    lock.unlock();
    complete(request);
    return letter;
  }

  MPI_Comm world_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  LocalRank local_;
  std::mutex mutex_;
};

}  // namespace

std::unique_ptr<Cluster> join_mpi_job() { return std::make_unique<MpiCluster>(); }

}  // namespace movant
