#include "host/plots/run_data.hpp"

#include <algorithm>

#include "host/io/csv_input.hpp"
#include "host/io/json_input.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/io/results/solution_input.hpp"
#include "host/io/results/stored_study.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/statistics/distribution.hpp"
#include "host/statistics/tally.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// A fault ends the reading of one file, and the figures make do.
template <class Read>
void read_if_present(const std::filesystem::path& file, const Notice& notice, const Read& read) {
  try {
    if (std::filesystem::exists(file)) read();
  } catch (const InputError& error) {
    warn(notice, fmt::format("{}; the rest of this file is not drawn", error.what()));
  }
}

class RunReader {
 public:
  RunReader(const WorkList& work_list, const Column& measure, MapChoice mapped, RunData& data)
      : work_list_(work_list),
        measure_(measure),
        mapped_(mapped),
        data_(data),
        counts_(data.summary.points.size()) {
    for (SweepPoint sweep; const StudyPoint& point : work_list.points()) {
      sweep = point.sweep;
      std::sort(sweep.begin(), sweep.end());
      points_.emplace(sweep, &point - work_list.points().data());
    }
  }

  [[nodiscard]] std::int64_t rows() const { return rows_; }

  void read_rows(CsvInput& input) {
    const CsvInput::Names names = input.find_header([](const CsvInput::Names& found) {
      return std::count(found.begin(), found.end(), "rate") > 0;
    });
    const auto column = [&](const std::string& name) {
      const auto found = std::find(names.begin(), names.end(), name);
      if (found == names.end()) refuse("the header lacks the column {}", name);
      return found - names.begin();
    };
    const auto scheme = column("scheme");
    const auto rate = column(measure_.name);
    std::vector<std::string> previous;
    std::size_t point = 0;
    for (CsvInput::Cells cells; input.next_row(cells);) {
      std::vector<std::string> values;
      for (const Sweep& sweep : work_list_.study().sweeps)
        values.emplace_back(cells[column(sweep.key)]);
      if (values != previous) point = point_with(values, input);
      previous = std::move(values);
      add_rate(point, scheme_named(cells[scheme]), input.number(cells[rate]));
    }
  }

  void read_solutions(JsonInput& input, bool with_rates) {
    while (input.more()) {
      const JsonValue line = input.value();
      const Solution solution = solution_from(line);
      const std::size_t point = point_at(solution.sweep);
      const std::size_t scheme = scheme_named(solution.label);
      if (with_rates)
        add_rate(point, scheme, member_from(line, measure_.name, [](JsonValue value) {
                                  return std::optional(number_from(value));
                                }).value_or(std::nan("")));
      if (data_.detailed.contains(point)) {
        data_.detailed[point][scheme].trace.add(solution.trace);
        data_.detailed[point][scheme].search_trace.add(solution.search_trace);
      }
      if (static_cast<std::int64_t>(point) == mapped_.point &&
          solution.realization == mapped_.realization)
        data_.mapped[scheme] = solution;
      const bool untraced = !solution.failed && solution.trace.empty();
      if (!with_rates && untraced && data_.mapped.size() == work_list_.schemes().size()) return;
    }
  }

  [[nodiscard]] Statistic mean_of(std::size_t index) const {
    return counts_[index].moments.statistic();
  }

  [[nodiscard]] Survivors survivors_at(std::size_t index) const {
    return {counts_[index].moments.count(), counts_[index].rows};
  }

 private:
  struct Counts {
    Moments moments;
    std::int64_t rows = 0;  // the failed ones included
  };

  [[nodiscard]] std::size_t point_at(const SweepPoint& sorted) const {
    if (!points_.contains(sorted))
      refuse("{} is not a sweep point of this run", in_quotes(describe(sorted)));
    return points_.at(sorted);
  }

  std::size_t point_with(const std::vector<std::string>& values, CsvInput& input) const {
    SweepPoint sweep;
    for (const std::string& value : values) {
      const std::string& key = work_list_.study().sweeps[sweep.size()].key;
      const auto number = find_key(key).kind_of(value) == ValueKind::kNumber
                              ? input.try_number(value)
                              : std::nullopt;
      sweep.emplace_back(
          key, canonical_sweep({key, {number ? fmt::to_string(*number) : value}}).values.front());
    }
    std::sort(sweep.begin(), sweep.end());
    return point_at(sweep);
  }

