#include "host/study/scenario_file.hpp"

#include <algorithm>
#include <set>

#include "host/study/chosen_scheme.hpp"
#include "host/study/keys.hpp"
#include "host/study/limits.hpp"
#include "host/study/sweeps.hpp"
#include "host/study/toml_text.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"
#include "host/util/text_input.hpp"

namespace movant {
namespace {

constexpr int kScenarioVersion = 1;

struct Entry {
  std::string name;
  const toml::node* value;
  std::string place;
};

// In the order of the file, which sets the order of the sweeps.
std::vector<Entry> entries_of(const toml::table& table, const std::filesystem::path& file) {
  std::vector<Entry> entries;
  std::set<std::string> seen;
  for (const auto& [key, value] : table) {
    entries.push_back({lower_case(key.str()), &value,
                       fmt::format("{}:{}", file.string(), key.source().begin.line)});
    if (!seen.insert(entries.back().name).second)
      refuse("{}: {} is given twice", entries.back().place, in_quotes(key.str()));
  }
  std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
    return a.value->source().begin < b.value->source().begin;
  });
  return entries;
}

// The value as it would be written for --set.
std::string text_of(const toml::node& value, bool list_allowed) {
  if (const auto* text = value.as_string()) return text->get();
  if (const auto* integer = value.as_integer()) return std::to_string(integer->get());
  if (const auto* number = value.as_floating_point()) return fmt::to_string(number->get());
  if (const auto* flag = value.as_boolean()) return flag->get() ? "true" : "false";
  const auto* list = value.as_array();
  if (list == nullptr) refuse("a table, date or time is no value for this key");
  if (!list_allowed)
    refuse("this key takes one value, not a list; put lists of values under [sweep]");
  std::vector<std::string> items;
  for (const toml::node& item : *list) items.push_back(text_of(item, false));
  return joined(items, ",");
}

std::string text_for(const Key& key, const toml::node& value) {
  return with_place([&] { return key.name; },
                    [&] {
                      return text_of(value, key.kind_of(",") == ValueKind::kNumbers ||
                                                key.storage.kind == ValueKind::kSchemes);
                    });
}

Sweep sweep_of(const Entry& entry) {
  const Key& key = find_key(entry.name);
  const auto* list = entry.value->as_array();
  if (list == nullptr) return parse_sweep(key.name, text_for(key, *entry.value));
  Sweep sweep{std::string(key.name), {}};
  for (const toml::node& item : *list) sweep.values.push_back(text_for(key, item));
  return canonical_sweep(sweep);
}

std::string toml_value(const Key& key, const std::string& text) {
  std::vector<std::string> items;
  switch (key.kind_of(text)) {
    case ValueKind::kNumberOrNumbers:
    case ValueKind::kNumber:
    case ValueKind::kFlag: return text;
    case ValueKind::kWord: return toml_string(text);
    case ValueKind::kNumbers: items = split(text, ','); break;
    case ValueKind::kSchemes:
      for (const std::string& scheme : split_schemes(text)) items.push_back(toml_string(scheme));
      break;
  }
  return '[' + joined(items, ", ") + ']';
}

}  // namespace

Study parse_study(const std::string& text, const std::filesystem::path& name) {
  const toml::table table = parse_toml(text, name);
  Study study;
  std::vector<Assignment> assignments;
  for (const Entry& entry : entries_of(table, name)) {
    if (entry.name == "sweep" && entry.value->is_table()) {
      for (const Entry& sweep : entries_of(*entry.value->as_table(), name)) {
        study.sweeps.push_back(
            with_place([&] { return sweep.place; }, [&] { return sweep_of(sweep); }));
      }
      continue;
    }
    with_place(
        [&] { return entry.place; },
        [&] {
          if (entry.name == "sweep") refuse("sweep must be a table, written [sweep]");
          if (entry.name != "format_version") {
            const Key& key = find_key(entry.name);
            assignments.push_back({&key, text_for(key, *entry.value), entry.place});
          } else if (parse_number(text_of(*entry.value, false)) != kScenarioVersion) {
            refuse(
                "format_version: this movant reads version {}; a newer file needs a newer movant",
                kScenarioVersion);
          }
        });
  }
  assign_keys(study, assignments);
  if (!study.channels.empty()) study.channels = name.parent_path() / study.channels;
  return study;
}

Study read_scenario_file(const std::filesystem::path& file) {
  TextInput input(file);
  return parse_study(with_place([&] { return input.place(); },
                                [&] { return input.read_rest(limits::kScenarioBytes); }),
                     file);
}

std::string to_toml(const Study& study) {
  std::string text = fmt::format("format_version = {}\n", kScenarioVersion);
  for (const Key& key : all_keys()) {
    const std::string value = key.get(study);
    if (key.parts.empty() && !value.empty())
      text += fmt::format("{} = {}\n", key.name, toml_value(key, value));
  }
  if (!study.sweeps.empty()) text += "\n[sweep]\n";
  for (const Sweep& sweep : study.sweeps) {
    const Key& key = find_key(sweep.key);
    const std::size_t a_line = key.storage.kind == ValueKind::kNumbers ? 1 : 16;
    text += sweep.key + " = [";
    for (std::size_t i = 0; i < sweep.values.size(); ++i) {
      if (i > 0) text += i % a_line == 0 ? ",\n  " : ", ";
      text += toml_value(key, sweep.values[i]);
    }
    text += "]\n";
  }
  return text;
}

}  // namespace movant
