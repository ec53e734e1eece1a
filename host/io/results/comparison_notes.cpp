#include "host/io/results/comparison_notes.hpp"

#include <map>

#include "host/io/results/result_rows.hpp"
#include "host/statistics/measures.hpp"
#include "host/statistics/tally.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

using Names = std::vector<std::string>;

// As "a, b and c".
std::string listed(Names names) {
  const std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : joined(names, ", ") + " and " + last;
}

std::string clause(const Names& names, const std::string& beams) {
  std::string words = beams;
  replace_all(words, kOwnBeams, "its own");
  replace_all(words, "+", " or ");
  return fmt::format("{} {} {}", listed(names), names.size() > 1 ? "have" : "has", words);
}

// The points are those of one sweep point. Empty if they are level.
std::string note_on(const PointSummary& mine, std::span<const PointSummary> points) {
  const std::string level = mine.beams.starts_with(kOwnBeams) ? "best" : mine.beams;
  std::map<std::string, Names> others;
  Names to_change;
  if (mine.beams != level) to_change.push_back(label_of(mine));
  for (const PointSummary& point : points) {
    if (point.scheme == Scheme::kGiven || point.beams == mine.beams) continue;
    others[point.beams].push_back(label_of(point));
    if (point.beams != level) to_change.push_back(label_of(point));
  }
  if (others.empty()) return "";
  Names clauses{clause({label_of(mine)}, mine.beams)};
  for (const auto& [beams, names] : others) clauses.push_back(clause(names, beams));
  return fmt::format("The beams differ: {}. To compare positions alone, put :beams={} on {}.",
                     joined(clauses, "; "), level, listed(to_change));
}

// The table shows a given scheme's label alone.
std::string note_on_keys(const ChosenScheme& scheme) {
  Names keys;
  for (const Assignment& setting : scheme.settings) {
    if (setting.key->name != "beams")
      keys.push_back(fmt::format("{}={}", setting.key->name, setting.text));
  }
  return keys.empty() ? "" : fmt::format("{} is scored under {}.", scheme.name, listed(keys));
}

// A fair objective is over the users who have a channel, and a silent uplink's have none.
std::string note_on_users(const Study& study, const std::vector<ChosenScheme>& schemes) {
  Names downlink_only;
  for (const ChosenScheme& scheme : schemes) {
    if (scheme.scenario_at(study.scenario).duplex == Duplex::kDownlink)
      downlink_only.push_back(scheme.name);
  }
  if (&leading_measure(study) == &measure_of(Objective::kSumRate) ||
      study.scenario.uplink_users == 0 || downlink_only.empty() ||
      downlink_only.size() == schemes.size())
    return "";
  return fmt::format("For {}, the fair rates leave out the uplink users, who get nothing.",
                     listed(downlink_only));
}

}  // namespace

std::vector<std::string> comparison_notes(const Summary& summary) {
  const std::size_t schemes = summary.study.schemes.size();
  std::vector<std::string> notes;
  for (std::size_t s = 0; s < schemes; ++s) {
    std::string note;
    for (std::size_t first = 0; first + schemes <= summary.points.size() && note.empty();
         first += schemes) {
      const PointSummary& mine = summary.points[first + s];
      if (mine.scheme == Scheme::kGiven && !mine.beams.empty())
        note = note_on(mine, std::span(summary.points).subspan(first, schemes));
    }
    notes.push_back(note);
  }
  const std::vector<ChosenScheme> chosen = chosen_schemes(summary.study);
  for (const ChosenScheme& scheme : chosen) {
    if (scheme.row->is_given()) notes.push_back(note_on_keys(scheme));
  }
  notes.push_back(note_on_users(summary.study, chosen));
  std::erase(notes, "");
  return notes;
}

}  // namespace movant
