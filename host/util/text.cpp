#include "host/util/text.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdlib>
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

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  if (trimmed(text).empty()) return pieces;
  while (true) {
    const std::size_t end = text.find(separator);
    pieces.emplace_back(trimmed(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::string joined(const std::vector<std::string>& pieces, std::string_view separator) {
  std::string text;
  for (const std::string& piece : pieces)
    text.append(&piece == pieces.data() ? "" : separator).append(piece);
  return text;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::size_t at = text.find(from);
  if (at == std::string::npos) return;
  std::string result;
  std::size_t done = 0;
  for (; at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  text = result.append(text, done);
}

void plain_punctuation(std::string& text) {
  if (std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 0x80; })) return;
  for (const char* minus : {"\u2212", "\u2013"}) replace_all(text, minus, "-");
  for (const char* space : {"\u00A0", "\u202F", "\u2009"}) replace_all(text, space, " ");
  for (const char* invisible : {"\uFEFF", "\u200B"}) replace_all(text, invisible, "");
}

std::string printable(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  std::string shown;
  while (!text.empty() && shown.size() < kLongest) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::size_t length = std::max(1, std::countl_one(lead));  // of a UTF-8 character
    const auto continues = [](unsigned char c) { return std::countl_one(c) == 1; };
    const bool whole = lead < 0x80 ? lead >= 0x20 && lead != 0x7F
                                   : lead >= 0xC2 && lead <= 0xF4 && length <= text.size() &&
                                         std::ranges::all_of(text.substr(1, length - 1), continues);
    shown += whole ? text.substr(0, length) : "?";
    text.remove_prefix(whole ? length : 1);
  }
  return shown + (text.empty() ? "" : "...");
}

std::string in_quotes(std::string_view text) { return '\'' + printable(text) + '\''; }

std::string number_text(double value) { return std::isnan(value) ? "nan" : fmt::to_string(value); }

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (text.empty() || end != text.data() + text.size()) return std::nullopt;
  if (error == std::errc::result_out_of_range)
    return std::strtod(std::string(text).c_str(), nullptr);
  return value;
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

std::string csv_cell(std::string_view text) {
  std::string cell(text);
  const bool formula = cell.find_first_of("=+-@\t\r") == 0 &&
                       cell.find_first_not_of("0123456789+-.,e") != std::string::npos;
  if (formula) cell.insert(0, 1, '\'');
  if (cell.find_first_of(",\"\r\n") == std::string::npos) return cell;
  replace_all(cell, "\"", "\"\"");
  return '"' + cell + '"';
}

}  // namespace movant
