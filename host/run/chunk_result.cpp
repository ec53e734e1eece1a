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
    if (!held_->given_traces.empty() && !solution.failed)
      solution.search_trace = held_->given_traces[unit - held_->batch.begin];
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
  const std::size_t cells = work_list.user_columns().size();
  std::size_t index = (part.begin - result.chunk.begin) * work_list.scheme_count();
  for (std::int64_t unit = part.begin; unit < part.end;) {
    const std::vector<RowFormat> formats = row_formats(work_list, work_list.point(unit));
    std::vector<SolutionReader> readers;
    for (int s = 0; s < work_list.scheme_count() && !designs.empty(); ++s)
      readers.emplace_back(work_list, designs, s, unit);
    for (const std::int64_t end = std::min(work_list.point_end(unit), part.end); unit < end;
         ++unit) {
      for (std::size_t s = 0; s < formats.size(); ++s, ++index) {
        if (wanted.rows)
          formats[s].append_row(text.rows, result.outcomes[index],
                                std::span(result.user_rates).subspan(index * cells, cells));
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

ChunkResult part_of(const ChunkResult& whole, Chunk part) {
  const std::int64_t first = part.begin - whole.chunk.begin;
  const auto items_of = [&]<class Item>(const std::vector<Item>& items) {
    const std::int64_t each = std::ssize(items) / whole.chunk.size();
    return std::vector<Item>(items.begin() + each * first,
                             items.begin() + each * (first + part.size()));
  };
  const auto lines_of = [&](const std::string& text) {
    const auto skip = [&](std::size_t at, std::int64_t units) {
      for (std::size_t lines = units * whole.seconds.size(); lines > 0; --lines)
        at = text.find('\n', at) + 1;
      return at;
    };
    if (text.empty()) return text;
    const std::size_t begin = skip(0, first);
    return text.substr(begin, skip(begin, part.size()) - begin);
  };
  ChunkResult result;
  result.chunk = part;
  result.outcomes = items_of(whole.outcomes);
  result.user_rates = items_of(whole.user_rates);
  result.solutions = items_of(whole.solutions);
  result.rows = lines_of(whole.rows);
  result.solution_lines = lines_of(whole.solution_lines);
  for (const double seconds : whole.seconds)
    result.seconds.push_back(seconds * part.size() / whole.chunk.size());
  return result;
}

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
