#include "host/plots/point_figures.hpp"

#include <algorithm>

#include "host/run/drawn_channels.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/statistics/user_distribution.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// One of a scheme's curves at a point.
struct Part {
  std::string name;  // empty if it needs none
  std::vector<CurvePoint> points;
  int number = 0;  // the same part has the same dashes for every scheme
};

// `parts_of` takes a point and a scheme. All curves share a figure if they are few. Otherwise each
// point gets its own.
template <class PartsOf>
std::vector<Figure> by_point(const RunData& data, const FigureChoice& choice, const Figure& blank,
                             const PartsOf& parts_of) {
  const Summary& summary = data.summary;
  const std::size_t schemes = summary.study.schemes.size();
  std::map<std::size_t, std::vector<std::vector<Part>>> parts;
  std::size_t curves = 0;
  int kinds = 1;
  for (const auto& [point, series] : data.detailed) {
    for (std::size_t s = 0; s < schemes; ++s) {
      for (const Part& part : parts[point].emplace_back(parts_of(point, s))) {
        ++curves;
        kinds = std::max(kinds, part.number + 1);
      }
    }
  }
  const bool together = parts.size() > 1 && (choice.as_one || curves <= kMostCurves);
  std::vector<Figure> figures;
  for (int place = 0; const auto& [point, by_scheme] : parts) {
    SweepPoint sweep = summary.points[point * schemes].sweep;
    std::erase_if(sweep, [&](const auto& setting) {
      return std::ranges::count(choice.where, setting.first, &SweepPoint::value_type::first) > 0;
    });
    if (!together || figures.empty()) figures.push_back(blank);
    Figure& figure = figures.back();
    if (!together) {
      figure.name = numbered(blank.name, point, summary.points.size() / schemes);
      figure.title = describe(sweep);
    }
    for (std::size_t s = 0; s < schemes; ++s) {
      for (const Part& part : by_scheme[s]) {
        const int number = (together ? place * kinds : 0) + part.number;
        Curve& curve = figure.curves.emplace_back(
            curve_for(summary, s, together ? describe(sweep) : "", number));
        if (kinds > 1 && (schemes == 1 || !together))
          curve.style = with_dashes(curve.style, part.number);
        if (!part.name.empty()) curve.label += ", " + part.name;
        curve.points = part.points;
      }
    }
    ++place;
  }
  std::erase_if(figures, is_empty);
  return figures;
}

std::vector<CurvePoint> cdf_of(const Series& series) {
  constexpr std::size_t kPoints = 200;
  std::vector<double> rates = series.rates;
  std::ranges::sort(rates);
  const std::size_t kept = std::min(rates.size(), kPoints);
  std::vector<CurvePoint> points;
  for (std::size_t i = 0; i < kept; ++i) {
    const std::size_t rank = kept == 1 ? 0 : i * (rates.size() - 1) / (kept - 1);
    points.push_back(point_around(rates[rank],
                                  static_cast<double>(rank + 1) / static_cast<double>(rates.size()),
                                  0, series.survivors));
  }
  return points;
}

// It starts above the users who share the least rate, as muted ones do.
std::vector<CurvePoint> curve_of(const std::vector<double>& percentiles, Survivors survivors) {
  std::vector<CurvePoint> points;
  for (std::size_t i = 0; i < percentiles.size(); ++i) {
    if (percentiles[i] == percentiles.front()) points.clear();
    points.push_back(point_around(percentiles[i], static_cast<double>(i) / 100, 0, survivors));
  }
  return points;
}

std::vector<CurvePoint> curve_of(const TraceMean& traces, std::size_t length, Survivors survivors) {
  survivors.counted = std::min(survivors.counted, traces.count());
  std::vector<CurvePoint> points;
  for (std::size_t step = 0; step < length && traces.count() > 0; ++step) {
    const Statistic mean = traces.at(step);
    points.push_back(point_around(static_cast<double>(step), mean.mean, mean.margin95, survivors));
  }
  return points;
}

// The steps after which the mean stays within a five-hundredth of its end.
std::size_t steps_to_settle(const TraceMean& traces) {
  const double end = traces.at(traces.longest()).mean;
  std::size_t steps = traces.longest();
  while (steps > 1 && std::abs(traces.at(steps - 2).mean - end) <= 0.002 * std::abs(end)) --steps;
  return steps;
}