  [[nodiscard]] std::size_t scheme_named(std::string_view name) const {
    const std::vector<ChosenScheme>& schemes = work_list_.schemes();
    const auto found =
        std::find_if(schemes.begin(), schemes.end(), [&](const ChosenScheme& scheme) {
          return scheme.name == name || (name.starts_with('\'') && scheme.name == name.substr(1));
        });
    if (found == schemes.end()) refuse("{} is not a scheme of this run", in_quotes(name));
    return found - schemes.begin();
  }

  void add_rate(std::size_t point, std::size_t scheme, double rate) {
    ++rows_;
    Counts& counts = counts_[point * work_list_.schemes().size() + scheme];
    ++counts.rows;
    if (!std::isfinite(rate)) return;
    counts.moments.add(rate);
    const auto found = data_.detailed.find(point);
    if (found != data_.detailed.end() && found->second[scheme].rates.size() < Series::kMostRates)
      found->second[scheme].rates.push_back(rate);
  }

  const WorkList& work_list_;
  const Column& measure_;
  MapChoice mapped_;
  RunData& data_;
  std::map<SweepPoint, std::size_t> points_;
  std::vector<Counts> counts_;
  std::int64_t rows_ = 0;
};

}  // namespace

void TraceMean::add(std::span<const double> trace) {
  constexpr std::size_t kLongestTrace = 5000;
  trace = trace.first(std::min(trace.size(), kLongestTrace + 1));
  if (trace.empty() || !std::ranges::all_of(trace, [](double rate) { return std::isfinite(rate); }))
    return;
  if (trace.size() > steps_.size()) steps_.resize(trace.size(), ends_);
  for (std::size_t i = 0; i < steps_.size(); ++i)
    steps_[i].add(trace[std::min(i, trace.size() - 1)]);
  ends_.add(trace.back());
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

Manifest identify_run(const std::filesystem::path& folder, const Notice& notice) {
  std::optional<Manifest> manifest;
  read_if_present(folder / kManifestFile, notice, [&] { manifest = read_manifest(folder); });
  if (!manifest) manifest = manifest_from_summary(folder);
  if (!manifest && std::filesystem::exists(folder / kScenarioFile)) {
    manifest.emplace().study = read_study(folder);
    manifest->solutions = true;
  }
  if (!manifest || !manifest->study.realizations)
    refuse("{}: there is no {} or {}, so this is not the --out of a run", folder.string(),
           kManifestFile, kSummaryFile);
  manifest->study.channels = find_channel_file(*manifest, folder);
  return *manifest;
}

RunData read_run(const std::filesystem::path& folder, const WorkList& work_list,
                 bool with_solutions, const Column& measure, MapChoice mapped,
                 const Notice& notice) {
  RunData data;
  data.summary = Tally(work_list).summary(
      std::vector<double>(work_list.points().size() * work_list.scheme_count()));
  for (const std::size_t point :
       spread_over(work_list.points().size(), "distributions and convergence", notice))
    data.detailed[point].resize(work_list.scheme_count());
  RunReader reader(work_list, measure, mapped, data);
  read_if_present(folder / kRowsFile, notice, [&] {
    CsvInput input(folder / kRowsFile);
    with_place([&] { return input.place(); }, [&] { reader.read_rows(input); });
  });
  read_if_present(folder / kSolutionsFile, notice, [&] {
    if (!with_solutions) return;  // the file is the user's, or an earlier run's
    JsonInput input(folder / kSolutionsFile);
    with_place([&] { return input.place(); },
               [&] { reader.read_solutions(input, reader.rows() == 0); });
  });
  std::vector<PointSummary> stored;
  read_if_present(folder / kSummaryFile, notice,
                  [&] { stored = read_summary(folder, notice).value().points; });

  std::vector<PointSummary>& points = data.summary.points;
  const bool finished = data.finished = stored.size() == points.size();
  if (finished) points = stored;
  for (std::size_t i = 0; i < points.size() && !finished; ++i) {
    measure.statistic_in(points[i]) = reader.mean_of(i);
    points[i].realizations = reader.survivors_at(i).realizations;
    points[i].failed = points[i].realizations - reader.survivors_at(i).counted;
  }
  for (auto& [point, schemes] : data.detailed) {
    for (std::size_t s = 0; s < schemes.size(); ++s)
      schemes[s].survivors = reader.survivors_at(point * schemes.size() + s);
  }
  const std::int64_t rows = work_list.units() * work_list.scheme_count();
  if (reader.rows() != rows) {
    warn(notice,
         fmt::format("{} holds {} of its {} rows; {}", folder.string(), reader.rows(), rows,
                     finished ? "the means are those of its summary, but a CDF can show only these"
                              : "the run is not finished, and the figures show only these"));
  }
  return data;
}

}  // namespace movant
