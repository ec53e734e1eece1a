#include "host/study/chosen_scheme.hpp"

#include <algorithm>
#include <set>

#include "host/schemes/scheme_setup.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

std::string scheme_names() {
  std::vector<std::string> names;
  for (const Scheme scheme : all_schemes()) names.emplace_back(name_of(scheme));
  return joined(names, ", ");
}

const SchemeRow& row_named(std::string_view name) {
  for (const SchemeRow& row : scheme_rows()) {
    if (lower_case(name) == row.name) return row;
  }
  refuse("{} is not one of {}", in_quotes(name), scheme_names());
}

std::pair<std::string, std::string> key_and_value(std::string_view setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string_view::npos)
    refuse("{} is not of the form KEY=VALUE", in_quotes(setting));
  return {std::string(trimmed(setting.substr(0, equals))),
          std::string(trimmed(setting.substr(equals + 1)))};
}

void take_setting(const std::string& name, const std::string& value, ChosenScheme& scheme) {
  if (lower_case(name) == "label") {
    if (value.empty() || printable(value) != value || value.find(',') != std::string::npos)
      refuse("label: it must be 1 to 80 bytes of printable text, with no comma or colon");
    scheme.name = value;
    return;
  }
  const Key& key = find_key(name);
  if (key.name == "precision") {
    Study scratch;
    set_key(scratch, key, value);
    if (scratch.precision == Precision::kSingle && scheme.row->needs_double())
      refuse("precision: {} needs double", scheme.row->name);
    scheme.precision = scratch.precision;
    return;
  }
  if (key.affects(Key::kRun | Key::kRandomChannel | Key::kGivenChannel))
    refuse("{} cannot be set on one scheme, as all of them share the run and its channels",
           key.name);
  const bool opts_out = key.affects(Key::kGoal) && lower_case(value) == key.get(Study{});
  if (!scheme.honours(key) && !opts_out && key.name != "beams")
    refuse("{} does not use the key {}", scheme.row->name, key.name);
  scheme.settings.push_back({&key, value, ""});
}

}  // namespace

Scenario ChosenScheme::scenario_at(const Scenario& point) const {
  Study scratch;
  scratch.scenario = point;
  if (!row->honours("beams")) scratch.scenario.beams = Beams::kAuto;
  if (settings.empty()) return scratch.scenario;
  assign_keys(scratch, settings);
  return scratch.scenario;
}

Beams ChosenScheme::beams_at(const Scenario& point) const {
  return beams_of(*row, scenario_at(point));
}

Precision ChosenScheme::precision_in(const Study& study) const {
  return row->needs_double() ? Precision::kDouble : precision.value_or(study.precision);
}

ChosenScheme parse_scheme(std::string_view text) {
  const std::vector<std::string> parts = split(text, ':');
  const SchemeRow& row = row_named(parts.empty() ? "" : parts.front());
  ChosenScheme scheme{&row, row.name, "", {}, {}};
  with_place([&] { return printable(trimmed(text)); },
             [&] {
               std::set<std::string> seen;
               for (std::size_t i = 1; i < parts.size(); ++i) {
                 const auto [key, value] = key_and_value(parts[i]);
                 if (!seen.insert(lower_case(key)).second)
                   refuse("{} is given twice", in_quotes(key));
                 take_setting(key, value, scheme);
                 scheme.text += fmt::format(":{}={}", key, joined(split(value, ','), ","));
               }
               if (!row.preset.empty()) {
                 const auto [key, value] = key_and_value(row.preset);
                 scheme.settings.push_back({&find_key(key), value, ""});
               }
               static_cast<void>(scheme.scenario_at({}));  // checks the values
             });
  if (scheme.name.empty()) scheme.name = scheme.text;
  return scheme;
}

std::vector<std::string> split_schemes(std::string_view list) {
  std::vector<std::string> texts;
  for (const std::string& piece : split(list, ',')) {
    const bool in_list = !texts.empty() && texts.back().find(':') != std::string::npos &&
                         parse_number(piece.substr(0, piece.find(':')));
    if (in_list) {
      texts.back() += ',' + piece;
    } else {
      texts.push_back(piece);
    }
  }
  return texts;
}

void set_schemes(Study& study, std::string_view list) {
  std::vector<Scheme> schemes;
  std::vector<std::string> texts;
  std::set<std::string> names;
  bool all_plain = true;
  for (const std::string& text : split_schemes(list)) {
    const ChosenScheme scheme = parse_scheme(text);
    if (!names.insert(scheme.name).second) refuse("{} is listed twice", scheme.name);
    schemes.push_back(scheme.row->scheme);
    texts.push_back(scheme.text);
    all_plain = all_plain && scheme.is_plain();
  }
  if (schemes.empty()) refuse("name at least one of {}", scheme_names());
  study.schemes = schemes;
  study.scheme_texts = all_plain ? std::vector<std::string>{} : texts;
}

std::vector<ChosenScheme> chosen_schemes(const Study& study) {
  std::vector<ChosenScheme> chosen;
  for (const std::string& text : study.scheme_texts) chosen.push_back(parse_scheme(text));
  if (chosen.empty()) {
    for (const Scheme scheme : study.schemes) chosen.push_back(parse_scheme(name_of(scheme)));
  }
  if (!std::equal(chosen.begin(), chosen.end(), study.schemes.begin(), study.schemes.end(),
                  [](const ChosenScheme& a, Scheme b) { return a.row->scheme == b; }))
    refuse(
        "Study::scheme_texts does not match Study::schemes; clear it, or set both by set_keys()");
  return chosen;
}

}  // namespace movant
