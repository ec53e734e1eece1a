#include "host/plots/mean_figures.hpp"

#include <algorithm>
#include <map>

#include "host/plots/run_data.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"

namespace movant {
namespace {

constexpr std::size_t kNoSweep = SIZE_MAX;

std::size_t sweep_named(const Study& study, const char* option, const std::string& key) {
  const std::string_view name =
      with_place([&] { return option; }, [&] { return find_key(key).name; });
  std::vector<std::string> swept;
  for (const Sweep& sweep : study.sweeps) {
    if (swept.emplace_back(sweep.key) == name) return swept.size() - 1;
  }
  refuse("{}: the run does not sweep {}; it sweeps {}", option, name,
         swept.empty() ? "nothing" : fmt::to_string(fmt::join(swept, ", ")));
}

std::size_t longest_sweep(const Study& study, std::size_t but) {
  std::size_t longest = kNoSweep;
  for (std::size_t s = 0; s < study.sweeps.size(); ++s) {
    if (s != but && (longest == kNoSweep ||
                     study.sweeps[s].values.size() > study.sweeps[longest].values.size()))
      longest = s;
  }
  return longest;
}

Figure means_by_scheme(const Summary& summary, Figure figure) {
  figure.x_label = "Scheme";
  figure.kind = Figure::kCategories;
  figure.curves = {{"mean", 0, {}}};
  for (const PointSummary& point : summary.points) {
    figure.curves[0].points.push_back({static_cast<double>(figure.categories.size()),
                                       point.rate.mean, point.rate.margin95, survivors_of(point)});
    figure.categories.push_back(point.label);
  }
  return figure;
}

// A figure for each setting of the sweeps that are neither x nor the curves'. A scheme has its
// colour and marker, and a value of the curves' sweep its dashes.
std::vector<Figure> means_by_sweep(const Summary& summary, Figure blank, std::size_t x,
                                   std::size_t by) {
  const Study& study = summary.study;
  const Sweep& axis = study.sweeps[x];
  const bool numeric = find_key(axis.key).storage.kind == ValueKind::kNumber;
  const std::vector<int> styles = styles_of(study.schemes);
  const std::vector<std::string> values =
      by == kNoSweep ? std::vector<std::string>{""} : study.sweeps[by].values;
  blank.x_label = axis_label(axis.key);
  blank.kind = numeric ? Figure::kMeasurements : Figure::kCategories;
  blank.categories = axis.values;
  blank.whole_x = find_key(axis.key).storage.is_count;
  for (std::size_t s = 0; s < styles.size(); ++s) {
    for (int v = 0; v < std::ssize(values); ++v) {
      Curve& curve = blank.curves.emplace_back(Curve{summary.points[s].label, styles[s], {}});
      if (by == kNoSweep) continue;
      const std::string value = describe({{study.sweeps[by].key, values[v]}});
      curve = styles.size() == 1
                  ? Curve{value, v, {}}
                  : Curve{fmt::format("{}, {}", curve.label, value), curve.style, {}, v};
    }
  }
  const auto index_in = [](const std::vector<std::string>& list, const std::string& value) {
    return std::find(list.begin(), list.end(), value) - list.begin();
  };
  std::vector<Figure> figures;
  std::map<SweepPoint, std::size_t> figure_of;
  for (std::size_t i = 0; i < summary.points.size(); ++i) {
    const PointSummary& point = summary.points[i];
    SweepPoint others;
    for (std::size_t s = 0; s < point.sweep.size(); ++s) {
      if (s != x && s != by) others.push_back(point.sweep[s]);
    }
    if (figure_of.emplace(others, figures.size()).second)
      figures.emplace_back(blank).title = describe(others);
    const std::size_t curve = i % styles.size() * values.size() +
                              (by == kNoSweep ? 0 : index_in(values, point.sweep[by].second));
    const std::string& value = point.sweep[x].second;
    figures[figure_of[others]].curves[curve].points.push_back(
        {numeric ? parse_number(value).value() : static_cast<double>(index_in(axis.values, value)),
         point.rate.mean, point.rate.margin95, survivors_of(point)});
  }
  return figures;
}

void add_figures(std::vector<Figure> figures, const Notice& notice, Gallery& gallery) {
  for (const std::size_t i : spread_over(figures.size(), "rates", notice)) {
    Figure& figure = figures[i];
    figure.name = numbered(figure.name, i, figures.size());
    for (Curve& curve : figure.curves)
      std::sort(curve.points.begin(), curve.points.end(),
                [](const CurvePoint& a, const CurvePoint& b) { return a.x < b.x; });
    figure.logarithmic_x =
        figure.kind == Figure::kMeasurements && spans_decades(figure, &CurvePoint::x);
    figure.logarithmic_y = spans_decades(figure, &CurvePoint::y);
    if (!is_empty(figure)) gallery.add(drawing_of(figure));
  }
}

}  // namespace

std::string numbered(const std::string& name, std::size_t index, std::size_t count) {
  return count == 1 ? name : fmt::format("{}-{}", name, index + 1);
}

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

void check_axes(const Study& study, const PlotOptions& options) {
  const std::size_t x = options.x.empty() ? kNoSweep : sweep_named(study, "--x-axis", options.x);
  if (!options.curves.empty() &&
      (sweep_named(study, "--curves", options.curves) == x || study.sweeps.size() < 2))
    refuse("--curves: it needs a second sweep, beside that of the x axis");
}

void draw_means(const Summary& summary, const Figure& blank, const PlotOptions& options,
                Gallery& gallery) {
  const Study& study = summary.study;
  if (study.sweeps.empty()) return gallery.add(drawing_of(means_by_scheme(summary, blank)));
  std::size_t by =
      options.curves.empty() ? kNoSweep : sweep_named(study, "--curves", options.curves);
  const std::size_t x =
      options.x.empty() ? longest_sweep(study, by) : sweep_named(study, "--x-axis", options.x);
  add_figures(means_by_sweep(summary, blank, x, by), options.notice, gallery);
  // Two sweeps also share one figure, if its curves are few.
  if (by != kNoSweep || study.sweeps.size() != 2) return;
  by = 1 - x;
  const std::size_t values = study.sweeps[by].values.size();
  if (values > 1 && values * study.schemes.size() <= 2 * kMostCurves)
    add_figures(means_by_sweep(summary, blank, x, by), options.notice, gallery);
}

void draw_times(const Summary& summary, const Figure& blank, const std::vector<double>& seconds,
                Gallery& gallery) {
  if (!summary.study.sweeps.empty() || summary.points.size() < 2 ||
      seconds.size() != summary.points.size())
    return;
  Figure figure{.name = "time",
                .x_label = "Time per realization (ms)",
                .y_label = blank.y_label,
                .kind = Figure::kScatter,
                .logarithmic_x = true};
  const std::vector<int> styles = styles_of(summary.study.schemes);
  for (std::size_t s = 0; s < seconds.size(); ++s) {
    const PointSummary& point = summary.points[s];
    if (seconds[s] > 0)
      figure.curves.push_back({point.label,
                               styles[s],
                               {{1e3 * seconds[s] / static_cast<double>(point.realizations),
                                 point.rate.mean, point.rate.margin95, survivors_of(point)}}});
  }
  if (!is_empty(figure)) gallery.add(drawing_of(figure));
}

}  // namespace movant
