// A set-associative cache of lines in sectors, of which the least recently used line goes first.
#pragma once

#include <algorithm>

#include "tests/gpu_model/lanes.hpp"
#include "tests/gpu_model/machine.hpp"

namespace gpu_model {

class Cache {
 public:
  struct Line {
    std::array<Cycle, Machine::kLineSectors> arrival{};  // of each sector that was fetched
    unsigned valid = 0;                                  // a bit for each sector
    unsigned dirty = 0;
  };

  struct Found {
    Line& line;
    int written_back;  // the dirty sectors of the line that made room
  };

  explicit Cache(int bytes)
      : sets_(std::max(1, bytes / Machine::kSectorBytes / Machine::kLineSectors / Machine::kWays)) {
  }

  // By its address over the size of a line. If it was absent, it has no valid sector.
  Found find(Wide number) {
    // A hash spreads strided addresses over the sets.
    constexpr Wide kGoldenRatio = 0x9E3779B97F4A7C15;
    Set& set =
        sets_[static_cast<Word>(number * kGoldenRatio >> 32U) % static_cast<Word>(sets_.size())];
    auto way = std::ranges::find(set.tags, number + 1) - set.tags.begin();
    int written_back = 0;
    if (way == Machine::kWays) {
      way = std::ranges::min_element(set.last_use) - set.last_use.begin();
      written_back = std::popcount(set.lines[way].dirty);
      set.tags[way] = number + 1;
      set.lines[way] = {};
    }
    set.last_use[way] = ++uses_;
    return {set.lines[way], written_back};
  }

 private:
  struct Set {
    std::array<Wide, Machine::kWays> tags{};  // 0 where there is no line
    std::array<std::uint64_t, Machine::kWays> last_use{};
    std::array<Line, Machine::kWays> lines;
  };

  std::vector<Set> sets_;
  std::uint64_t uses_ = 0;
};

}  // namespace gpu_model
