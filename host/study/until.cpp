#include "host/study/until.hpp"

#include <cmath>

#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {

double Until::allowed_for(double estimate) const {
  return is_share ? width / 100 * std::abs(estimate) : width;
}

std::string Until::text() const { return fmt::format("{}{}", width, is_share ? "%" : ""); }

std::optional<Until> parse_until(std::string_view text) {
  std::string_view number = trimmed(text);
  if (lower_case(number) == "none") return std::nullopt;
  const bool is_share = number.ends_with('%');
  if (is_share) number = trimmed(number.substr(0, number.size() - 1));
  const std::optional<double> width = parse_number(number);
  if (!width || !std::isfinite(*width))
    refuse("{} is not a half-width such as 0.01, or a share such as 10%", in_quotes(text));
  if (*width <= 0) refuse("{} can never be met: it must be above 0", in_quotes(text));
  return Until{*width, is_share};
}

std::int64_t next_check(std::int64_t count) {
  // With fewer, a skewed sample that happens to look narrow would end too many runs.
  constexpr std::int64_t kFirst = 500;
  for (std::int64_t scale = 1;; scale *= 10) {
    for (const int step : {100, 125, 160, 200, 250, 320, 400, 500, 640, 800}) {
      if (step * scale > count && step * scale >= kFirst) return step * scale;
    }
  }
}

}  // namespace movant
