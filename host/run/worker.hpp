// Solving a chunk of units on one engine.
#pragma once

#include <mutex>
#include <vector>

#include "host/run/chunk_result.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

struct CheckedDesign;

struct Sharing {
  std::mutex* engine = nullptr;  // held while solving, if other workers use it too
  int writers = 1;
};

class Worker {
 public:
  Worker(const Job& job, kernels::Engine& engine, Wanted wanted, Sharing sharing = {})
      : job_(job), engine_(engine), wanted_(wanted), sharing_(sharing) {}

  // The chunk's points must have equal setups. A batch that does not fit is halved until it does.
  ChunkResult solve(Chunk chunk);

 private:
  void solve_given(int scheme, Chunk batch, ChunkResult& result);
  // The designs, if there are any, must be all whole or all of positions alone.
  void solve_scheme(int scheme, Chunk batch, std::span<const CheckedDesign> designs,
                    ChunkResult& result);

  const Job& job_;
  kernels::Engine& engine_;
  Wanted wanted_;
  Sharing sharing_;
  std::vector<DesignRows> designs_;  // of the chunk, by scheme and then in order
};

}  // namespace movant
