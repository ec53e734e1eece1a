#include "host/io/mat/design_labels.hpp"

#include <cmath>

#include "host/study/chosen_scheme.hpp"
#include "host/study/limits.hpp"
#include "host/study/scenario_file.hpp"
#include "host/util/messages.hpp"

namespace movant {

std::string RunAxes::text() const {
  return counted(static_cast<std::int64_t>(realizations), "realization") +
         (schemes * points > 1 ? fmt::format(" x {}", schemes) : "") +
         (points > 1 ? fmt::format(" x {}", points) : "");
}

DesignLabels::DesignLabels(DesignVariables& variables, RunAxes axes, const Study& study,
                           DesignSurvey& survey)
    : axes_(axes) {
  read_numbers(variables, survey);
  read_points(variables);
  schemes_ = axes.schemes > 1 ? variables.texts("schemes") : variables.texts_if("schemes", 1);
  // One scheme's designs need no axis of schemes before that of the points.
  const std::size_t points = points_.empty() ? expand_sweeps(study).size() : points_.size();
  if (axes.points == 1 && axes.schemes == points && schemes_.size() != axes.schemes)
    std::swap(axes_.schemes, axes_.points);
  if (!schemes_.empty() && schemes_.size() != axes_.schemes)
    refuse("schemes has {}, but the designs' axis of schemes has {}",
           counted(std::ssize(schemes_), "name"), axes_.schemes);
  for (std::size_t s = schemes_.size(); s < axes_.schemes; ++s)
    schemes_.push_back(axes_.schemes > 1 ? std::to_string(s + 1) : "");
  if (points_.empty()) take_points_of(study, survey);
  if (points_.size() != axes_.points)
    refuse("its sweep has {}, but the designs' last axis has {}",
           counted(std::ssize(points_), "point"), axes_.points);
  read_definitions(variables);
  channels_ids_ = variables.texts("channels_id");
  if (channels_ids_.size() > 1 && channels_ids_.size() != axes_.points)
    refuse(
        "channels_id has {} texts, but the designs have {}; give one for each, and label a sweep "
        "by sweep_KEY",
        channels_ids_.size(), counted(static_cast<std::int64_t>(axes_.points), "sweep point"));
}

// A workspace's loop counter may have such a name, and is one number.
void DesignLabels::read_numbers(DesignVariables& variables, DesignSurvey& survey) {
  const std::size_t stated = variables.numbers("realization").real.size();
  if (stated > 1 && stated != axes_.realizations)
    refuse("realization: it must have {} entries", axes_.realizations);
  numbers_ = variables.numbers_if("realization", axes_.realizations);
  for (const std::string& name : variables.untaken()) {
    if (!numbers_.empty() || axes_.realizations < 2) break;
    if (!numbers_designs(name) && name != "realizations") continue;
    const std::vector<double> numbers = variables.numbers_if(name, axes_.realizations);
    const std::optional<int> first = first_of_count(numbers);
    survey.counts_places = !first && (survey.counts_places || !numbers.empty());
    if (!first) {
      variables.leave(name);
      continue;
    }
    for (const double number : numbers) numbers_.push_back(number - *first);
    survey.number_by(name, *first);
  }
}

void DesignLabels::read_points(DesignVariables& variables) {
  constexpr std::string_view kPrefix = "sweep_";
  for (const std::string& name : variables.untaken()) {
    const std::string_view key =
        std::string_view(name).substr(std::min(kPrefix.size(), name.size()));
    if (!name.starts_with(kPrefix) || std::ranges::count(all_keys(), key, &Key::name) == 0)
      continue;
    const std::vector<std::string> values = variables.texts(name);
    if (!points_.empty() && values.size() != points_.size())
      refuse("{}: every sweep_KEY must have one value for each point of the last axis", name);
    points_.resize(values.size());
    for (std::size_t p = 0; p < values.size(); ++p)
      points_[p].push_back(
          with_place([&] { return name; }, [&] { return sweep_label(key, values[p]); }));
  }
}

void DesignLabels::take_points_of(const Study& study, DesignSurvey& survey) {
  points_.emplace_back();
  if (axes_.points == 1) return;
  const std::vector<StudyPoint> points = expand_sweeps(study);
  if (points.size() != axes_.points)
    refuse("its last axis has {} sweep points, but the scenario has {}", axes_.points,
           points.size());
  points_.clear();
  for (const StudyPoint& point : points) std::ranges::sort(points_.emplace_back(point.sweep));
  survey.remarks.push_back(fmt::format(
      "its last axis has no labels, and is taken for this sweep, from {} to {}; "
      "sweep_{} would label it",
      describe(points.front().sweep), describe(points.back().sweep), study.sweeps.front().key));
}

// A label stands for a scheme's whole text, which the run's scenario has.
void DesignLabels::read_definitions(DesignVariables& variables) {
  if (!variables.are_results()) return;
  for (const std::string& scenario : variables.texts("scenario")) {
    for (const ChosenScheme& scheme : chosen_schemes(parse_study(scenario, "scenario")))
      definitions_[scheme.name] = scheme.text;
  }
}

DesignEntry DesignLabels::entry(std::size_t page, Design design) const {
  const std::size_t place = page % axes_.realizations;
  const double number = numbers_.empty() ? static_cast<double>(place) : numbers_[place];
  if (!(number >= 0 && number < limits::kRealizations && number == std::floor(number)))
    refuse("realization: {} is not a number of one", number);
  const std::string& scheme = schemes_[page / axes_.realizations % axes_.schemes];
  const std::size_t point = page / axes_.realizations / axes_.schemes;
  if (!channels_ids_.empty()) design.channels_id = channels_ids_[point % channels_ids_.size()];
  return {std::move(design),
          scheme,
          definitions_.contains(scheme) ? definitions_.at(scheme) : "",
          points_[point],
          static_cast<std::int64_t>(number),
          static_cast<std::int64_t>(page) + 1,
          !numbers_.empty()};
}

}  // namespace movant
