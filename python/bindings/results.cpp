#include "python/bindings/results.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "host/io/results/solution_input.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/plots/figure_json.hpp"
#include "host/plots/run_figures.hpp"
#include "host/plots/run_maps.hpp"
#include "host/util/messages.hpp"

namespace movant::python {
namespace {

using Numbers = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

void add_traces(const Numbers& traces, TraceMean& mean) {
  for (std::size_t r = 0; r < traces.shape(0); ++r) {
    std::span trace(traces.data() + r * traces.shape(1), traces.shape(1));
    while (!trace.empty() && std::isnan(trace.back())) trace = trace.first(trace.size() - 1);
    mean.add(trace);
  }
}

// `rates` and `traces` take the number of a point of the summary.
Series series_at(std::size_t index, const Summary& summary, FigureKind::Needs needs,
                 const Column& measure, const nb::callable& rates, const nb::callable& traces) {
  Series series{{}, {}, {}, survivors_of(summary.points[index], measure)};
  if (needs == FigureKind::kRates) {
    const auto found = nb::cast<Numbers>(rates(index, measure.name));
    series.rates.assign(found.data(), found.data() + std::min(found.size(), Series::kMostRates));
  }
  if (needs == FigureKind::kTraces) {
    const auto [own, searches] = nb::cast<std::pair<Numbers, Numbers>>(traces(index));
    add_traces(own, series.trace);
    add_traces(searches, series.search_trace);
  }
  return series;
}

std::string chart(const std::string& json, const std::string& name, const std::string& quantity,
                  const std::string& x, const std::string& curves, const SweepPoint& where,
                  const std::vector<double>& below, const nb::callable& rates,
                  const nb::callable& traces, const Hear& hear) {
  RunData data{summary_from_json(json), true, {}, {}};
  const Summary& summary = data.summary;
  const FigureKind& kind = *std::ranges::find(figure_kinds(), name, &FigureKind::name);
  const FigureChoice choice{chosen_measure(summary.study, quantity),
                            x,
                            curves,
                            where,
                            true,
                            Listener{hear},
                            below.empty() ? std::nullopt : std::optional(below[0])};
  const std::vector<std::size_t> points = points_where(summary, where);
  const std::size_t schemes = summary.study.schemes.size();
  for (const std::size_t i : spread_over(kind.needs == FigureKind::kValues ? 0 : points.size(),
                                         "curves", choice.notice)) {
    for (std::size_t s = 0; s < schemes; ++s)
      data.detailed[points[i]].push_back(
          series_at(points[i] * schemes + s, summary, kind.needs, choice.measure, rates, traces));
  }
  const FigureSet figures = kind.make(data, choice);
  if (figures.all.empty()) refuse("no figure of {}: {}", name, figures.why_none);
  return to_json(chart_of(figures.all.front()));
}

// The positions of the station's two sides and of their users, the rate, and the power.
using Saved = std::tuple<std::array<std::vector<Vector2>, 4>, double, double>;

// With a folder, the channels are those that it names.
std::string map(const std::string& json, const std::optional<std::filesystem::path>& folder,
                const std::optional<nb::dict>& channels, std::size_t index,
                std::int64_t realization, const std::optional<Saved>& saved, bool of_users) {
  const Study study = summary_from_json(json).study;
  const Job job = channels ? open_job(study, channel_set_of(*channels), Notice{})
                  : folder ? reopen_job(identify_run(*folder, Notice{}))
                           : open_job(study, Notice{});
  std::optional<Solution> solution;
  if (saved) {
    solution.emplace();
    const auto& [positions, rate, power] = *saved;
    solution->tx_positions = positions[0];
    solution->rx_positions = positions[1];
    solution->downlink_user_positions = positions[2];
    solution->uplink_user_positions = positions[3];
    solution->rate = rate;
    solution->power_dbm = power;
    solution->meets_targets = !std::isnan(power);
    solution->failed = std::isnan(solution->rate);
  }
  const std::size_t schemes = study.schemes.size();
  return to_json(with_place(
      [&] { return "no map for " + job.work_list.schemes()[index % schemes].name; },
      [&] {
        const auto maps = maps_of(job, index / schemes, index % schemes, realization, solution);
        if (of_users && maps.size() < 2) refuse("it has no user_region");
        return maps[of_users ? 1 : 0];
      }));
}

std::vector<std::pair<double, std::string>> ticks(double low, double high, bool logarithmic,
                                                  bool whole) {
  std::vector<std::pair<double, std::string>> found;
  for (const Tick& tick : ticks_of({"", low, high, logarithmic, whole}))
    found.emplace_back(tick.value, tick.text);
  return found;
}

}  // namespace

nb::list solutions_by_point(const Summary& summary, std::vector<Solution> solutions) {
  const auto place_of = [](const auto& one) {
    SweepPoint sweep = one.sweep;
    std::ranges::sort(sweep);
    return std::pair{one.label, sweep};
  };
  std::map<std::pair<std::string, SweepPoint>, std::vector<Solution>> groups;
  for (Solution& solution : solutions) groups[place_of(solution)].push_back(std::move(solution));
  nb::list all;
  for (const PointSummary& point : summary.points)
    all.append(arrays_of(groups[place_of(point)], point.missed_targets.has_value()));
  return all;
}

void bind_results(nb::module_& module) {
  nb::dict kinds;
  for (const FigureKind& kind : figure_kinds())
    kinds[kind.name] = kind.needs == FigureKind::kValues;
  module.attr("FIGURE_KINDS") = kinds;
  module.def("chart", chart);
  module.def("antenna_map", map, nb::arg("summary"), nb::arg("folder").none(),
             nb::arg("channels").none(), nb::arg("index"), nb::arg("realization"),
             nb::arg("saved").none(), nb::arg("of_users"));
  module.def("ticks", ticks);
  module.def("points_where", [](const std::string& json, const SweepPoint& where) {
    return points_where(summary_from_json(json), where);
  });
  module.def("look_over", [](const std::string& json, const Hear& hear) {
    summary_from_json(json, Listener{hear});
  });
  module.def(
      "latex",
      [](const std::string& json, const std::string& quantity, bool percentiles,
         std::optional<int> digits, const Hear& hear) {
        return to_table(summary_from_json(json),
                        {true, quantity, percentiles, digits, Listener{hear}});
      },
      nb::arg("summary"), nb::arg("quantity"), nb::arg("percentiles"), nb::arg("digits").none(),
      nb::arg("hear"));
  module.def("read_solutions", [](const std::string& json, const std::filesystem::path& file) {
    return solutions_by_point(summary_from_json(json), read_solutions(file));
  });
}

}  // namespace movant::python
