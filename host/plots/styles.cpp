#include "host/plots/styles.hpp"

#include <algorithm>

namespace movant {
namespace {

Style own_style(std::size_t number) {
  using enum Marker;
  constexpr double kBold = 2.2;
  static const std::vector<Style> styles{{"#000000", {}, kDiamond, true, kBold},
                                         {"#D55E00", {}, kTriangle, true, kBold},
                                         {"#5D3A9B", {}, kPentagon, true, kBold},
                                         {"#117733", {}, kDownTriangle, true, kBold}};
  return with_dashes(styles[number % styles.size()], static_cast<int>(number / styles.size()));
}

}  // namespace

Style numbered_style(int number) {
  using enum Marker;
  static const std::vector<Style> styles{{"#0072B2", {}, kCircle, true},
                                         {"#B2182B", {}, kSquare, true},
                                         {"#4D4D4D", {8, 5}, kSquare, false},
                                         {"#009E73", {2, 3}, kTriangle, false},
                                         {"#C77C00", {8, 3, 2, 3}, kDiamond, false},
                                         {"#7B3294", {4, 4}, kCross, false},
                                         {"#808080", {14, 4}, kDownTriangle, false},
                                         {"#3D9BD1", {8, 3, 2, 3, 2, 3}, kCircle, false},
                                         {"#C77C00", {}, kTriangle, true},
                                         {"#009E73", {}, kDiamond, true},
                                         {"#7B3294", {8, 5}, kDownTriangle, true},
                                         {"#4D4D4D", {2, 3}, kPlus, false},
                                         {"#B2182B", {8, 3, 2, 3}, kPentagon, false},
                                         {"#0072B2", {4, 4}, kAsterisk, false},
                                         {"#808080", {}, kPentagon, true}};
  return styles[number % styles.size()];
}

Style with_dashes(Style style, int number) {
  static const std::vector<std::vector<int>> patterns{{},           {8, 5},  {2, 3},
                                                      {8, 3, 2, 3}, {14, 4}, {8, 3, 2, 3, 2, 3}};
  style.dashes = patterns[number % patterns.size()];
  return with_marker(std::move(style), number / static_cast<int>(patterns.size()));
}

Style with_marker(Style style, int number) {
  constexpr int kFillable = 6;
  if (number == 0) return style;
  style.marker = static_cast<Marker>((static_cast<int>(style.marker) + number / 2) % kFillable);
  style.filled = style.filled == (number % 2 == 0);
  return style;
}

std::vector<Style> styles_of(const std::vector<Scheme>& schemes) {
  std::vector<Style> styles;
  int spare = 0;
  for (auto scheme = schemes.begin(); scheme != schemes.end(); ++scheme) {
    const std::size_t before = std::count(schemes.begin(), scheme, *scheme);
    while (std::ranges::count(schemes, static_cast<Scheme>(spare)) > 0) ++spare;
    styles.push_back(*scheme == Scheme::kGiven
                         ? own_style(before)
                         : numbered_style(before > 0 ? spare++ : static_cast<int>(*scheme)));
  }
  return styles;
}

}  // namespace movant
