// A scheme as a study lists it, such as `global:effort=16:label=Proposed`.
#pragma once

#include <optional>

#include "host/schemes/scheme_row.hpp"
#include "host/study/keys.hpp"

namespace movant {

struct ChosenScheme {
  const SchemeRow* row;
  std::string text;                  // as typed, without spaces around its parts
  std::string name;                  // in tables, files and legends: its label, or else the text
  std::vector<Assignment> settings;  // of scenario keys, the row's own included
  std::optional<Precision> precision;

  [[nodiscard]] bool is_plain() const { return text == row->name; }
  // A key that no row lists holds for every scheme.
  [[nodiscard]] bool honours(const Key& key) const {
    return has_word(row->keys, key.name) || !has_word(kKeysOfSomeSchemes, key.name);
  }
  // Its own keys outrank the scenario's, and a sweep's. A moving scheme has only its own `beams`.
  [[nodiscard]] Scenario scenario_at(const Scenario& point) const;
  // What solves its final beams. It is never kAuto.
  [[nodiscard]] Beams beams_at(const Scenario& point) const;
  [[nodiscard]] Precision precision_in(const Study& study) const;
};

// Throws InputError for a key that the scheme cannot honour, or that would change the channels.
ChosenScheme parse_scheme(std::string_view text);

// The schemes in a list. A comma before a number belongs to a key's own list.
std::vector<std::string> split_schemes(std::string_view list);

// The key `schemes`.
void set_schemes(Study& study, std::string_view list);
std::vector<ChosenScheme> chosen_schemes(const Study& study);

}  // namespace movant
