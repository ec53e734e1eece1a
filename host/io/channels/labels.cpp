#include "host/io/channels/labels.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr std::int64_t kFirstTextKey = std::int64_t{1} << 53U;

}  // namespace

std::optional<std::int64_t> Labels::whole_number(std::string_view cell) {
  std::optional<double> number = parse_number(cell);
  if (!number && cell.find(',') != std::string_view::npos) {
    std::string text(cell);
    std::replace(text.begin(), text.end(), ',', '.');
    number = parse_number(text);
  }
  if (!number || !(std::abs(*number) < kFirstTextKey) || *number != std::floor(*number))
    return std::nullopt;
  return static_cast<std::int64_t>(*number);
}

std::int64_t Labels::key_of(std::string_view cell) {
  const std::optional<std::int64_t> number = whole_number(cell);
  if (number && *number >= 0) {
    has_numbers_ = true;
    return *number;
  }
  const std::string text = number ? std::to_string(*number) : std::string(cell);
  const auto [entry, is_new] =
      keys_.try_emplace(lower_case(text), kFirstTextKey + std::ssize(texts_));
  if (is_new) texts_.push_back(text);
  return entry->second;
}

std::string Labels::spelling_of(std::int64_t key) const {
  return key < kFirstTextKey ? std::to_string(key) : texts_.at(key - kFirstTextKey);
}

std::string Labels::text_of(std::int64_t key) const { return printable(spelling_of(key)); }

bool Labels::precedes(std::int64_t a, std::int64_t b) const {
  if (a < kFirstTextKey && b < kFirstTextKey) return a < b;
  const std::string first = lower_case(spelling_of(a));
  const std::string second = lower_case(spelling_of(b));
  const auto below_zero = [](const std::string& text) {
    return std::min<std::int64_t>(whole_number(text).value_or(0), 0);
  };
  if (below_zero(first) != below_zero(second)) return below_zero(first) < below_zero(second);
  return strverscmp(first.c_str(), second.c_str()) < 0;
}

}  // namespace movant
