// The key `until`, and the numbers of realizations at which a run checks it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace movant {

struct Until {
  double width;  // in the estimate's own unit, or in per cent of it
  bool is_share;

  [[nodiscard]] double allowed_for(double estimate) const;
  [[nodiscard]] std::string text() const;
};

// None for "none". Throws InputError.
std::optional<Until> parse_until(std::string_view text);

// The first check after that many realizations. There are ten to a decade.
std::int64_t next_check(std::int64_t count);
inline bool is_check(std::int64_t count) { return next_check(count - 1) == count; }

}  // namespace movant
