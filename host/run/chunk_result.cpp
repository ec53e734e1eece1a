#include "host/run/chunk_result.hpp"

#include <algorithm>
#include <future>

#include "host/io/results/result_rows.hpp"
#include "host/run/batch_rows.hpp"

namespace movant {
namespace {

// Finds one scheme's solutions at one sweep point, for units that ascend.
class SolutionReader {
 public:
  SolutionReader(const WorkList& work_list, const std::vector<DesignRows>& designs, int scheme,
                 std::int64_t first)
      : work_list_(work_list),
        chosen_(work_list.schemes()[scheme]),
        scenario_(chosen_.scenario_at(work_list.point(first).scenario)),
        held_(std::ranges::find(designs, scheme, &DesignRows::scheme)) {}

  Solution at(std::int64_t unit) {
    while (unit >= held_->batch.end) ++held_;
    const std::size_t size = held_->plan.output_size;
    Solution solution =
        solution_from_row(held_->plan, scenario_,
                          std::span(held_->rows).subspan((unit - held_->batch.begin) * size, size));
    if (held_->given_whole) solution.expected_rate.reset();
    solution.scheme = chosen_.row->scheme;
    solution.label = chosen_.name;
    solution.sweep = work_list_.point(unit).sweep;
    solution.realization = work_list_.realization(unit);
    return solution;
  }

 private:
  const WorkList& work_list_;
  const ChosenScheme& chosen_;
  Scenario scenario_;
  std::vector<DesignRows>::const_iterator held_;
};

struct ChunkText {
  std::string rows;
  std::string solution_lines;
};

// It writes only its own part's solutions into the result.
ChunkText describe_part(const WorkList& work_list, const std::vector<DesignRows>& designs,
                        Wanted wanted, Chunk part, ChunkResult& result) {
  ChunkText text;
  std::size_t index = (part.begin - result.chunk.begin) * work_list.scheme_count();
  for (std::int64_t unit = part.begin; unit < part.end;) {
    const std::vector<RowFormat> formats = row_formats(work_list, work_list.point(unit));
    std::vector<SolutionReader> readers;
    for (int s = 0; s < work_list.scheme_count() && !designs.empty(); ++s)
      readers.emplace_back(work_list, designs, s, unit);
    for (const std::int64_t end = std::min(work_list.point_end(unit), part.end); unit < end;
         ++unit) {
      for (std::size_t s = 0; s < formats.size(); ++s, ++index) {
        if (wanted.rows) formats[s].append_row(text.rows, result.outcomes[index]);
        if (readers.empty()) continue;
        Solution solution = readers[s].at(unit);
        if (wanted.solution_lines) formats[s].append_solution(text.solution_lines, solution);
        if (wanted.solutions) result.solutions[index] = std::move(solution);
      }
    }
  }
  return text;
}

}  // namespace

void describe_chunk(const Job& job, const std::vector<DesignRows>& designs, Wanted wanted,
                    int threads, ChunkResult& result) {
  if (!wanted.rows && designs.empty()) return;
  if (wanted.solutions && !designs.empty()) result.solutions.resize(result.outcomes.size());
  // About a millisecond's work, which is worth a thread.
  const std::int64_t fewest_rows = designs.empty() ? 2048 : 128;
  const std::int64_t parts =
      std::clamp<std::int64_t>(std::ssize(result.outcomes) / fewest_rows, 1, threads);
  const auto describe = [&](std::int64_t part) {
    const Chunk whole = result.chunk;
    return describe_part(job.work_list, designs, wanted,
                         {whole.begin + whole.size() * part / parts,
                          whole.begin + whole.size() * (part + 1) / parts},
                         result);
  };
  std::vector<std::future<ChunkText>> others;
  for (std::int64_t part = 1; part < parts; ++part)
    others.push_back(std::async(std::launch::async, describe, part));
  ChunkText first = describe(0);
  result.rows = std::move(first.rows);
  result.solution_lines = std::move(first.solution_lines);
  for (std::future<ChunkText>& other : others) {
    const ChunkText text = other.get();
    result.rows += text.rows;
    result.solution_lines += text.solution_lines;
  }
}

}  // namespace movant
