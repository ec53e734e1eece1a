#pragma once

#include "host/schedule/cluster.hpp"

namespace movant {

std::unique_ptr<Cluster> join_mpi_job();

}  // namespace movant
