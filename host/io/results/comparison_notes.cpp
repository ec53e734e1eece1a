#include "host/io/results/comparison_notes.hpp"

#include <map>

#include "host/io/results/result_rows.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/statistics/measures.hpp"
#include "host/statistics/tally.hpp"
#include "host/study/sweeps.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

using Names = std::vector<std::string>;

std::string clause(const Names& names, const std::string& beams) {
  std::string words = beams;
  replace_all(words, kOwnBeams, "its own");
  replace_all(words, "+", " or ");
  return fmt::format("{} {} {}", as_list(names), names.size() > 1 ? "have" : "has", words);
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
                     joined(clauses, "; "), level, as_list(to_change));
}

// Beams of one name still differ if they are solved for another end. Empty if none are.
std::string note_on_aims(const ChosenScheme& mine, const ChosenScheme& other,
                         const Scenario& point) {
  std::array<Study, 2> sides;
  sides[0].scenario = mine.scenario_at(point);
  sides[1].scenario = other.scenario_at(point);
  for (const Key& key : all_keys()) {
    const bool is_goal = key.affects(Key::kGoal);
    const bool matters =
        key.affects(Key::kRemedy)
            ? has_channel_error(sides[0].scenario) || (is_goal && has_distortion(sides[0].scenario))
            : is_goal;
    if (matters && key.get(sides[0]) != key.get(sides[1]))
      return fmt::format(
          "The beams differ: {0} has {1}={2}; {3} has {1}={4}. To compare positions alone, give "
          "both the same.",
          mine.name, key.name, key.get(sides[0]), other.name, key.get(sides[1]));
  }
  return "";
}

// The table shows a given scheme's label alone.
std::string note_on_keys(const ChosenScheme& scheme) {
  Names keys;
  for (const Assignment& setting : scheme.settings) {
    if (setting.key->name != "beams")
      keys.push_back(fmt::format("{}={}", setting.key->name, setting.text));
  }
  return keys.empty() ? "" : fmt::format("{} is scored under {}.", scheme.name, as_list(keys));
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
  return fmt::format("For {}, the {} leave out the uplink users, who get nothing.",
                     as_list(downlink_only),
                     is_power(leading_measure(study)) ? "targets" : "fair rates");
}

// Calls action(scheme, its scenario) for each at every point.
template <class Action>
void for_each_setting(const std::vector<StudyPoint>& points,
                      const std::vector<ChosenScheme>& schemes, const Action& action) {
  for (const StudyPoint& point : points) {
    for (const ChosenScheme& scheme : schemes) action(scheme, scheme.scenario_at(point.scenario));
  }
}

// At a fixed array in one direction, the search with fixed users has nothing left to find.
std::string note_on_search(const std::vector<StudyPoint>& points,
                           const std::vector<ChosenScheme>& schemes) {
  constexpr double kNoRoom = 1e-3;
  bool has_fixed = false;
  bool has_control = false;
  bool searches_longer = false;
  for_each_setting(points, schemes, [&](const ChosenScheme& scheme, const Scenario& at) {
    const bool is_exact =
        is_for_least_power(at) && scheme.row->places_first() &&
        (at.downlink_users * at.uplink_users == 0 || at.duplex == Duplex::kDownlink);
    has_control |= has_user_region(at) && at.user_region <= kNoRoom;
    has_fixed |= !has_user_region(at);
    searches_longer |= has_user_region(at) && !scheme.row->is_given() && !is_exact;
  });
  return has_fixed && searches_longer && !has_control
             ? "A scheme with a user_region also searches for longer. To measure only what the "
               "users' moves gain, compare with user_region=1e-6."
             : "";
}

Names notes_on_powers(const std::vector<StudyPoint>& points,
                      const std::vector<ChosenScheme>& schemes) {
  bool has_tdd = false;
  for_each_setting(points, schemes, [&](const ChosenScheme&, const Scenario& at) {
    has_tdd |= at.duplex == Duplex::kTdd;
  });
  Names notes;
  if (has_tdd)
    notes.emplace_back(
        "Under tdd, the power adds what each direction sends while it is on. Its mean over time is "
        "3 dB less.");
  for (const ChosenScheme& scheme : schemes) {
    for (const Assignment& setting : scheme.settings) {
      if (setting.key->affects(Key::kTarget) && scheme.name != scheme.text &&
          !scheme.row->is_given())
        notes.push_back(fmt::format("{} has its own target_rate, {}.", scheme.name, setting.text));
    }
  }
  return notes;
}

}  // namespace

std::vector<std::string> comparison_notes(const Summary& summary) {
  const std::size_t schemes = summary.study.schemes.size();
  const std::vector<ChosenScheme> chosen = chosen_schemes(summary.study);
  const std::vector<StudyPoint> points =
      summary.points.empty() ? std::vector<StudyPoint>{} : expand_sweeps(summary.study);
  std::vector<std::string> notes;
  for (std::size_t s = 0; s < schemes; ++s) {
    std::string on_beams;
    std::string on_aims;
    for (std::size_t p = 0; p < std::min(points.size(), summary.points.size() / schemes); ++p) {
      const auto there = std::span(summary.points).subspan(p * schemes, schemes);
      const PointSummary& mine = there[s];
      if (mine.scheme != Scheme::kGiven || mine.beams.empty()) continue;
      if (on_beams.empty()) on_beams = note_on(mine, there);
      for (std::size_t o = 0; o < schemes && on_aims.empty() && mine.beams != kOwnBeams; ++o) {
        if (!chosen[o].row->is_given())
          on_aims = note_on_aims(chosen[s], chosen[o], points[p].scenario);
      }
    }
    notes.insert(notes.end(), {on_beams, on_aims});
  }
  for (const ChosenScheme& scheme : chosen) {
    if (scheme.row->is_given()) notes.push_back(note_on_keys(scheme));
  }
  notes.push_back(note_on_users(summary.study, chosen));
  if (moves_users(summary.study)) notes.push_back(note_on_search(points, chosen));
  if (has_targets(summary.study))
    std::ranges::copy(notes_on_powers(points, chosen), std::back_inserter(notes));
  std::erase(notes, "");
  return notes;
}

}  // namespace movant
