#include "host/scenario/scenario_file.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "host/scenario/keys.hpp"
#include "host/scenario/limits.hpp"
#include "host/scenario/sweeps.hpp"
#include "host/text/text_input.hpp"
#include "host/text/words.hpp"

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
                      return text_of(
                          value, key.kind == ValueKind::kNumbers || key.kind == ValueKind::kWords);
                    });
}

Sweep sweep_of(const Entry& entry) {
  const Key& key = find_key(entry.name);
  const auto* list = entry.value->as_array();
  if (list == nullptr) return parse_sweep(key.name, text_for(key, *entry.value));
  Sweep sweep{key.name, {}};
  for (const toml::node& item : *list) sweep.values.push_back(text_for(key, item));
  return canonical_sweep(sweep);
}

// toml++ recurses once for each level of brackets or of a dotted key.
void refuse_deep_nesting(const std::string& text, const std::filesystem::path& name) {
  int line = 0;
  int depth = 0;
  for (const std::string& content : split(text, '\n')) {
    ++line;
    const std::string code =
        content.substr(0, content.find_first_of("\"'") == std::string::npos ? content.find('#')
                                                                            : std::string::npos);
    int deepest = 0;
    int dots = 0;
    for (const char c : code) {
      depth = std::max(0, depth + (c == '[' || c == '{' ? 1 : 0) - (c == ']' || c == '}' ? 1 : 0));
      deepest = std::max(deepest, depth);
      dots += c == '.' ? 1 : 0;
    }
    if (deepest > limits::kNesting)
      refuse("{}:{}: nested deeper than the limit of {}", name.string(), line, limits::kNesting);
    if (dots > 1000)
      refuse("{}:{}: more than 1000 dots in a line; split it, or use a range", name.string(), line);
  }
}

// TOML is UTF-8, but an editor's own code page does no harm in a comment. Lines stay in place.
std::string without_comments(const std::string& text) {
  if (text.find(R"(""")") != std::string::npos || text.find("'''") != std::string::npos)
    return text;  // a string may span lines
  std::string code;
  char closer = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (closer == 0 && text[i] == '#') i = text.find('\n', i);
    if (i == std::string::npos) break;
    const char c = text[i];
    code += c;
    if (closer == '"' && c == '\\' && i + 1 < text.size()) {
      code += text[++i];
    } else if (c == closer || c == '\n') {
      closer = 0;
    } else if (closer == 0 && (c == '"' || c == '\'')) {
      closer = c;
    }
  }
  return code;
}

toml::table parse_toml(const std::string& commented, const std::filesystem::path& name) {
  const std::string text = without_comments(commented);
  refuse_deep_nesting(text, name);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    std::istringstream lines(text);
    std::string line;
    for (unsigned i = 0; i < error.source().begin.line; ++i) std::getline(lines, line);
    refuse("{}:{}: {}, in {}", name.string(), error.source().begin.line, error.description(),
           in_quotes(trimmed(line)));
  }
}

std::string toml_string(std::string_view text) {
  std::string literal = "\"";
  for (const unsigned char c : text) {
    literal += c < 0x20 || c == 0x7F || c == '"' || c == '\\'
                   ? fmt::format("\\u{:04X}", c)
                   : std::string(1, static_cast<char>(c));
  }
  // TextInput would read these as plain punctuation, and a path would change.
  for (const auto& [character, escape] : {std::pair{"\u2212", "\\u2212"},
                                          {"\u2013", "\\u2013"},
                                          {"\u00A0", "\\u00A0"},
                                          {"\u202F", "\\u202F"},
                                          {"\u2009", "\\u2009"},
                                          {"\u200B", "\\u200B"}}) {
    replace_all(literal, character, escape);
  }
  return literal + '"';
}

std::string toml_value(ValueKind kind, const std::string& text) {
  if (kind == ValueKind::kWord) return toml_string(text);
  if (kind != ValueKind::kNumbers && kind != ValueKind::kWords) return text;
  std::vector<std::string> items = split(text, ',');
  if (kind == ValueKind::kWords)
    std::transform(items.begin(), items.end(), items.begin(), toml_string);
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

Study read_study(const std::filesystem::path& file) {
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
      text += fmt::format("{} = {}\n", key.name, toml_value(key.kind, value));
  }
  if (!study.sweeps.empty()) text += "\n[sweep]\n";
  for (const Sweep& sweep : study.sweeps) {
    const ValueKind kind = find_key(sweep.key).kind;
    const std::size_t a_line = kind == ValueKind::kNumbers ? 1 : 16;
    text += sweep.key + " = [";
    for (std::size_t i = 0; i < sweep.values.size(); ++i) {
      if (i > 0) text += i % a_line == 0 ? ",\n  " : ", ";
      text += toml_value(kind, sweep.values[i]);
    }
    text += "]\n";
  }
  return text;
}

}  // namespace movant
