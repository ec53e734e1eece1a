#include "host/util/numbers.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <cstdlib>

#include "host/util/text.hpp"

namespace movant {

std::string number_text(double value) { return std::isnan(value) ? "nan" : fmt::to_string(value); }

bool agree_to_rounding(double a, double b) {
  return a == b || std::abs(a - b) <= 1e-12 * std::fmax(1, std::abs(a)) ||
         (std::isnan(a) && std::isnan(b));
}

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

std::optional<std::complex<double>> parse_complex(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
  if (const auto real = parse_number(text)) return *real;
  std::string plain = lower_case(trimmed(text));
  for (const char* spaced : {" +", "+ "}) replace_all(plain, spaced, "+");
  for (const char* spaced : {" -", "- "}) replace_all(plain, spaced, "-");
  replace_all(plain, "+-", "-");
  if (plain.ends_with("im")) plain.pop_back();
  if (!plain.ends_with('i') && !plain.ends_with('j')) return std::nullopt;
  plain.pop_back();
  if (plain.ends_with('*')) plain.pop_back();
  std::size_t sign = plain.find_last_of("+-");
  if (sign != std::string::npos && sign > 0 && plain[sign - 1] == 'e')
    sign = plain.find_last_of("+-", sign - 1);
  if (sign == std::string::npos) sign = 0;
  const auto real = sign == 0 ? 0.0 : parse_number(plain.substr(0, sign));
  const auto imaginary = parse_number(plain.substr(sign));
  if (!real || !imaginary) return std::nullopt;
  return std::complex(*real, *imaginary);
}

double from_decibels(double decibels) { return std::pow(10.0, decibels / 10); }

}  // namespace movant
