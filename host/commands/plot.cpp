// `movant plot`: the figures of a run.
#include <algorithm>
#include <cmath>
#include <map>

#include "host/plots/antenna_map.hpp"
#include "host/plots/figure.hpp"
#include "host/plots/run_data.hpp"
#include "host/run/drawn_channels.hpp"
#include "host/schemes/scheme_ports.hpp"
#include "host/statistics/distribution.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "movant/tools.hpp"

namespace movant {
namespace {

constexpr std::size_t kMostCurves = 8;

std::string numbered(const char* name, std::size_t index, std::size_t count) {
  return count == 1 ? name : fmt::format("{}-{}", name, index + 1);
}

bool is_empty(const Figure& figure) {
  return std::all_of(figure.curves.begin(), figure.curves.end(), [](const Curve& curve) {
    return std::all_of(curve.points.begin(), curve.points.end(),
                       [](const CurvePoint& point) { return std::isnan(point.y); });
  });
}

// A scheme keeps its own style from figure to figure. Its later variants take the unused ones.
std::vector<int> styles_of(const std::vector<Scheme>& schemes) {
  std::vector<int> styles;
  int spare = 0;
  const auto used = [&](auto end, int style) {
    return std::find(schemes.begin(), end, static_cast<Scheme>(style)) != end;
  };
  for (auto scheme = schemes.begin(); scheme != schemes.end(); ++scheme) {
    while (used(schemes.end(), spare)) ++spare;
    const int own = static_cast<int>(*scheme);
    styles.push_back(used(scheme, own) ? spare++ : own);
  }
  return styles;
}

Figure rates_by_scheme(const Summary& summary, const std::string& label) {
  Figure figure{.name = "rate",
                .x_label = "Scheme",
                .y_label = label,
                .kind = Figure::kCategories,
                .curves = {{"mean", 0, {}}}};
  for (const PointSummary& point : summary.points) {
    figure.curves[0].points.push_back(
        {static_cast<double>(figure.categories.size()), point.rate.mean, point.rate.margin95});
    figure.categories.push_back(point.label);
  }
  return figure;
}

// What each scheme's rate costs. The time is wall time, on however many threads the run had.
void draw_times(const Summary& summary, const std::string& label,
                const std::vector<double>& seconds, Gallery& gallery) {
  if (!summary.study.sweeps.empty() || summary.points.size() < 2 ||
      seconds.size() != summary.points.size())
    return;
  Figure figure{.name = "time",
                .x_label = "Time per realization (ms)",
                .y_label = label,
                .kind = Figure::kScatter,
                .logarithmic_x = true};
  const std::vector<int> styles = styles_of(summary.study.schemes);
  for (std::size_t s = 0; s < seconds.size(); ++s) {
    const PointSummary& point = summary.points[s];
    if (seconds[s] > 0)
      figure.curves.push_back({point.label,
                               styles[s],
                               {{1e3 * seconds[s] / static_cast<double>(point.realizations),
                                 point.rate.mean, point.rate.margin95}}});
  }
  if (!is_empty(figure)) gallery.add(drawing_of(figure));
}

// The sweep with the most values is the x axis, and each setting of the others gets a figure.
void draw_rates(const Summary& summary, const std::string& label, const Notice& notice,
                Gallery& gallery) {
  const Study& study = summary.study;
  if (study.sweeps.empty()) return gallery.add(drawing_of(rates_by_scheme(summary, label)));
  const auto axis = std::max_element(
      study.sweeps.begin(), study.sweeps.end(),
      [](const Sweep& a, const Sweep& b) { return a.values.size() < b.values.size(); });
  const bool numeric = find_key(axis->key).kind == ValueKind::kNumber;
  const std::vector<int> styles = styles_of(study.schemes);
  std::vector<Figure> figures;
  std::map<SweepPoint, std::size_t> figure_of;
  for (std::size_t i = 0; i < summary.points.size(); ++i) {
    const PointSummary& point = summary.points[i];
    SweepPoint others = point.sweep;
    const auto own = others.begin() + (axis - study.sweeps.begin());
    const std::string value = own->second;
    others.erase(own);
    if (figure_of.emplace(others, figures.size()).second) {
      figures.push_back({.name = "",
                         .x_label = axis_label(axis->key),
                         .y_label = label,
                         .title = describe(others),
                         .kind = numeric ? Figure::kMeasurements : Figure::kCategories,
                         .categories = axis->values});
      for (std::size_t s = 0; s < styles.size(); ++s)
        figures.back().curves.push_back({summary.points[s].label, styles[s], {}});
    }
    auto& points = figures[figure_of[others]].curves[i % study.schemes.size()].points;
    points.push_back({numeric ? parse_number(value).value() : static_cast<double>(points.size()),
                      point.rate.mean, point.rate.margin95});
  }
  for (const std::size_t i : spread_over(figures.size(), "rates", notice)) {
    figures[i].name = numbered("rate", i, figures.size());
    for (Curve& curve : figures[i].curves)
      std::sort(curve.points.begin(), curve.points.end(),
                [](const CurvePoint& a, const CurvePoint& b) { return a.x < b.x; });
    if (!is_empty(figures[i])) gallery.add(drawing_of(figures[i]));
  }
}

std::vector<CurvePoint> cdf_of(Series& series, std::size_t /*iterations*/) {
  constexpr std::size_t kPoints = 200;
  std::sort(series.rates.begin(), series.rates.end());
  const std::size_t count = series.rates.size();
  const std::size_t kept = std::min(count, kPoints);
  std::vector<CurvePoint> points;
  for (std::size_t i = 0; i < kept; ++i) {
    const std::size_t rank = kept == 1 ? 0 : i * (count - 1) / (kept - 1);
    points.push_back(
        {series.rates[rank], static_cast<double>(rank + 1) / static_cast<double>(count)});
  }
  return points;
}

std::vector<CurvePoint> convergence_of(Series& series, std::size_t length) {
  const auto count = static_cast<double>(series.traces);
  std::vector<CurvePoint> points;
  for (std::size_t i = 0; i < std::min(length, series.trace_sums.size()); ++i) {
    const double mean = series.trace_sums[i][0] / count;
    const double variance = std::max(0.0, series.trace_sums[i][1] / count - mean * mean);
    points.push_back(
        {static_cast<double>(i), mean,
         count > 1 ? student_t975(series.traces - 1) * std::sqrt(variance / (count - 1)) : 0});
  }
  return points;
}

// All curves share a figure if they are few. Otherwise each point gets its own.
template <class MakeCurve>
void draw_by_point(RunData& data, const WorkList& work_list, const Figure& blank,
                   const MakeCurve& make_curve, Gallery& gallery) {
  const bool together =
      data.detailed.size() > 1 && data.detailed.size() * work_list.scheme_count() <= kMostCurves;
  std::size_t length = 0;
  for (const auto& [point, schemes] : data.detailed) {
    for (const Series& series : schemes) length = std::max(length, series.longest_trace);
  }
  const std::vector<int> styles = styles_of(work_list.study().schemes);
  Figure figure = blank;
  for (auto& [point, schemes] : data.detailed) {
    const std::string place = describe(work_list.points()[point].sweep);
    for (std::size_t s = 0; s < schemes.size(); ++s) {
      const std::string& name = work_list.schemes()[s].name;
      figure.curves.push_back({together ? fmt::format("{}, {}", name, place) : name,
                               together ? static_cast<int>(figure.curves.size()) : styles[s],
                               make_curve(schemes[s], length)});
    }
    if (together) continue;
    if (is_empty(figure)) {
      figure = blank;
      continue;
    }
    figure.name = numbered(blank.name.c_str(), point, work_list.points().size());
    figure.title = place;
    gallery.add(drawing_of(std::exchange(figure, blank)));
  }
  if (together) gallery.add(drawing_of(figure));
}

// At the first sweep point. A solution that was not saved is found again.
void draw_maps(const RunData& data, const Manifest& manifest, const WorkList& work_list,
               std::int64_t realization, const Notice& notice, Gallery& gallery) {
  const Study& study = manifest.study;
  std::optional<Job> job;
  try {
    job = open_job(study, Notice{});
    if (!manifest.channels_fingerprint.empty() &&
        job->fingerprint(study.realizations.value()) != manifest.channels_fingerprint)
      refuse("{} has changed since the run", study.channels.string());
  } catch (const InputError& error) {
    return tell(notice, fmt::format("no map of the antennas: {}", error.what()));
  }
  const Channels channels = channels_of(*job).get(realization);
  for (std::size_t s = 0; s < work_list.schemes().size(); ++s) {
    const ChosenScheme& scheme = work_list.schemes()[s];
    const Scenario scenario = scheme.scenario_at(work_list.points().front().scenario);
    const auto solved = [&](const Scenario& with, Scheme as) {
      return solve(with, channels, as, scheme.precision_in(study), study.seed, realization);
    };
    Solution after =
        data.mapped.contains(s) ? data.mapped.at(s) : solved(scenario, scheme.row->scheme);
    // rpa's one try is the random start, which is on the ports only for a scheme that stays on
    // them.
    Scenario unsolved = scenario;
    unsolved.max_iterations = 0;
    unsolved.beams = Beams::kAuto;
    unsolved.port_spacing = scheme.row->places_first() ? port_pitch(*scheme.row, scenario) : 0;
    unsolved.tries = 1;
    unsolved.objective = Objective::kSumRate;
    unsolved.robust = false;
    const Solution before = scheme.row->has_fixed_array() ? after : solved(unsolved, Scheme::kRpa);
    after.label = scheme.name;
    if (before.failed || after.failed) {
      tell(notice, fmt::format("no map for {}: realization {} failed", scheme.name, realization));
      continue;
    }
    if (after.tx_positions.size() != before.tx_positions.size() ||
        after.rx_positions.size() != before.rx_positions.size()) {
      tell(notice,
           fmt::format("no map for {}: its saved solution has other antennas", scheme.name));
      continue;
    }
    Drawing map = antenna_map(*scheme.row, scenario, channels, before, after);
    // A label may hold anything, so it stays out of the file's name.
    map.name += scheme.is_plain() ? fmt::format("-{}", scheme.name)
                                  : fmt::format("-{}-{}", scheme.row->name, s + 1);
    gallery.add(map);
  }
}

}  // namespace

std::vector<std::filesystem::path> plot(const std::filesystem::path& run_folder,
                                        std::optional<std::int64_t> realization,
                                        const Notice& notice) {
  const Manifest manifest = identify_run(run_folder, notice);
  const WorkList work_list(manifest.study, manifest.shard_index, manifest.shard_count);
  if (work_list.units() == 0) refuse("{}: the shard has no realizations", run_folder.string());
  const std::int64_t first = work_list.realization(0);
  const std::int64_t last = first + work_list.units_per_point() - 1;
  const std::int64_t mapped = realization.value_or(first);
  if (mapped < first || mapped > last)
    refuse("--realization: {} is not from {} to {}", mapped, first, last);

  const Measure& measure = leading_measure(manifest.study);
  const std::string label = fmt::format("{} (bit/s/Hz)", measure.words);
  RunData data = read_run(run_folder, work_list, measure, mapped, notice);
  if (std::all_of(data.summary.points.begin(), data.summary.points.end(),
                  [](const PointSummary& point) { return std::isnan(point.rate.mean); })) {
    refuse("{}: it holds no realization that was solved, so there is nothing to draw",
           run_folder.string());
  }
  const auto any_series = [&](const auto& has) {
    return std::any_of(data.detailed.begin(), data.detailed.end(), [&](const auto& point) {
      return std::any_of(point.second.begin(), point.second.end(), has);
    });
  };
  Gallery gallery(run_folder / kFiguresFolder, notice);
  draw_rates(data.summary, label, notice, gallery);
  if (data.finished) draw_times(data.summary, label, manifest.seconds, gallery);
  if (any_series([](const Series& series) { return !series.rates.empty(); })) {
    draw_by_point(data, work_list,
                  {.name = "cdf",
                   .x_label = label,
                   .y_label = "Fraction of realizations",
                   .kind = Figure::kDenseCurves},
                  cdf_of, gallery);
  }
  if (any_series([](const Series& series) { return series.traces > 0; })) {
    draw_by_point(data, work_list,
                  {.name = "convergence", .x_label = "Iteration", .kind = Figure::kDenseCurves},
                  convergence_of, gallery);
  } else {
    tell(notice,
         "no figure of convergence: that needs the solutions.jsonl of a run with --save trace");
  }
  draw_maps(data, manifest, work_list, mapped, notice, gallery);
  return gallery.files();
}

}  // namespace movant
