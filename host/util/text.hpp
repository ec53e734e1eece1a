// Trimming, splitting and joining text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace movant {

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
// The trimmed pieces between separators; none for blank text.
std::vector<std::string> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& pieces, std::string_view separator);
void replace_all(std::string& text, std::string_view from, std::string_view to);

// Replaces typographic minus signs and spaces with their ASCII forms.
void plain_punctuation(std::string& text);

}  // namespace movant
