// Small pieces of text handling that every reader shares.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "movant/common.hpp"

namespace movant {

template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw InputError(fmt::format(format, std::forward<Arguments>(arguments)...));
}

// Runs `action`, and puts `place()` before the message of any InputError.
template <class Place, class Action>
decltype(auto) with_place(const Place& place, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    refuse("{}: {}", place(), error.what());
  }
}

inline void tell(const Notice& notice, const std::string& message) {
  if (notice) notice(message);
}

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
// The trimmed pieces between separators; none for blank text.
std::vector<std::string> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& pieces, std::string_view separator);
void replace_all(std::string& text, std::string_view from, std::string_view to);

// Replaces typographic minus signs and spaces with their ASCII forms.
void plain_punctuation(std::string& text);

// Users' text for a message: shortened, and without control characters or broken UTF-8.
std::string printable(std::string_view text);
std::string in_quotes(std::string_view text);

// The shortest text that reads back as the same number; "nan" for any NaN.
std::string number_text(double value);

// The whole text as a number, which may be NaN or infinite.
std::optional<double> parse_number(std::string_view text);

std::size_t edit_distance(std::string_view a, std::string_view b);
// The candidate with the least edit distance from `word`.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

// A CSV cell, quoted where needed, and never one that a spreadsheet would run as a formula.
std::string csv_cell(std::string_view text);

}  // namespace movant
