#include "host/run/cluster.hpp"

#include <cstdlib>

#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"

#if defined(MOVANT_WITH_MPI)
#include "host/run/mpi/mpi_cluster.hpp"
#endif

namespace movant {

int launched_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    const char* value = std::getenv(name);
    const double ranks = value == nullptr ? 0 : parse_number(value).value_or(0);
    if (ranks >= 1 && ranks < 1e9) return static_cast<int>(ranks);
  }
  return 1;
}

std::unique_ptr<Cluster> Cluster::join() {
#if defined(MOVANT_WITH_MPI)
  return join_mpi_job();
#else
  refuse(
      "{} ranks were started, but this movant was built without MPI; install it (apt install "
      "libopenmpi-dev, or module load) and build again, or use --shard and --no-mpi",
      launched_ranks());
#endif
}

}  // namespace movant
