// A chunk's results, and putting them into words.
#pragma once

#include <string>
#include <vector>

#include "host/run/job.hpp"
#include "host/run/stated_rates.hpp"
#include "kernels/data/batch.hpp"

namespace movant {

// What is wanted of a chunk besides its outcomes.
struct Wanted {
  bool rows = false;
  bool solution_lines = false;
  bool solutions = false;
};

struct StatedAtPoint {
  std::size_t point;
  int scheme;
  StatedRates rates;
};

// Rows are by unit, then by scheme.
struct ChunkResult {
  Chunk chunk;
  std::vector<Row> outcomes;
  std::vector<double> user_rates;  // each row's cells of UserColumns
  std::vector<double> seconds;     // by scheme
  std::string rows;
  std::string solution_lines;
  std::vector<Solution> solutions;
  // Of given designs.
  std::vector<std::string> faults;
  std::vector<std::string> advice;  // on those
  std::vector<std::string> warnings;
  std::vector<int> design_kinds;  // by scheme: a set of DesignKind
  std::vector<StatedAtPoint> stated;
};

// An engine's rows for one scheme, with the designs in them.
struct DesignRows {
  int scheme;
  Chunk batch;
  kernels::Plan plan;
  bool given_whole;
  std::vector<double> rows;
  std::vector<std::vector<double>> given_traces = {};  // by unit, if the designs were given
};

// Of some of its units. It must have no given designs.
ChunkResult part_of(const ChunkResult& whole, Chunk part);

// Adds what is wanted to a result that has its outcomes, on up to `threads`.
void describe_chunk(const Job& job, const std::vector<DesignRows>& designs, Wanted wanted,
                    int threads, ChunkResult& result);

}  // namespace movant
