// A key's value from its text and back, by the type of its member.
#pragma once

#include "host/study/keys.hpp"
#include "host/util/enum_words.hpp"
#include "host/util/messages.hpp"

namespace movant {

// These throw InputError.
double number_in(std::string_view text, Key::Range range);
std::int64_t count_in(std::string_view text, Key::Range range);
std::uint64_t seed_in(std::string_view text, Key::Range range);
int word_in(std::string_view text, const std::vector<std::string>& words);

template <class Value>
constexpr bool kIsOptional = requires(Value value) {
  value.has_value();
};
template <class Value>
constexpr bool kIsChoice = std::is_enum_v<Value> || std::is_same_v<Value, bool>;
template <class Value>
constexpr bool kIsNumbers = std::is_same_v<Value, std::vector<double>>;
template <class Value>
constexpr bool kIsPath = std::is_same_v<Value, std::filesystem::path>;

template <class Choice>
const std::vector<std::string>& choices_of() {
  static const std::vector<std::string> words = words_of_enum<Choice>();
  return words;
}

template <>
inline const std::vector<std::string>& choices_of<bool>() {
  static const std::vector<std::string> words{"false", "true"};
  return words;
}

template <class Value>
Value parse_value(std::string_view text, Key::Range range) {
  if constexpr (kIsOptional<Value>) {
    return parse_value<typename Value::value_type>(text, range);
  } else if constexpr (kIsNumbers<Value>) {
    Value numbers;
    for (const std::string& item : split(text, ',')) numbers.push_back(number_in(item, range));
    return numbers;
  } else if constexpr (kIsChoice<Value>) {
    return static_cast<Value>(word_in(text, choices_of<Value>()));
  } else if constexpr (kIsPath<Value>) {
    return text;
  } else if constexpr (std::is_unsigned_v<Value>) {
    return seed_in(text, range);
  } else if constexpr (std::is_integral_v<Value>) {
    return static_cast<Value>(count_in(text, range));
  } else {
    return number_in(text, range);
  }
}

template <class Value>
std::string value_text(const Value& value) {
  if constexpr (kIsOptional<Value>) {
    return value ? value_text(*value) : "";
  } else if constexpr (kIsNumbers<Value>) {
    return fmt::to_string(fmt::join(value, ","));
  } else if constexpr (kIsChoice<Value>) {
    const std::vector<std::string>& words = choices_of<Value>();
    const auto choice = static_cast<std::size_t>(value);
    return choice < words.size() ? words[choice] : std::to_string(choice);
  } else if constexpr (kIsPath<Value>) {
    return value.string();
  } else {
    return fmt::to_string(value);
  }
}

template <class Value>
constexpr ValueKind kKindOf = std::is_same_v<Value, bool>          ? ValueKind::kFlag
                              : kIsChoice<Value> || kIsPath<Value> ? ValueKind::kWord
                              : kIsNumbers<Value>                  ? ValueKind::kNumbers
                                                                   : ValueKind::kNumber;

template <class Value, Value Study::*Member>
constexpr Key::Storage storage_in_study() {
  return {kKindOf<Value>,
          [](const Key& key, Study& study, std::string_view text) {
            study.*Member = parse_value<Value>(text, key.range);
          },
          [](const Key& /*key*/, const Study& study) { return value_text(study.*Member); }};
}

template <class Value, Value Scenario::*Member>
constexpr Key::Storage storage_in_scenario() {
  return {kKindOf<Value>,
          [](const Key& key, Study& study, std::string_view text) {
            study.scenario.*Member = parse_value<Value>(text, key.range);
          },
          [](const Key& key, const Study& study) {
            // Of two rivals, only the one that is in use is written.
            const bool idle = !key.rival.empty() && study.scenario.*Member == Value{};
            return idle ? "" : value_text(study.scenario.*Member);
          },
          [](const Scenario& from, Scenario& to) { to.*Member = from.*Member; },
          std::is_same_v<Value, int>,
          kIsOptional<Value> || kIsNumbers<Value>};
}

}  // namespace movant
