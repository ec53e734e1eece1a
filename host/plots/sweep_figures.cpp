#include "host/plots/sweep_figures.hpp"

#include <algorithm>
#include <map>

#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"

namespace movant {
namespace {

// A sweep, or the thresholds.
struct Dimension {
  std::string prefix;  // before a value in a legend
  std::string label;
  std::vector<std::string> values;
  bool is_numeric;
  bool is_count = false;
};

struct GridValue {
  std::size_t scheme;
  std::vector<std::size_t> at;  // by dimension
  CurvePoint point;
};

using Dimensions = std::vector<std::size_t>;

class SweepGrid {
 public:
  SweepGrid(const Summary& summary, const FigureChoice& choice, Figure blank)
      : summary_(summary), choice_(choice), blank_(std::move(blank)) {
    for (const Sweep& sweep : summary.study.sweeps) {
      const Key& key = find_key(sweep.key);
      const bool is_numeric = std::ranges::all_of(sweep.values, [&](const std::string& value) {
        return key.kind_of(value) == ValueKind::kNumber;
      });
      free_.push_back(dimensions_.size());
      dimensions_.push_back(
          {sweep.key + '=', axis_label(sweep.key), sweep.values, is_numeric, key.storage.is_count});
    }
    for (const auto& [key, value] : choice.where)
      std::erase(free_, sweep_named(summary.study, key));
  }

  void add_thresholds(Dimension thresholds) {
    thresholds_ = dimensions_.size();
    dimensions_.push_back(std::move(thresholds));
  }

