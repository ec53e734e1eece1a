// The ranks of an MPI job. Rank 0 schedules and writes; the workers of every rank ask it for
// chunks.
#pragma once

#include <memory>
#include <string>

#include "host/run/backends.hpp"
#include "host/run/scheduler.hpp"

namespace movant {

// The number of ranks that mpirun or srun says it started; 1 if neither did.
int launched_ranks();

// Where a rank stands once it has read its input and opened its engines.
struct Readiness {
  int workers = 0;
  std::string backend;
  std::string device;
  std::string job;  // a digest of all that must be the same on every rank
  std::string error;
  bool bad_input = false;
  std::vector<std::int64_t> stages = {};  // from rank 0, which knows what the folder holds
};

class Cluster {
 public:
  // Joins the job. Throws InputError if movant was built without MPI.
  static std::unique_ptr<Cluster> join();

  Cluster() = default;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  virtual ~Cluster() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual LocalRank local_rank() const = 0;

  // Every rank calls this, and gets every rank's answer.
  virtual std::vector<Readiness> exchange(const Readiness& mine) = 0;

  // On rank 0: answers the other ranks' workers until all have been dismissed.
  virtual void serve(Scheduler& scheduler, int remote_workers) = 0;
  // On the other ranks.
  virtual WorkQueue& remote_queue() = 0;
};

}  // namespace movant
