// Text in a MATLAB v5 file. matio trusts the nesting of the cells that it reads, and writes no
// UTF-32.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace movant {

// Of an uncompressed variable, from its tag on. `swapped` if it has the other byte order.
std::vector<std::string> v5_texts(std::string_view variable, bool swapped);

// A variable's bytes: a row of text in UTF-32, or a column of cells of such rows.
std::string v5_utf32_variable(const std::string& name, const std::string& text);
std::string v5_utf32_variable(const std::string& name, const std::vector<std::string>& lines);

}  // namespace movant
