// An axis's range and its ticks.
#pragma once

#include <string>
#include <vector>

namespace movant {

struct Axis {
  std::string label;
  double low = 0;  // at the left, or the bottom
  double high = 1;
  bool logarithmic = false;
  bool whole = false;                        // it shows a count
  std::vector<std::string> categories = {};  // the names of 0, 1, ...
  bool slanted = false;                      // those are
};

struct Tick {
  double value;
  std::string text;  // empty for a minor one; a power is written 10^{-3}
};

// Of an axis of numbers. At least two have text, or one if it is whole.
std::vector<Tick> ticks_of(const Axis& axis);

// Moves the ends of a linear axis out to its nearest ticks.
void round_out(Axis& axis);

}  // namespace movant
