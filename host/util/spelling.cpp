#include "host/util/spelling.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace movant {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t best =
          std::min({row[j] + 1, row[j + 1] + 1, diagonal + (letter == b[j] ? 0 : 1)});
      diagonal = std::exchange(row[j + 1], best);
    }
  }
  return row.back();
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  word = word.substr(0, 64);
  // A key typed without its unit is nearest to that key, however long the unit is.
  const auto distance = [&](const std::string& candidate) {
    return word.size() > 1 && candidate.starts_with(word)
               ? std::pair{std::size_t{0}, candidate.size()}
               : std::pair{edit_distance(word, candidate), std::size_t{0}};
  };
  return *std::min_element(
      candidates.begin(), candidates.end(),
      [&](const std::string& a, const std::string& b) { return distance(a) < distance(b); });
}

}  // namespace movant
