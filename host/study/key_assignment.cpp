// Finding keys by name, and setting several at once.
#include <algorithm>

#include "host/study/keys.hpp"
#include "host/study/sweeps.hpp"
#include "host/util/messages.hpp"
#include "host/util/spelling.hpp"
#include "host/util/text.hpp"

namespace movant {

const Key& find_key(std::string_view name) {
  const std::string wanted = lower_case(trimmed(name));
  for (const Key& key : all_keys()) {
    if (key.name == wanted) return key;
  }
  std::vector<std::string> names;
  for (const Key& key : all_keys()) names.emplace_back(key.name);
  refuse("unknown key {}; the nearest known one is '{}'", in_quotes(trimmed(name)),
         nearest_word(wanted, names));
}

void set_key(Study& study, const Key& key, std::string_view text) {
  with_place([&] { return key.name; }, [&] { key.set(study, text); });
  if (!key.rival.empty()) find_key(key.rival).storage.copy({}, study.scenario);
}

void assign_keys(Study& study, std::vector<Assignment> assignments) {
  std::stable_partition(assignments.begin(), assignments.end(),
                        [](const Assignment& a) { return !a.key->parts.empty(); });
  for (const Assignment& assignment : assignments) {
    const auto apply = [&] {
      for (const Assignment& other : assignments) {
        if (other.key->name == assignment.key->rival)
          refuse("{} and {} say the same thing: give only one", assignment.key->name,
                 other.key->name);
      }
      set_key(study, *assignment.key, assignment.text);
    };
    if (assignment.place.empty()) {
      apply();
    } else {
      with_place([&] { return assignment.place; }, apply);
    }
  }
}

void copy_keys(unsigned effects, const Scenario& from, Scenario& to) {
  for (const Key& key : all_keys()) {
    if (key.affects(effects) && key.storage.copy != nullptr) key.storage.copy(from, to);
  }
}

bool is_swept(const Study& study, std::string_view key) {
  return std::ranges::count(study.sweeps, key, &Sweep::key) > 0;
}

bool is_changed(const Study& study, const Key& key) {
  return is_swept(study, key.name) || key.get(study) != key.get(Study{});
}

bool reports_users(const Study& study) { return study.user_rates || !study.outage_rates.empty(); }

bool draws_by_snr(const Study& study) {
  return study.channels.empty() && (study.scenario.snr_db || is_swept(study, "snr_db"));
}

bool shapes_channels(const Key& key, const Study& study) {
  return key.affects(Key::kRandomChannel) || (key.affects(Key::kLevel) && draws_by_snr(study));
}

void mention_idle_statistics(const Study& study, const Notice& notice) {
  for (const Key& key : all_keys()) {
    if (key.affects(Key::kStatistics) && !key.get(study).empty())
      tell(notice, fmt::format("{} has no effect here: only a run uses it", key.name));
  }
}

std::vector<Assignment> loosest_limits() {
  std::vector<Assignment> assignments;
  for (const Key& key : all_keys()) {
    if (key.affects(Key::kRoom)) assignments.push_back({&key, fmt::to_string(key.range.high), ""});
    if (key.affects(Key::kClearance))
      assignments.push_back({&key, fmt::to_string(key.range.low), ""});
  }
  return assignments;
}

void set_keys(Study& study, const std::vector<std::string>& settings) {
  std::vector<Assignment> assignments;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) refuse("{} is not of the form KEY=VALUE", in_quotes(setting));
    const Key& key = find_key(setting.substr(0, equals));
    std::string text = setting.substr(equals + 1);
    if (key.name != "channels") plain_punctuation(text);
    assignments.push_back({&key, text, ""});
  }
  assign_keys(study, assignments);
  for (const Assignment& assignment : assignments) warn_if_swept(study, *assignment.key);
}

}  // namespace movant
