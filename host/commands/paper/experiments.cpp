#include "host/commands/paper/experiments.hpp"
#include "host/study/keys.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace movant {
namespace {

using Settings = std::vector<std::string>;

constexpr std::array kAllSchemes{Scheme::kGlobal,  Scheme::kFpBsum,  Scheme::kFpGd,
                                 Scheme::kFpSca,   Scheme::kScaBsum, Scheme::kFpas,
                                 Scheme::kFpBsumHd};
constexpr int kSpareStyle = 7;

// A scheme with settings of its own.
struct Variant {
  Scheme scheme;
  std::string remark = {};
  Settings settings = {};
  int style = static_cast<int>(scheme);

  [[nodiscard]] std::string label() const {
    return remark.empty() ? name_of(scheme) : fmt::format("{}, {}", name_of(scheme), remark);
  }
};

std::vector<Variant> every_scheme() {
  std::vector<Variant> variants;
  variants.reserve(kAllSchemes.size());
  for (const Scheme scheme : kAllSchemes) variants.push_back({scheme});
  return variants;
}

Experiment rate_against(const char* group, const std::string& name, const std::string& key,
                        const std::vector<double>& xs, const Settings& base,
                        const std::vector<Variant>& variants) {
  Experiment experiment{
      group,
      {.name = name, .x_label = axis_label(key), .whole_x = find_key(key).storage.is_count},
      Experiment::kRate,
      xs,
      {}};
  for (const Variant& variant : variants) {
    PlannedCurve& curve =
        experiment.curves.emplace_back(PlannedCurve{variant.label(), variant.style, {}});
    for (const double x : xs) {
      Settings settings = base;
      settings.insert(settings.end(), variant.settings.begin(), variant.settings.end());
      settings.push_back(fmt::format("{}={}", key, x));
      curve.cases.push_back({variant.scheme, settings});
    }
  }
  return experiment;
}

Experiment convergence(const char* name, const std::vector<Variant>& variants) {
  Experiment experiment{name,
                        {.name = name, .x_label = "Iteration", .kind = Figure::kDenseCurves},
                        Experiment::kTrace,
                        {},
                        {}};
  for (const Variant& variant : variants)
    experiment.curves.push_back(
        {variant.label(), variant.style, {{variant.scheme, variant.settings, Case::kTraces}}});
  return experiment;
}

Experiment iteration_time() {
  Experiment experiment{"time",
                        {.name = "time",
                         .x_label = axis_label("antennas"),
                         .y_label = "Time per iteration (µs)",
                         .logarithmic_y = true},
                        Experiment::kTime,
                        {kTimedAntennas.begin(), kTimedAntennas.end()},
                        {}};
  const auto add = [&](const Variant& variant, const char* projection) {
    PlannedCurve& curve =
        experiment.curves.emplace_back(PlannedCurve{variant.label(), variant.style, {}});
    for (const int antennas : kTimedAntennas)
      curve.cases.push_back(timed_case(variant.scheme, antennas, projection));
  };
  for (const Variant& variant : every_scheme()) add(variant, "simplified");
  add({Scheme::kFpBsum, "full projection", {}, kSpareStyle}, "full");
  return experiment;
}

Experiment gain_error() {
  std::vector<Variant> variants;
  for (const Scheme scheme : {Scheme::kFpBsum, Scheme::kGlobal}) {
    for (const double variance : {0.0, 0.05, 0.1, 0.2}) {
      const auto style = static_cast<int>(variants.size());
      variants.push_back({scheme,
                          fmt::format("variance {}", variance),
                          {fmt::format("gain_error_variance={}", variance)},
                          style == 1   ? 4
                          : style == 4 ? 1
                                       : style});
    }
  }
  variants.push_back({Scheme::kFpas, "variance 0.05", {"gain_error_variance=0.05"}, 8});
  variants.push_back({Scheme::kFpas, "variance 0.2", {"gain_error_variance=0.2"}, 9});
  return convergence("gain-error", variants);
}

Experiment tradeoff() {
  Experiment experiment = rate_against("tradeoff", "tradeoff", "uplink_share",
                                       {0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1}, {},
                                       {{Scheme::kGlobal}, {Scheme::kFpBsum}, {Scheme::kFpas}});
  experiment.reading = Experiment::kTradeoff;
  experiment.figure.x_label = "Downlink sum rate (bit/s/Hz)";
  experiment.figure.y_label = "Uplink sum rate (bit/s/Hz)";
  return experiment;
}

CurvePoint point_of(double x, std::span<const float> values) {
  const Estimate mean(values);
  return point_around(x, mean.value(), mean.margin95(), mean.survivors());
}

}  // namespace

