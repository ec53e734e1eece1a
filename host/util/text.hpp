// Trimming, splitting and joining text.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace movant {

inline std::string_view trimmed(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

// Whether `holds` is true of any word in a list with spaces between them.
template <class Predicate>
constexpr bool any_word(std::string_view list, const Predicate& holds) {
  for (std::size_t start = 0, end = 0; start < list.size(); start = end + 1) {
    end = std::min(list.find(' ', start), list.size());
    if (end > start && holds(list.substr(start, end - start))) return true;
  }
  return false;
}

constexpr bool has_word(std::string_view list, std::string_view wanted) {
  return any_word(list, [&](std::string_view word) { return word == wanted; });
}

std::string lower_case(std::string_view text);
// "MaxMin" gives "max-min".
std::string hyphenated(std::string_view name);
// The trimmed pieces between separators; none for blank text.
std::vector<std::string> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& pieces, std::string_view separator);
// As "a, b and c". There must be at least one.
std::string as_list(std::vector<std::string> pieces);
// Lines of at most `width` bytes where the words allow, each with its ending.
std::string wrapped(std::string_view text, std::size_t width);
void replace_all(std::string& text, std::string_view from, std::string_view to);

struct Character {
  char32_t code;
  std::string_view bytes;
};
// Of UTF-8 text, to which they refer.
std::vector<Character> characters_of(std::string_view text);

// Replaces typographic minus signs and spaces with their ASCII forms.
void plain_punctuation(std::string& text);

}  // namespace movant
