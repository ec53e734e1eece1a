// Solving a chunk of units on one engine, and putting its results into words.
#pragma once

#include <string>
#include <vector>

#include "host/run/job.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

// What is wanted of a chunk besides its outcomes. Workers format text, so that it is done in
// parallel.
struct Wanted {
  bool rows = false;
  bool solution_lines = false;
  bool solutions = false;
};

// Rows are by unit, then by scheme.
struct ChunkResult {
  Chunk chunk;
  std::vector<Outcome> outcomes;
  std::vector<double> seconds;  // by scheme
  std::string rows;
  std::string solution_lines;
  std::vector<Solution> solutions;
  std::vector<std::string> faults;  // of given designs
};

struct CheckedDesign;

class Worker {
 public:
  Worker(const Job& job, kernels::Engine& engine, Wanted wanted)
      : job_(job), engine_(engine), wanted_(wanted) {}

  // The chunk's points must have equal setups. A batch that does not fit is halved until it does.
  ChunkResult solve(Chunk chunk);

 private:
  void solve_given(int scheme, Chunk batch, ChunkResult& result);
  // The designs, if there are any, must be all whole or all of positions alone.
  void solve_scheme(int scheme, Chunk batch, std::span<const CheckedDesign> designs,
                    ChunkResult& result);
  void format(ChunkResult& result) const;

  const Job& job_;
  kernels::Engine& engine_;
  Wanted wanted_;
};

}  // namespace movant
