#include "host/io/channels/labels.hpp"

#include <cmath>
#include <cstring>

#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {

std::int64_t Labels::key_of(std::string_view cell, std::optional<double> number) {
  if (number ? !texts_.empty() : has_numbers_)
    refuse("{} is unlike the earlier IDs, which are {}", in_quotes(cell),
           has_numbers_ ? "numbers" : "text");
  if (number) {
    if (!(*number >= 0 && *number < 0x1p53) || *number != std::floor(*number))
      refuse("{} is not a whole number from 0 up", in_quotes(cell));
    has_numbers_ = true;
    return static_cast<std::int64_t>(*number);
  }
  const auto [entry, is_new] = keys_.try_emplace(lower_case(cell), std::ssize(texts_));
  if (is_new) texts_.emplace_back(cell);
  return entry->second;
}

std::string Labels::text_of(std::int64_t key) const {
  return has_numbers_ ? std::to_string(key) : printable(texts_.at(key));
}

bool Labels::precedes(std::int64_t a, std::int64_t b) const {
  if (has_numbers_) return a < b;
  return strverscmp(lower_case(texts_.at(a)).c_str(), lower_case(texts_.at(b)).c_str()) < 0;
}

}  // namespace movant
