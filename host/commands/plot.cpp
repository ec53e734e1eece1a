// `movant plot`: the figures of a run.
#include <algorithm>
#include <cmath>
#include <map>

#include "host/plots/antenna_map.hpp"
#include "host/plots/mean_figures.hpp"
#include "host/plots/run_data.hpp"
#include "host/run/drawn_channels.hpp"
#include "host/schemes/scheme_ports.hpp"
#include "host/statistics/distribution.hpp"
#include "host/statistics/tally.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "movant/tools.hpp"

namespace movant {
namespace {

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
      for (CurvePoint& at : figure.curves.back().points) at.survivors = schemes[s].survivors;
    }
    if (together) continue;
    if (is_empty(figure)) {
      figure = blank;
      continue;
    }
    figure.name = numbered(blank.name, point, work_list.points().size());
    figure.title = place;
    gallery.add(drawing_of(std::exchange(figure, blank)));
  }
  if (together) gallery.add(drawing_of(figure));
}

// A solution that was not saved is found again.
void draw_maps(const RunData& data, const Manifest& manifest, const WorkList& work_list,
               std::int64_t realization, const StudyPoint& point, const Notice& notice,
               Gallery& gallery) {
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
  const Channels channels =
      channels_of(*job, point.scenario,
                  point.scenario.given_is_estimate ? View::kEstimate : View::kTruth)
          .get(realization);
  for (std::size_t s = 0; s < work_list.schemes().size(); ++s) {
    const ChosenScheme& scheme = work_list.schemes()[s];
    const Scenario scenario = scheme.scenario_at(point.scenario);
    if (scheme.row->is_given() && !data.mapped.contains(s)) {
      tell(notice, fmt::format("no map for {}: that needs --save solutions", scheme.name));
      continue;
    }
    const auto solved = [&](const Scenario& with, Scheme as) {
      return solve(with, channels, as, scheme.precision_in(study), study.seed, realization);
    };
    Solution after =
        data.mapped.contains(s) ? data.mapped.at(s) : solved(scenario, scheme.row->scheme);
    // rpa's one try is the random start, which is on the ports only for a scheme that stays on
    // them.
    Scenario unsolved = scenario;
    reset_keys(Key::kGoal | Key::kSteps, unsolved);
    unsolved.max_iterations = 0;
    unsolved.port_spacing = scheme.row->places_first() ? port_pitch(*scheme.row, scenario) : 0;
    const Solution before = scheme.row->has_fixed_array() || scheme.row->is_given()
                                ? after
                                : solved(unsolved, Scheme::kRpa);
    after.label = scheme.name;
    after.sweep = point.sweep;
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

// 0 where only the scoring was timed.
std::vector<double> solving_seconds(const Manifest& manifest, const WorkList& work_list,
                                    const Notice& notice) {
  std::vector<double> seconds = manifest.seconds;
  if (!manifest.study.sweeps.empty()) return seconds;
  for (std::size_t s = 0; s < std::min(seconds.size(), manifest.design_kinds.size()); ++s) {
    if ((manifest.design_kinds[s] & kFoundBeforehand) == 0) continue;
    seconds[s] = 0;
    tell(notice, fmt::format("the time figure leaves out {}, whose designs were found beforehand",
                             work_list.schemes()[s].name));
  }
  return seconds;
}

}  // namespace

std::vector<std::filesystem::path> plot(const std::filesystem::path& run_folder,
                                        std::optional<std::int64_t> realization,
                                        const Notice& notice) {
  return plot_run(run_folder, {.realization = realization, .notice = notice});
}

std::vector<std::filesystem::path> plot_run(const std::filesystem::path& run_folder,
                                            const PlotOptions& options) {
  const Notice& notice = options.notice;
  const Manifest manifest = identify_run(run_folder, notice);
  const WorkList work_list(manifest.study, manifest.shard_index, manifest.shard_count);
  if (work_list.units() == 0) refuse("{}: the shard has no realizations", run_folder.string());
  const std::int64_t first = work_list.realization(0);
  const std::int64_t last = first + work_list.units_per_point() - 1;
  const std::int64_t mapped = options.realization.value_or(first);
  if (mapped < first || mapped > last)
    refuse("--realization: {} is not from {} to {}", mapped, first, last);

  if (options.point < 0 || options.point >= std::ssize(work_list.points()))
    refuse("--point: {} is not from 0 to {}", options.point, work_list.points().size() - 1);
  check_axes(manifest.study, options);
  const Column& lead = leading_measure(manifest.study);
  const Column& measure =
      options.quantity.empty()
          ? lead
          : with_place([] { return "--quantity"; },
                       [&]() -> const Column& { return find_measure(options.quantity); });
  // Another quantity's figures go beside the objective's.
  const std::string suffix = &measure == &lead ? "" : std::string("-") + measure.name;
  const Figure blank{
      .name = &measure == &lead
                  ? "rate"
                  : measure.name + std::string(measure.score == kernels::kTotalRate ? "-sum" : ""),
      .x_label = "",
      .y_label = axis_label(measure.name)};

  RunData data =
      read_run(run_folder, work_list, manifest.solutions, measure, {options.point, mapped}, notice);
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
  draw_means(data.summary, blank, options, gallery);
  if (data.finished && suffix.empty())
    draw_times(data.summary, blank, solving_seconds(manifest, work_list, notice), gallery);
  if (any_series([](const Series& series) { return !series.rates.empty(); })) {
    draw_by_point(data, work_list,
                  {.name = "cdf" + suffix,
                   .x_label = blank.y_label,
                   .y_label = "Fraction of realizations",
                   .kind = Figure::kDenseCurves},
                  cdf_of, gallery);
  }
  if (any_series([](const Series& series) { return series.traces > 0; })) {
    draw_by_point(data, work_list,
                  {.name = "convergence",
                   .x_label = "Iteration",
                   .kind = Figure::kDenseCurves,
                   .whole_x = true},
                  convergence_of, gallery);
  } else {
    tell(notice,
         "no figure of convergence: that needs the solutions.jsonl of a run with --save trace");
  }
  draw_maps(data, manifest, work_list, mapped, work_list.points()[options.point], notice, gallery);
  return gallery.files();
}

}  // namespace movant
