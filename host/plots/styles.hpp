// How curves look. Readers with colour blindness can tell the colours apart, and a grey print the
// dashes and markers.
#pragma once

#include <vector>

#include "movant/scenario.hpp"

namespace movant {

enum class Marker {
  kCircle,
  kSquare,
  kTriangle,
  kDownTriangle,
  kDiamond,
  kPentagon,
  kPlus,
  kCross,
  kAsterisk
};

struct Style {
  const char* colour;
  std::vector<int> dashes;  // lengths on and off; none for a solid line
  Marker marker;
  bool filled;
  double weight = 1;  // scales the line, and less so the markers

  [[nodiscard]] double marker_scale() const { return 0.75 + 0.25 * weight; }
};

// A built-in scheme's number is its enumerator.
Style numbered_style(int number);

// With the dashes of that number, counted from a solid line. When they run out, the marker changes.
Style with_dashes(Style style, int number);

// With that number's marker, counted from its own. It is for points that no line joins.
Style with_marker(Style style, int number);

// A scheme keeps its own style from figure to figure, and its later variants take the unused ones.
// The user's own schemes are the boldest.
std::vector<Style> styles_of(const std::vector<Scheme>& schemes);

}  // namespace movant
