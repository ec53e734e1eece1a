#include "host/study/toml_text.hpp"

#include <algorithm>
#include <sstream>

#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

// The length of the string literal that starts `text`, or of as much of it as there is.
std::size_t literal_length(std::string_view text) {
  const char quote = text.front();
  const std::string closer(text.starts_with(std::string(3, quote)) ? 3 : 1, quote);
  for (std::size_t i = closer.size(); i < text.size(); ++i) {
    if (closer.size() == 1 && (text[i] == quote || text[i] == '\n')) return i + 1;
    // A multi-line string may end in two quotes of its own.
    if (text.substr(i).starts_with(closer))
      return std::min({text.find_first_not_of(quote, i), i + 5, text.size()});
    if (quote == '"' && text[i] == '\\') ++i;
  }
  return text.size();
}

// Cuts the comments, where an editor's own code page does no harm, and keeps the lines in place.
// Refuses deep nesting: toml++ recurses once for each level of brackets or of a dotted key.
std::string screened(std::string_view text, const std::filesystem::path& name) {
  constexpr int kMostDots = 1000;
  std::string code;
  int depth = 0;
  int dots = 0;
  const auto line = [&] { return 1 + std::count(code.begin(), code.end(), '\n'); };
  while (!text.empty()) {
    const char c = text.front();
    std::size_t length = c == '"' || c == '\'' ? literal_length(text) : 1;
    if (c == '#') {
      length = std::min(text.find('\n'), text.size());
    } else {
      code += text.substr(0, length);
    }
    text.remove_prefix(length);
    if (c == '[' || c == '{') ++depth;
    if (c == ']' || c == '}') depth = std::max(0, depth - 1);
    if (c == '.') ++dots;
    if (c == '\n') dots = 0;
    if (depth > limits::kNesting)
      refuse("{}:{}: nested deeper than the limit of {}", name.string(), line(), limits::kNesting);
    if (dots > kMostDots)
      refuse("{}:{}: more than {} dots in a line; split it, or use a range", name.string(), line(),
             kMostDots);
  }
  return code;
}

}  // namespace

toml::table parse_toml(const std::string& commented, const std::filesystem::path& name) {
  const std::string text = screened(commented, name);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    std::istringstream lines(text);
    std::string line;
    for (unsigned i = 0; i < error.source().begin.line; ++i) std::getline(lines, line);
    refuse("{}:{}: {}, in {}", name.string(), error.source().begin.line, error.description(),
           in_quotes(trimmed(line)));
  }
}

std::string toml_string(std::string_view text) {
  std::string literal = "\"";
  for (const unsigned char c : text) {
    literal += c < 0x20 || c == 0x7F || c == '"' || c == '\\'
                   ? fmt::format("\\u{:04X}", c)
                   : std::string(1, static_cast<char>(c));
  }
  // TextInput would read these as plain punctuation, and a path would change.
  for (const auto& [character, escape] : {std::pair{"\u2212", "\\u2212"},
                                          {"\u2013", "\\u2013"},
                                          {"\u00A0", "\\u00A0"},
                                          {"\u202F", "\\u202F"},
                                          {"\u2009", "\\u2009"},
                                          {"\u200B", "\\u200B"}}) {
    replace_all(literal, character, escape);
  }
  return literal + '"';
}

}  // namespace movant
