// Trimming, splitting and joining text.
#pragma once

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

std::string lower_case(std::string_view text);
// The trimmed pieces between separators; none for blank text.
std::vector<std::string> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& pieces, std::string_view separator);
void replace_all(std::string& text, std::string_view from, std::string_view to);

// Replaces typographic minus signs and spaces with their ASCII forms.
void plain_punctuation(std::string& text);

}  // namespace movant
