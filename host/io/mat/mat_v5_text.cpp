#include "host/io/mat/mat_v5_text.hpp"

#include <matio.h>

#include <array>
#include <bit>

#include "host/io/mat/mat_text.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

struct Element {
  std::uint32_t type;
  std::string_view data;
};

class TextParser {
 public:
  explicit TextParser(bool swapped)
      : big_endian_((std::endian::native == std::endian::big) != swapped) {}

  // Takes the first element off `rest`. One of up to four bytes may share its tag's second word.
  Element take(std::string_view& rest) const {
    require(rest.size() >= 8);
    const std::u32string tag = numbers(rest.substr(0, 8), 4);
    const bool packed = tag[0] > 0xFFFFU;
    const std::size_t start = packed ? 4 : 8;
    const std::size_t length = packed ? tag[0] >> 16U : tag[1];
    require(start + length <= rest.size());
    const Element element{tag[0] & 0xFFFFU, rest.substr(start, length)};
    rest.remove_prefix(std::min(rest.size(), (start + length + 7) / 8 * 8));
    return element;
  }

  [[nodiscard]] std::vector<std::string> rows_in(Element matrix) const {
    if (matrix.data.empty()) return {};
    Array array = array_in(matrix);
    if (array.elements == 0) return {};
    if (array.kind != MAT_C_CHAR) refuse_as_text("");
    const auto [type, data] = take(array.contents);
    if (type == MAT_T_UTF16 || type == MAT_T_UINT16 || type == MAT_T_UTF32)
      return char_rows(numbers(data, type == MAT_T_UTF32 ? 4 : 2), array.rows, false);
    require(type == MAT_T_UTF8 || type == MAT_T_UINT8 || type == MAT_T_INT8);
    // Octave's dimensions count the bytes of UTF-8, and SciPy's the characters.
    return array.elements == static_cast<double>(data.size())
               ? char_rows(numbers(data, 1), array.rows, true)
               : char_rows(utf32_of(data), array.rows, false);
  }

  [[nodiscard]] std::vector<std::string> texts_in(Element matrix) const {
    Array array = array_in(matrix);
    if (array.kind != MAT_C_CELL) return rows_in(matrix);
    std::vector<std::string> texts;
    while (static_cast<double>(texts.size()) < array.elements)
      texts.push_back(text_of_cell(rows_in(take(array.contents))));
    return texts;
  }

 private:
  struct Array {
    std::uint32_t kind = 0;
    std::size_t rows = 0;
    double elements = 1;
    std::string_view contents;
  };

  static void require(bool sound) {
    if (!sound) refuse("the file is damaged: its text cannot be read");
  }

  [[nodiscard]] std::u32string numbers(std::string_view data, std::size_t width) const {
    std::u32string values(data.size() / width, 0);
    for (std::size_t i = 0; i < values.size() * width; ++i) {
      const char32_t byte = static_cast<unsigned char>(data[i]);
      values[i / width] |= byte << (8 * (big_endian_ ? width - 1 - i % width : i % width));
    }
    return values;
  }

  // Its elements are the flags, the dimensions, the name and the contents. An object has the
  // flags, its name, its type system and its class.
  [[nodiscard]] Array array_in(Element matrix) const {
    require(matrix.type == MAT_T_MATRIX);
    const std::u32string flags = numbers(take(matrix.data).data, 4);
    const std::u32string dimensions = numbers(take(matrix.data).data, 4);
    take(matrix.data);
    require(!flags.empty());
    Array array{.kind = flags[0] & 0xFFU, .contents = matrix.data};
    if (array.kind == MAT_C_OPAQUE) refuse_as_text(take(matrix.data).data);
    require(dimensions.size() >= 2);
    array.rows = dimensions[0];
    for (const char32_t extent : dimensions) array.elements *= extent;
    return array;
  }

  bool big_endian_;
};

template <class Values>
std::string bytes_of(const Values& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0])};
}

std::string two_words(std::size_t first, std::size_t second) {
  return bytes_of(
      std::array{static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(second)});
}

std::string tagged(matio_types type, const std::string& data) {
  return two_words(type, data.size()) + data + std::string((8 - data.size() % 8) % 8, '\0');
}

std::string tagged_array(matio_classes kind, std::size_t rows, std::size_t columns,
                         const std::string& name, const std::string& contents) {
  return tagged(MAT_T_MATRIX, tagged(MAT_T_UINT32, two_words(kind, 0)) +
                                  tagged(MAT_T_INT32, two_words(rows, columns)) +
                                  tagged(MAT_T_INT8, name) + contents);
}

}  // namespace

std::vector<std::string> v5_texts(std::string_view variable, bool swapped) {
  const TextParser parser(swapped);
  return parser.texts_in(parser.take(variable));
}

std::string v5_utf32_variable(const std::string& name, const std::string& text) {
  const std::u32string characters = utf32_of(text);
  return tagged_array(MAT_C_CHAR, 1, characters.size(), name,
                      tagged(MAT_T_UTF32, bytes_of(characters)));
}

std::string v5_utf32_variable(const std::string& name, const std::vector<std::string>& lines) {
  std::string cells;
  for (const std::string& line : lines) cells += v5_utf32_variable("", line);
  return tagged_array(MAT_C_CELL, lines.size(), 1, name, cells);
}

}  // namespace movant
