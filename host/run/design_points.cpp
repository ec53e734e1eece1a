#include "host/run/design_points.hpp"

#include "host/run/misreadings.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// Whether setting the label's keys would change nothing.
bool describes(const SweepPoint& label, const Scenario& scenario) {
  Study before;
  before.scenario = scenario;
  Study after = before;
  for (const auto& [key, value] : label) set_key(after, find_key(key), value);
  return std::ranges::all_of(all_keys(),
                             [&](const Key& key) { return key.get(before) == key.get(after); });
}

// Given channels show their sizes, but not the other keys that drew them.
SweepPoint evident_part(SweepPoint label, const Job& job) {
  std::erase_if(label, [&](const auto& setting) {
    const Key& key = find_key(setting.first);
    return job.given && key.affects(Key::kRandomChannel) && !key.affects(Key::kSize);
  });
  return label;
}

std::vector<SweepPoint> fullest_labels(const LabelledDesigns& designs, const Job& job,
                                       const Scenario& scenario) {
  std::vector<SweepPoint> labels;
  for (const auto& [label, its_designs] : designs.by_point) {
    const std::size_t size = labels.empty() ? 1 : labels.front().size();
    if (label.size() < size || !describes(evident_part(label, job), scenario)) continue;
    if (label.size() > size) labels.clear();
    labels.push_back(label);
  }
  return labels;
}

}  // namespace

SweepPoint label_for(const LabelledDesigns& designs, const Job& job, const StudyPoint& point,
                     const ChosenScheme& scheme, std::string& doubt) {
  SweepPoint own = point.sweep;
  std::ranges::sort(own);
  const Scenario scenario = scheme.scenario_at(point.scenario);
  if (designs.by_point.contains(own) && describes(own, scenario)) return own;
  std::vector<SweepPoint> labels = fullest_labels(designs, job, scenario);
  if (labels.empty() && designs.by_point.contains(own)) return own;
  if (labels.empty()) labels = fullest_labels(designs, job, point.scenario);
  if (labels.empty()) return {};
  if (evident_part(labels.front(), job) == labels.front()) return labels.front();

  for (const SweepPoint& label : labels) {
    const std::string& id = designs.by_point.at(label).begin()->second.channels_id;
    if (!id.empty() && is_id_of_channels(id, job, scenario)) return label;
  }
  auto chosen = std::ranges::find_if(labels, [&](const SweepPoint& label) {
    return describes(label, scenario) || describes(label, point.scenario);
  });
  if (labels.size() == 1) chosen = labels.begin();
  if (chosen == labels.end()) return {};
  doubt = fmt::format(
      "the designs for {} are taken, but given channels do not show the keys that drew them. Give "
      "each point's channels_id, or set the key, which then chooses only the designs",
      describe(*chosen));
  return *chosen;
}

}  // namespace movant
