// Suggestions for a mistyped name.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace movant {

std::size_t edit_distance(std::string_view a, std::string_view b);
// The candidate with the least edit distance from `word`.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

// The words of a name, in lower case: "uplinkGains" and "Uplink gains" give "uplink" and "gains".
std::vector<std::string> words_of(std::string_view name);

// Whether a name was probably meant to be `known`: it has the same words in any order or letter
// case, each perhaps shortened or mistyped.
bool is_near_miss(std::string_view name, std::string_view known);

}  // namespace movant