Case timed_case(Scheme scheme, int antennas, const char* projection) {
  Settings settings{fmt::format("antennas={}", antennas),
                    fmt::format("users={}", std::min(antennas, 4)),
                    fmt::format("projection={}", projection)};
  // A scheme that converges at once would be timed on its draws. `global` has fixed rounds.
  if (scheme != Scheme::kGlobal)
    settings.insert(settings.end(), {"tolerance=0", "max_iterations=20"});
  return {scheme, settings, Case::kTiming};
}

std::vector<Experiment> paper_experiments() {
  std::vector<Variant> converging = every_scheme();
  converging.push_back({Scheme::kFpBsum, "full projection", {"projection=full"}, kSpareStyle});
  std::vector<Experiment> experiments{iteration_time(), convergence("convergence", converging)};

  const auto for_both_loads = [&](const char* group, const char* key,
                                  const std::vector<double>& xs) {
    for (const int users : {1, 4}) {
      experiments.push_back(rate_against(group, fmt::format("{}-k{}", group, users), key, xs,
                                         {fmt::format("users={}", users)}, every_scheme()));
      experiments.back().figure.title = fmt::format("K = {}", users);
    }
  };
  for_both_loads("antennas", "antennas", {1, 2, 3, 4, 6, 8});
  for_both_loads("region", "region", {1, 2, 3, 4, 5});
  for_both_loads("power", "downlink_power_dbm", {20, 30, 40, 50});
  for_both_loads("paths", "paths", {2, 4, 8, 12, 16});
  for_both_loads("si", "si_db", {-120, -110, -100, -90, -80, -70});

  const std::vector<Variant> misled{{Scheme::kGlobal},
                                    {Scheme::kFpBsum},
                                    {Scheme::kFpGd},
                                    {Scheme::kFpSca},
                                    {Scheme::kFpas},
                                    {Scheme::kGlobal, "refit", {"refit=true"}, 5},
                                    {Scheme::kFpBsum, "refit", {"refit=true"}, kSpareStyle}};
  for (const std::string unit : {"deg", "rad"}) {
    experiments.push_back(rate_against("angle-error", "angle-error-" + unit, "angle_error_" + unit,
                                       {0, 0.02, 0.05, 0.1, 0.15, 0.2}, {}, misled));
  }
  experiments.push_back(gain_error());
  experiments.push_back(tradeoff());
  return experiments;
}

Figure conduct(const Experiment& experiment, CaseRunner& runner) {
  Figure figure = experiment.figure;
  for (const PlannedCurve& planned : experiment.curves) {
    Curve& curve =
        figure.curves.emplace_back(Curve{planned.label, numbered_style(planned.style), {}});
    const std::int64_t realizations = runner.realizations(planned.cases.front().scheme);
    if (realizations < runner.realizations(Scheme::kFpBsum))
      curve.label += fmt::format(" ({} draws)", realizations);
    for (std::size_t i = 0; i < planned.cases.size(); ++i) {
      const Sample& sample = runner.measure(planned.cases[i]);
      switch (experiment.reading) {
        case Experiment::kRate:
          curve.points.push_back(point_of(experiment.xs[i], sample.rates));
          break;
        case Experiment::kTime:
          curve.points.push_back(point_of(experiment.xs[i], sample.microseconds));
          // The axis is logarithmic.
          curve.points.back().low = std::max(curve.points.back().low, 0.1 * curve.points.back().y);
          break;
        case Experiment::kTradeoff:
          curve.points.push_back(
              point_of(Estimate(sample.downlink_sums).value(), sample.uplink_sums));
          break;
        case Experiment::kTrace:
          for (const auto& rates : sample.traces)
            curve.points.push_back(point_of(static_cast<double>(curve.points.size()), rates));
          break;
      }
    }
  }
  return figure;
}

}  // namespace movant
