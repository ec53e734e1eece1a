#include "host/run/worker.hpp"

#include "host/io/results/result_rows.hpp"
#include "host/run/batch_rows.hpp"
#include "host/schemes/step_sequence.hpp"
#include "host/util/stopwatch.hpp"

namespace movant {

ChunkResult Worker::solve(Chunk chunk) {
  const int schemes = job_.work_list.scheme_count();
  ChunkResult result;
  result.chunk = chunk;
  result.outcomes.resize(static_cast<std::size_t>(chunk.size()) * schemes);
  if (job_.detail != Detail::kScores) result.solutions.resize(result.outcomes.size());
  for (int scheme = 0; scheme < schemes; ++scheme) {
    const Stopwatch stopwatch;
    std::int64_t size = chunk.size();
    for (std::int64_t begin = chunk.begin; begin < chunk.end;) {
      try {
        solve_scheme(scheme, {begin, std::min(begin + size, chunk.end)}, result);
        begin += size;
      } catch (const kernels::OutOfMemory&) {
        if (size == 1) throw;
        size = (size + 1) / 2;
      }
    }
    result.seconds.push_back(stopwatch.seconds());
  }
  if (wanted_.rows) format(result);
  if (!wanted_.solutions) result.solutions = {};
  return result;
}

void Worker::solve_scheme(int scheme, Chunk batch, ChunkResult& result) {
  const WorkList& work_list = job_.work_list;
  const ChosenScheme& chosen = work_list.schemes()[scheme];
  const SchemeSetup setup = setup_of(job_, chosen, work_list.point(batch.begin).scenario);
  const kernels::Plan plan = make_plan(job_, setup);
  const std::vector<double> conditions = condition_rows(job_, plan, chosen, batch);
  const std::vector<double> given = given_rows(job_, plan, batch);
  engine_.open(plan, batch.size(), conditions, given);
  solve_batch(engine_, plan, setup);

  const std::span<const double> rows = engine_.results();
  Scenario scenario;
  for (std::int64_t unit = batch.begin; unit < batch.end; ++unit) {
    const auto row = rows.subspan((unit - batch.begin) * plan.output_size, plan.output_size);
    const std::size_t index = (unit - result.chunk.begin) * work_list.scheme_count() + scheme;
    result.outcomes[index] = outcome_from_row(row);
    if (result.solutions.empty()) continue;
    if (unit == batch.begin || unit == work_list.point_end(unit - 1))
      scenario = chosen.scenario_at(work_list.point(unit).scenario);
    Solution& solution = result.solutions[index] = solution_from_row(plan, scenario, row);
    solution.scheme = chosen.row->scheme;
    solution.label = chosen.name;
    solution.sweep = work_list.point(unit).sweep;
    solution.realization = work_list.realization(unit);
  }
}

void Worker::format(ChunkResult& result) const {
  const WorkList& work_list = job_.work_list;
  std::size_t index = 0;
  for (std::int64_t unit = result.chunk.begin; unit < result.chunk.end;) {
    const StudyPoint& point = work_list.point(unit);
    const std::vector<RowFormat> formats = row_formats(work_list, point);
    for (const std::int64_t end = std::min(work_list.point_end(unit), result.chunk.end); unit < end;
         ++unit) {
      for (const RowFormat& format : formats) {
        format.append_row(result.rows, work_list.realization(unit), result.outcomes[index]);
        if (wanted_.solution_lines)
          format.append_solution(result.solution_lines, result.solutions[index]);
        ++index;
      }
    }
  }
}

}  // namespace movant