  // `points_of` gives a point of the summary's value for each threshold, or just one.
  template <class PointsOf>
  std::vector<Figure> figures(const PointsOf& points_of) {
    const std::size_t schemes = summary_.study.schemes.size();
    for (const std::size_t point : points_where(summary_, choice_.where)) {
      std::vector<std::size_t> at(dimensions_.size());
      for (std::size_t d = summary_.study.sweeps.size(), rest = point; d-- > 0;
           rest /= dimensions_[d].values.size())
        at[d] = rest % dimensions_[d].values.size();
      for (std::size_t s = 0; s < schemes; ++s) {
        const std::vector<CurvePoint> values = points_of(summary_.points[point * schemes + s]);
        for (std::size_t t = 0; t < values.size(); ++t) {
          if (has_thresholds()) at.back() = t;
          samples_.push_back({s, at, values[t]});
        }
      }
    }
    return arranged();
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;

  [[nodiscard]] bool has_thresholds() const { return thresholds_ != kNone; }
  [[nodiscard]] std::size_t size_of(std::size_t dimension) const {
    return dimensions_[dimension].values.size();
  }

  [[nodiscard]] std::size_t x_dimension(std::size_t curves) const {
    if (!choice_.x.empty()) return sweep_named(summary_.study, choice_.x);
    std::size_t longest = kNone;
    for (const std::size_t d : free_) {
      if (d != curves && (longest == kNone || size_of(d) > size_of(longest))) longest = d;
    }
    if (longest != kNone) return longest;
    if (curves != kNone) return curves;
    return has_thresholds() && size_of(thresholds_) > 1 ? thresholds_ : kNone;
  }

  [[nodiscard]] std::vector<Figure> arranged() const {
    const std::size_t curves =
        choice_.curves.empty() ? kNone : sweep_named(summary_.study, choice_.curves);
    const std::size_t x = x_dimension(curves);
    if (x == kNone) return {by_scheme()};
    Dimensions rest = free_;
    if (has_thresholds()) rest.push_back(thresholds_);
    std::erase(rest, x);
    Dimensions several = rest;
    std::erase_if(several, [&](std::size_t d) { return d == thresholds_ && size_of(d) == 1; });
    if (choice_.as_one) return against(x, rest, several);
    const bool is_chosen = curves != kNone && curves != x;
    std::vector<Figure> figures = against(x, rest, is_chosen ? Dimensions{curves} : Dimensions{});
    // They also share one figure, if its curves are few.
    std::size_t count = summary_.study.schemes.size();
    for (const std::size_t d : several) count *= size_of(d);
    if (!is_chosen && count > summary_.study.schemes.size() && count <= 2 * kMostCurves &&
        several.size() == 1)
      figures.push_back(against(x, rest, several).front());
    return figures;
  }

  [[nodiscard]] std::string setting_of(const GridValue& sample,
                                       const Dimensions& dimensions) const {
    std::vector<std::string> parts;
    for (const std::size_t d : dimensions)
      parts.push_back(dimensions_[d].prefix + dimensions_[d].values[sample.at[d]]);
    return joined(parts, ", ");
  }

  // For a figure in which those are fixed. The threshold belongs to the y axis.
  void add_title(const GridValue& sample, Dimensions fixed, Figure& figure) const {
    if (std::erase(fixed, thresholds_) > 0)
      figure.y_label += fmt::format(" (rate < {})", dimensions_.back().values[sample.at.back()]);
    figure.title = setting_of(sample, fixed);
  }

  [[nodiscard]] Figure by_scheme() const {
    Figure figure = blank_;
    figure.kind = Figure::kSchemes;
    figure.scheme_styles = styles_of(summary_.study.schemes);
    if (has_thresholds()) add_title(samples_.front(), {thresholds_}, figure);
    for (std::size_t s = 0; s < figure.scheme_styles.size(); ++s)
      figure.categories.push_back(summary_.points[s].label);
    Curve& curve = figure.curves.emplace_back(
        Curve{has_thresholds() ? "outage" : "mean", numbered_style(0), {}});
    for (const GridValue& sample : samples_)
      curve.points.emplace_back(sample.point).x = static_cast<double>(sample.scheme);
    return figure;
  }

  // A curve for each scheme and setting of `by`, and a figure for each setting of the rest.
  [[nodiscard]] std::vector<Figure> against(std::size_t x, Dimensions rest,
                                            const Dimensions& by) const {
    std::erase_if(rest, [&](std::size_t d) { return std::ranges::count(by, d) > 0; });
    const Dimension& axis = dimensions_[x];
    std::vector<Figure> all;
    std::map<std::string, std::size_t> figure_of;
    std::vector<std::string> settings;
    std::map<std::string, std::size_t> setting_numbers;
    for (const GridValue& sample : samples_) {
      if (setting_numbers.emplace(setting_of(sample, by), settings.size()).second)
        settings.push_back(setting_of(sample, by));
    }
    const Figure blank = blank_against(axis, settings);
    for (const GridValue& sample : samples_) {
      const std::string title = setting_of(sample, rest);
      if (figure_of.emplace(title, all.size()).second)
        add_title(sample, rest, all.emplace_back(blank));
      const std::size_t curve =
          sample.scheme * settings.size() + setting_numbers.at(setting_of(sample, by));
      all[figure_of[title]].curves[curve].points.emplace_back(sample.point).x =
          axis.is_numeric ? parse_number(axis.values[sample.at[x]]).value()
                          : static_cast<double>(sample.at[x]);
    }
    std::vector<Figure> figures;
    for (const std::size_t i :
         spread_over(all.size(), has_thresholds() ? "outages" : "rates", choice_.notice)) {
      Figure& figure = figures.emplace_back(std::move(all[i]));
      figure.name = numbered(figure.name, i, all.size());
      for (Curve& curve : figure.curves) std::ranges::sort(curve.points, {}, &CurvePoint::x);
      figure.logarithmic_x = axis.is_numeric && spans_decades(figure, &CurvePoint::x);
      figure.logarithmic_y |= !is_power(choice_.measure) && spans_decades(figure, &CurvePoint::y);
    }
    return figures;
  }

  [[nodiscard]] Figure blank_against(const Dimension& axis,
                                     const std::vector<std::string>& settings) const {
    Figure figure = blank_;
    figure.x_label = axis.label;
    figure.kind = axis.is_numeric ? Figure::kMeasurements : Figure::kCategories;
    if (!axis.is_numeric) figure.categories = axis.values;
    figure.whole_x = axis.is_count;
    for (std::size_t s = 0; s < summary_.study.schemes.size(); ++s) {
      for (int v = 0; v < std::ssize(settings); ++v)
        figure.curves.push_back(curve_for(summary_, s, settings[v], v, axis.is_numeric));
    }
    return figure;
  }

  const Summary& summary_;
  const FigureChoice& choice_;
  Figure blank_;
  std::vector<Dimension> dimensions_;
  Dimensions free_;  // the sweeps that `where` leaves
  std::size_t thresholds_ = kNone;
  std::vector<GridValue> samples_;
};

CurvePoint mean_at(double x, const PointSummary& point, const Column& measure) {
  const Statistic& statistic = measure.statistic_in(point);
  return point_around(x, statistic.mean, statistic.margin95, survivors_of(point, measure));
}

}  // namespace

FigureSet mean_figures(const RunData& data, const FigureChoice& choice) {
  const Column& measure = choice.measure;
  // Another quantity's figures go beside the objective's.
  const std::string name = &measure == &leading_measure(data.summary.study) ? "rate"
                           : measure.score == kernels::kTotalRate           ? "rate-sum"
                                                                            : measure.name;
  return {SweepGrid(data.summary, choice,
                    {.name = name, .x_label = "", .y_label = axis_label(measure.name)})
              .figures([&](const PointSummary& point) {
                return std::vector{mean_at(0, point, measure)};
              })};
}

FigureSet outage_figures(const RunData& data, const FigureChoice& choice, const OutageKind& kind) {
  const Study& study = data.summary.study;
  if (study.outage_rates.empty()) return {{}, "that needs a run with outage_rates"};
  if (!data.finished) return {{}, "that needs the run to be finished"};
  if (std::ranges::all_of(data.summary.points,
                          [&](const PointSummary& point) { return (point.*kind.member).empty(); }))
    return {{}, "there are no such users", false};
  std::string name = kind.name;
  replace_all(name, "_", "-");
  SweepGrid grid(data.summary, choice,
                 {.name = name,
                  .x_label = "",
                  .y_label = kind.axis_label,
                  .logarithmic_y = true,
                  .is_probability = true});
  Dimension thresholds{"below ",
                       kind.user == nullptr
                           ? axis_label(outage_measure_beside(leading_measure(study)).name)
                           : "A user's rate (bit/s/Hz)",
                       {},
                       true};
  const auto is_wanted = [&](double rate) { return rate == choice.below.value_or(rate); };
  for (const double rate : study.outage_rates) {
    if (is_wanted(rate)) thresholds.values.push_back(number_text(rate));
  }
  if (thresholds.values.empty())
    return {{}, fmt::format("its outage_rates are {}", fmt::join(study.outage_rates, ", "))};
  grid.add_thresholds(thresholds);
  return {grid.figures([&](const PointSummary& point) {
    std::vector<CurvePoint> points;
    for (const Outage& outage : point.*kind.member) {
      if (is_wanted(outage.below))
        points.push_back({0, outage.probability, outage.low, outage.high, survivors_of(point),
                          outage.probability == 0});
    }
    points.resize(thresholds.values.size(), {0, NAN});
    return points;
  })};
}

FigureSet target_figures(const RunData& data, const FigureChoice& choice) {
  if (!has_targets(data.summary.study))
    return {{}, "that needs a run with objective = least-power", false};
  if (!data.finished) return {{}, "that needs the run to be finished"};
  return {SweepGrid(data.summary, choice,
                    {.name = "targets",
                     .x_label = "",
                     .y_label = "Share that meets the targets",
                     .is_probability = true})
              .figures([](const PointSummary& point) {
                const Outage missed = point.missed_targets.value_or(Outage{0, NAN});
                return std::vector{CurvePoint{0, 1 - missed.probability, 1 - missed.high,
                                              1 - missed.low, survivors_of(point)}};
              })};
}

FigureSet time_figures(const RunData& data, const FigureChoice& choice) {
  const Summary& summary = data.summary;
  const std::vector<std::size_t> points = points_where(summary, choice.where);
  const std::vector<Style> styles = styles_of(summary.study.schemes);
  if (points.size() > 1) return {{}, "it shows one sweep point", false};
  if (!data.finished) return {{}, "that needs the run to be finished", false};
  if (!choice.as_one && styles.size() < 2) return {{}, "", false};
  const bool is_lead = &choice.measure == &leading_measure(summary.study);
  Figure figure{.name = is_lead ? "time" : fmt::format("time-{}", choice.measure.name),
                .x_label = "Time per realization (ms)",
                .y_label = axis_label(choice.measure.name),
                .kind = Figure::kScatter,
                .logarithmic_x = true};
  for (std::size_t s = 0; s < styles.size(); ++s) {
    const PointSummary& point = summary.points[points.front() * styles.size() + s];
    const double milliseconds = 1e3 * point.seconds / static_cast<double>(point.realizations);
    if (point.found_beforehand) {
      tell(choice.notice, fmt::format("the time figure leaves out {}, whose designs were found "
                                      "beforehand",
                                      point.label));
    } else if (milliseconds > 0) {
      figure.curves.push_back(
          {point.label, styles[s], {mean_at(milliseconds, point, choice.measure)}});
    }
  }
  if (is_empty(figure)) return {{}, "no scheme was timed", false};
  return {{figure}};
}

}  // namespace movant
