#include "host/study/key_storage.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "host/util/numbers.hpp"

namespace movant {

double number_in(std::string_view text, Key::Range range) {
  const std::optional<double> value = parse_number(text);
  if (!value) refuse("{} is not a number", in_quotes(text));
  if (!std::isfinite(*value)) refuse("{} is not a finite number", in_quotes(text));
  if (range.above_low && !(*value > range.low && *value <= range.high)) {
    refuse("{} is out of range: it must be above {} and at most {}", *value, range.low, range.high);
  }
  if (*value < range.low || *value > range.high) {
    refuse("{} is out of range: it must be from {} to {}", *value, range.low, range.high);
  }
  return *value + 0.0;
}

std::int64_t count_in(std::string_view text, Key::Range range) {
  const double value = number_in(text, range);
  if (value != std::floor(value)) refuse("{} is not a whole number", value);
  return static_cast<std::int64_t>(value);
}

int word_in(std::string_view text, const std::vector<std::string>& words) {
  const auto found = std::find(words.begin(), words.end(), lower_case(trimmed(text)));
  if (found == words.end()) refuse("{} is not one of {}", in_quotes(text), joined(words, ", "));
  return static_cast<int>(found - words.begin());
}

// A seed can have more digits than a double holds. TOML's integers end at 2^63 − 1.
std::uint64_t seed_in(std::string_view text, Key::Range range) {
  text = trimmed(text);
  std::int64_t seed = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seed);
  if (end != text.data() + text.size() || text.empty()) {
    seed = count_in(text, range);
  } else if (error != std::errc{} || seed < 0) {
    refuse("{} is out of range: it must be from 0 to {}", in_quotes(text),
           std::numeric_limits<std::int64_t>::max());
  }
  return seed;
}

}  // namespace movant
