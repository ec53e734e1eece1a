#include "host/io/mat/mat_text.hpp"

#include <filesystem>

#include "host/util/messages.hpp"

namespace movant {
namespace {

// A path is the standard library's one converter between the Unicode encodings that is neither
// deprecated nor tied to the locale.
using Unicode = std::filesystem::path;

Unicode decoded(std::string_view text) {
  try {
    return Unicode(std::u8string(text.begin(), text.end())).u32string();
  } catch (const std::filesystem::filesystem_error&) {
    std::u32string latin;
    for (const unsigned char byte : text) latin += byte;
    return latin;
  }
}

std::string utf8_of(std::u32string_view elements, bool are_bytes) {
  if (are_bytes) return decoded(std::string(elements.begin(), elements.end())).string();
  const auto is_half = [&](std::size_t i, char32_t first) {
    return i < elements.size() && elements[i] >= first && elements[i] < first + 0x400;
  };
  std::u32string characters;
  for (std::size_t i = 0; i < elements.size(); ++i) {
    if (is_half(i, 0xD800) && is_half(i + 1, 0xDC00)) {
      characters += static_cast<char32_t>(0x10000 + (elements[i] - 0xD800) * 0x400 +
                                          (elements[i + 1] - 0xDC00));
      ++i;
    } else {
      const bool valid = elements[i] <= 0x10FFFF && !is_half(i, 0xD800) && !is_half(i, 0xDC00);
      characters += valid ? elements[i] : U'\uFFFD';
    }
  }
  return Unicode(characters).string();
}

}  // namespace

std::u16string utf16_of(std::string_view text) { return decoded(text).u16string(); }

std::u32string utf32_of(std::string_view text) { return decoded(text).u32string(); }

std::vector<std::string> char_rows(std::u32string_view elements, std::size_t rows, bool are_bytes) {
  std::vector<std::string> texts;
  for (std::size_t row = 0; row < std::min(rows, elements.size()); ++row) {
    std::u32string line;
    for (std::size_t i = row; i < elements.size(); i += rows) line += elements[i];
    while (!line.empty() && (line.back() == 0 || (rows > 1 && line.back() == ' '))) line.pop_back();
    texts.push_back(utf8_of(line, are_bytes));
  }
  return texts;
}

std::string text_of_cell(const std::vector<std::string>& rows) {
  if (rows.size() > 1) refuse("each cell must hold one row of text, not {}", rows.size());
  return rows.empty() ? "" : rows.front();
}

void refuse_as_text(std::string_view matlab_class) {
  if (matlab_class == "string")
    refuse("it is a MATLAB string object, which only MATLAB can read; save cellstr() of it");
  refuse("it must be text: a char array, or a cell array of them");
}

}  // namespace movant
