#include "host/statistics/measures.hpp"

#include <array>
#include <set>

#include "host/util/messages.hpp"

namespace movant {
namespace {

// The objectives' come first, in their order.
constexpr std::array<Measure, 6> kMeasures{
    {{"rate", "Weighted sum rate", "rate", &Outcome::rate, &PointSummary::rate},
     {"geometric_mean_rate", "Geometric mean rate", "geo. mean", &Outcome::geometric_mean_rate,
      &PointSummary::geometric_mean_rate},
     {"least_rate", "Least rate", "least", &Outcome::least_rate, &PointSummary::least_rate},
     {"downlink_rate", "Weighted downlink rate", "down", &Outcome::downlink_rate,
      &PointSummary::downlink_rate},
     {"uplink_rate", "Weighted uplink rate", "up", &Outcome::uplink_rate,
      &PointSummary::uplink_rate},
     {"upper_bound", "Upper bound", "bound", &Outcome::upper_bound, &PointSummary::upper_bound}}};

}  // namespace

std::span<const Measure> all_measures() { return kMeasures; }

const Measure& find_measure(std::string_view key) {
  std::vector<std::string> keys;
  for (const Measure& measure : kMeasures) {
    const std::string& name = keys.emplace_back(measure.key);
    if (key == name || key == measure.brief || std::string(key) + "_rate" == name) return measure;
  }
  refuse("{} is not one of {}", in_quotes(key), fmt::join(keys, ", "));
}

const Measure& measure_of(Objective objective) {
  return kMeasures.at(static_cast<std::size_t>(objective));
}

const Measure& leading_measure(const Study& study) {
  std::set<Objective> objectives;
  for (const ChosenScheme& scheme : chosen_schemes(study))
    objectives.insert(scheme.scenario_at(study.scenario).objective);
  return measure_of(objectives.size() == 1 ? *objectives.begin() : study.scenario.objective);
}

}  // namespace movant
