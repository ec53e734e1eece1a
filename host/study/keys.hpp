// The scenario keys: their names, ranges and text forms, in one table.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "movant/scenario.hpp"

namespace movant {

enum class ValueKind { kNumber, kFlag, kWord, kNumbers, kSchemes };

struct Key {
  std::string name;
  ValueKind kind;
  // Checks the text and stores it. Throws InputError, without the key's name.
  std::function<void(Study&, std::string_view)> set;
  // The canonical text; empty if the key is not in use.
  std::function<std::string(const Study&)> get;

  enum Scope {
    kScenario,
    kRandomChannel,  // a scenario key that a channel file makes idle
    kRun,            // not part of the scenario, so it cannot be swept
  };
  Scope scope = kScenario;
  std::vector<std::string> parts = {};  // of a shorthand: the keys that it sets
  std::string rival = {};               // the key that says the same thing another way
  bool is_count = false;
};

const std::vector<Key>& all_keys();

// Any letter case. Throws InputError with the nearest known key.
const Key& find_key(std::string_view name);

// Stores the value in place of the rival's. Throws InputError with the key's name.
void set_key(Study& study, const Key& key, std::string_view text);

struct Assignment {
  const Key* key;
  std::string text;
  std::string place;  // for messages; may be empty
};

// Applies what one file or one command line says. A key outranks its shorthand, and rivals clash.
void assign_keys(Study& study, std::vector<Assignment> assignments);

const char* name_of(Precision precision);

}  // namespace movant
