#pragma once

#include "host/run/cluster.hpp"

namespace movant {

std::unique_ptr<Cluster> join_mpi_job();

}  // namespace movant
