#include "host/util/spelling.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>

#include "host/util/text.hpp"

namespace movant {
namespace {

bool resembles(const std::string& word, const std::string& known) {
  if (word == known || (word == "dl" && known == "downlink") || (word == "ul" && known == "uplink"))
    return true;
  if (word.size() >= 2 && known.starts_with(word)) return true;
  std::string sorted = word;
  std::string sorted_known = known;
  std::sort(sorted.begin(), sorted.end());
  std::sort(sorted_known.begin(), sorted_known.end());
  const std::size_t slips = known.size() >= 8 || sorted == sorted_known ? 2 : 1;
  return known.size() >= 4 && edit_distance(word, known) <= slips;
}

}  // namespace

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

std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words;
  unsigned char previous = ' ';
  for (const unsigned char c : name.substr(0, 64)) {
    const bool starts =
        std::isalnum(previous) == 0 || (std::islower(previous) != 0 && std::isupper(c) != 0);
    previous = c;
    if (std::isalnum(c) == 0) continue;
    if (starts) words.emplace_back();
    words.back() += static_cast<char>(std::tolower(c));
  }
  return words;
}

bool is_near_miss(std::string_view name, std::string_view known) {
  std::vector<std::string> words = words_of(name);
  const std::vector<std::string> wanted = words_of(known);
  if (edit_distance(joined(words, ""), joined(wanted, "")) <= 1) return true;
  for (const std::string& known_word : wanted) {
    const auto found = std::find_if(words.begin(), words.end(), [&](const std::string& word) {
      return resembles(word, known_word);
    });
    if (found == words.end()) return false;
    words.erase(found);
  }
  return words.empty();
}

}  // namespace movant
