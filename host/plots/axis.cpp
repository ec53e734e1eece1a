#include "host/plots/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr double kMostSteps = 7;
constexpr double kRounding = 1e-9;

// 1, 2 or 5 times a power of ten.
double round_step(double least) {
  const double decade = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (least <= factor * decade * (1 + kRounding)) return factor * decade;
  }
  return 10 * decade;
}

double step_of(const Axis& axis) {
  const double least = (axis.high - axis.low) / (axis.whole ? kMostSteps + 1.5 : kMostSteps);
  return round_step(axis.whole ? std::max(1.0, least) : least);
}

std::string tick_text(double value) {
  std::string text = fmt::format("{:.10g}", value + 0.0);
  replace_all(text, "e-0", "e-");
  if (text.starts_with('-')) text.replace(0, 1, "−");
  return text;
}

std::vector<Tick> even_ticks(const Axis& axis) {
  const double step = step_of(axis);
  const double first = std::ceil(axis.low / step - kRounding);
  std::vector<Tick> ticks;
  for (int i = 0; i < 2 * kMostSteps && first + i <= axis.high / step + kRounding; ++i)
    ticks.push_back({(first + i) * step, tick_text((first + i) * step)});
  return ticks;
}

// Numbers at the powers of ten, or else at 1, 2 and 5 times them. None if those are too few.
std::vector<Tick> logarithmic_ticks(const Axis& axis) {
  const auto first = static_cast<int>(std::ceil(std::log10(axis.low) - kRounding));
  const auto last = static_cast<int>(std::floor(std::log10(axis.high) + kRounding));
  const bool by_decades = last - first >= 2 || axis.high > 150 * axis.low;
  const int stride = 1 + (last - first) / 9;
  std::vector<Tick> ticks;
  int numbers = 0;
  for (int power = first - 1; power <= last; ++power) {
    for (int digit = 1; digit <= (stride == 1 ? 9 : 1); ++digit) {
      const double value = digit * std::pow(10, power);
      if (value < axis.low * (1 - kRounding) || value > axis.high * (1 + kRounding)) continue;
      const bool named = by_decades ? digit == 1 && power % stride == 0 : 10 % digit == 0;
      ticks.push_back({value, !named       ? ""
                              : by_decades ? fmt::format("10^{{{}}}", power)
                                           : tick_text(value)});
      numbers += static_cast<int>(named);
    }
  }
  return by_decades || numbers >= 3 ? ticks : std::vector<Tick>{};
}

}  // namespace

std::vector<Tick> ticks_of(const Axis& axis) {
  if (!(axis.low < axis.high) || !std::isfinite(axis.high - axis.low)) return {};
  std::vector<Tick> ticks;
  if (axis.logarithmic && axis.low > 0) ticks = logarithmic_ticks(axis);
  return ticks.empty() ? even_ticks(axis) : ticks;
}

void round_out(Axis& axis) {
  // The wider range can have a longer step.
  for (int pass = 0; pass < 2; ++pass) {
    const double step = step_of(axis);
    axis.low = step * std::floor(axis.low / step + kRounding);
    axis.high = step * std::ceil(axis.high / step - kRounding);
  }
}

}  // namespace movant
