// Numbers as text, and back.
#pragma once

#include <complex>
#include <optional>
#include <string>
#include <string_view>

namespace movant {

// The shortest text that reads back as the same number; "nan" for any NaN.
std::string number_text(double value);

// Whether they are both NaN, or differ by no more than the sums of two releases may.
bool agree_to_rounding(double a, double b);

// The whole text as a number, which may be NaN or infinite.
std::optional<double> parse_number(std::string_view text);

// As Python, MATLAB, R and Julia print one: (1+2j), 1 - 2i, 2im, or a real number.
std::optional<std::complex<double>> parse_complex(std::string_view text);

double from_decibels(double decibels);

}  // namespace movant
