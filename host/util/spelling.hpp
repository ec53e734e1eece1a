// Suggestions for a mistyped name.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace movant {

std::size_t edit_distance(std::string_view a, std::string_view b);
// The candidate with the least edit distance from `word`.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace movant