// A search knows only its own objective, on the channel that it sees.
std::string name_of_search(const ChosenScheme& scheme, const Scenario& scenario) {
  std::vector<std::string> words;
  if (!scheme.row->is_given()) words.emplace_back("search");
  if (scenario.objective != Objective::kSumRate)
    words.push_back((words.empty() ? "" : "by ") +
                    lower_case(measure_of(scenario.objective).caption.words));
  if (hides_truth(scenario)) words.push_back(fmt::format("on the {}", name_of_estimate(scenario)));
  return joined(words, " ");
}

}  // namespace

FigureSet cdf_figures(const RunData& data, const FigureChoice& choice) {
  const bool is_lead = &choice.measure == &leading_measure(data.summary.study);
  return {by_point(data, choice,
                   {.name = is_lead ? "cdf" : fmt::format("cdf-{}", choice.measure.name),
                    .x_label = axis_label(choice.measure.name),
                    .y_label = is_power(choice.measure) ? "Fraction of those that meet the targets"
                                                        : "Fraction of realizations",
                    .kind = Figure::kDenseCurves,
                    .is_probability = true},
                   [&](std::size_t point, std::size_t scheme) {
                     return std::vector{Part{"", cdf_of(data.detailed.at(point)[scheme])}};
                   }),
          "that needs the rows of realizations.csv", false};
}

FigureSet convergence_figures(const RunData& data, const FigureChoice& choice) {
  constexpr std::size_t kUsualIterations = 50;  // or as many as a mean takes to settle
  std::size_t iterations = 0;
  std::size_t steps = 0;
  for (const auto& [point, schemes] : data.detailed) {
    for (const Series& series : schemes) {
      iterations = std::max({iterations, std::min(series.trace.longest(), kUsualIterations + 1),
                             steps_to_settle(series.trace)});
      steps = std::max(steps, series.search_trace.longest());
    }
  }
  const std::size_t length = std::max(iterations, steps);
  const std::vector<StudyPoint> points = expand_sweeps(data.summary.study);
  const std::vector<ChosenScheme> schemes = chosen_schemes(data.summary.study);
  bool mixes_measures = false;
  bool has_other_aims = false;
  std::vector<Figure> figures = by_point(
      data, choice,
      {.name = "convergence",
       .x_label = steps > 0 ? "Iteration, or step of a search" : "Iteration",
       .kind = Figure::kDenseCurves,
       .whole_x = true},
      [&](std::size_t point, std::size_t s) {
        const Series& series = data.detailed.at(point)[s];
        Survivors solved = series.survivors;  // a design that misses its targets has a trace too
        if (is_power(choice.measure)) solved.counted = solved.realizations;
        const Part beams{"beams", curve_of(series.trace, length, solved), 1};
        const Scenario scenario = schemes[s].scenario_at(points[point].scenario);
        has_other_aims |= scenario.objective != Objective::kSumRate && series.trace.longest() > 1;
        if (series.search_trace.count() == 0) return std::vector{Part{"", beams.points}};
        mixes_measures |= scenario.objective != Objective::kSumRate;
        std::vector parts{Part{name_of_search(schemes[s], scenario),
                               curve_of(series.search_trace, length, solved)}};
        if (series.trace.longest() > 1) parts.push_back(beams);
        return parts;
      });
  for (Figure& figure : figures) {
    if (mixes_measures) figure.y_label = "Weighted sum rate, or as named (bit/s/Hz)";
  }
  if (has_other_aims || (length > 0 && choice.measure.score != kernels::kTotalRate))
    tell(
        choice.notice,
        "the convergence figure shows the iterations' weighted sum rate, which is all that a trace "
        "holds; under another objective that need not rise");
  return {figures, "that needs a run with --save trace"};
}

FigureSet user_figures(const RunData& data, const FigureChoice& choice) {
  const Study& study = data.summary.study;
  if (!reports_users(study))
    return {{}, "that needs a run with outage_rates, or user_rates = true"};
  return {by_point(data, choice,
                   {.name = "users",
                    .x_label = "A user's rate (bit/s/Hz)",
                    .y_label = "Fraction of users",
                    .kind = Figure::kDenseCurves,
                    .is_probability = true},
                   [&](std::size_t point, std::size_t scheme) {
                     const PointSummary& at =
                         data.summary.points[point * study.schemes.size() + scheme];
                     std::vector<Part> parts;
                     for (const int s : {0, 1}) {
                       const std::optional<UserRate>& users = at.*kUserSides.at(s).member;
                       if (!users) continue;
                       Part& part = parts.emplace_back(Part{kUserSides.at(s).words, {}, s});
                       part.points = curve_of(users->percentiles, survivors_of(at));
                     }
                     return parts;
                   }),
          "that needs the run to be finished"};
}

}  // namespace movant
