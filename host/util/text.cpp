#include "host/util/text.hpp"

#include <bit>
#include <cstdint>
#include <cstring>

namespace movant {
namespace {

bool is_ascii(std::string_view text) {
  std::uint64_t seen = 0;
  for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    seen |= word;
  }
  for (const unsigned char c : text) seen |= c;
  return (seen & 0x8080808080808080U) == 0;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string hyphenated(std::string_view name) {
  std::string words;
  for (const char c : name) {
    if (c >= 'A' && c <= 'Z' && !words.empty()) words += '-';
    words += c;
  }
  return lower_case(words);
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

std::string as_list(std::vector<std::string> pieces) {
  const std::string last = pieces.back();
  pieces.pop_back();
  return pieces.empty() ? last : joined(pieces, ", ") + " and " + last;
}

std::string wrapped(std::string_view text, std::size_t width) {
  std::string lines;
  std::size_t line_start = 0;
  for (const std::string& word : split(text, ' ')) {
    if (!lines.empty()) lines += lines.size() - line_start + word.size() < width ? ' ' : '\n';
    if (lines.ends_with('\n')) line_start = lines.size();
    lines += word;
  }
  return lines + '\n';
}

std::vector<Character> characters_of(std::string_view text) {
  std::vector<Character> characters;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const int ones = std::countl_one(lead);
    Character& next = characters.emplace_back(
        Character{lead & (0xFFU >> ones), text.substr(0, std::max(1, ones))});
    for (const unsigned char byte : next.bytes.substr(1))
      next.code = next.code << 6U | (byte & 0x3FU);
    text.remove_prefix(next.bytes.size());
  }
  return characters;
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
  if (is_ascii(text)) return;
  for (const char* minus : {"\u2212", "\u2013"}) replace_all(text, minus, "-");
  for (const char* space : {"\u00A0", "\u202F", "\u2009"}) replace_all(text, space, " ");
  for (const char* invisible : {"\uFEFF", "\u200B"}) replace_all(text, invisible, "");
}

}  // namespace movant
