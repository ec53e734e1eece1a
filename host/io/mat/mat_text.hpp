// MATLAB's characters, to and from UTF-8.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace movant {

// The most that is read for one variable of text.
inline constexpr std::size_t kMatTextLimit = std::size_t{64} << 20U;

// Text that is not UTF-8, as a file's name may be, is taken as Latin-1.
std::u16string utf16_of(std::string_view text);
std::u32string utf32_of(std::string_view text);

// The rows of a column-major char array, whose elements are UTF-16 units or whole characters, or
// with `are_bytes` the bytes of UTF-8. The blanks that pad the rows of a matrix are dropped.
std::vector<std::string> char_rows(std::u32string_view elements, std::size_t rows, bool are_bytes);

// The one row, if any, that a cell may hold.
std::string text_of_cell(const std::vector<std::string>& rows);

// Says what to save in place of a variable of that MATLAB class.
[[noreturn]] void refuse_as_text(std::string_view matlab_class);

}  // namespace movant
