#include "host/plots/run_data.hpp"

#include <algorithm>

#include "host/io/results/result_folder.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {

// A solve that has stopped keeps its last rate.
void Series::add_trace(const std::vector<double>& trace) {
  constexpr std::size_t kPlottedIterations = 50;
  if (trace.empty()) return;
  trace_sums.resize(kPlottedIterations + 1);
  for (std::size_t i = 0; i < trace_sums.size(); ++i) {
    const double rate = trace[std::min(i, trace.size() - 1)];
    trace_sums[i] = {trace_sums[i][0] + rate, trace_sums[i][1] + rate * rate};
  }
  longest_trace = std::max(longest_trace, trace.size());
  ++traces;
}

std::vector<std::size_t> spread_over(std::size_t count, const char* what, const Notice& notice) {
  constexpr std::size_t kMostFigures = 12;
  if (count > kMostFigures)
    tell(notice, fmt::format("{} are drawn for {} of {} sweep points", what, kMostFigures, count));
  const std::size_t kept = std::min(count, kMostFigures);
  std::vector<std::size_t> indices(kept);
  for (std::size_t i = 1; i < kept; ++i) indices[i] = i * (count - 1) / (kept - 1);
  return indices;
}

RunData read_run(const std::filesystem::path& folder, const Manifest& manifest,
                 const WorkList& work_list, std::int64_t realization, const Notice& notice) {
  constexpr std::int64_t kMostRates = 200000;  // a CDF needs no more
  RunData data;
  for (const std::size_t point :
       spread_over(work_list.points().size(), "CDFs and convergence", notice))
    data.detailed[point].resize(work_list.scheme_count());
  Tally tally(work_list);
  UnitReader reader(folder, work_list, manifest.solutions);
  for (std::int64_t unit = 0; reader.next(); ++unit) {
    tally.add(reader.outcomes);
    const auto found = data.detailed.find(work_list.point_index(unit));
    if (found == data.detailed.end()) continue;
    const bool mapped = found->first == 0 && work_list.realization(unit) == realization;
    const std::vector<std::string> lines = manifest.trace || mapped
                                               ? split(trimmed(reader.solutions), '\n')
                                               : std::vector<std::string>{};
    for (std::size_t s = 0; s < found->second.size(); ++s) {
      Series& series = found->second[s];
      if (!reader.outcomes[s].failed && std::ssize(series.rates) < kMostRates)
        series.rates.push_back(reader.outcomes[s].rate);
      if (lines.empty()) continue;
      const Solution solution = with_place(
          [&] {
            return fmt::format("{}:{}", (folder / kSolutionsFile).string(),
                               unit * work_list.scheme_count() + s + 1);
          },
          [&] { return solution_from(Json::parse(lines[s], nullptr, false)); });
      series.add_trace(solution.trace);
      if (mapped) data.mapped.push_back(solution);
    }
  }
  if (reader.units() < work_list.units())
    refuse("{}: the run is not finished, or its files were edited; finish it with --resume",
           folder.string());
  data.summary = tally.summary(manifest.seconds);
  return data;
}

}  // namespace movant
