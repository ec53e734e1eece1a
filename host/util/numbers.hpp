// Numbers as text, and back.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace movant {

// The shortest text that reads back as the same number; "nan" for any NaN.
std::string number_text(double value);

// The whole text as a number, which may be NaN or infinite.
std::optional<double> parse_number(std::string_view text);

}  // namespace movant
