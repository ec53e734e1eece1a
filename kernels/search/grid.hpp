// The grid of the global search, and the scratch space that it needs.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/data/layout.hpp"

namespace movant::kernels {

// The region is cut into tiles, and each tile offers one of its points to the antennas. That
// bounds the memory, and the cost of a visit, whatever the region's size.
struct SearchGrid {
  int tiles = 0;   // along a side of the region
  int points = 0;  // along a side of a tile

  friend bool operator==(const SearchGrid&, const SearchGrid&) = default;
};

inline SearchGrid make_search_grid(const Shape& shape, double region) {
  constexpr int kFewestTiles = 9;
  constexpr int kMostTiles = 17;
  // A lone antenna is cheap to place, and only the highest of many near-equal peaks will do.
  const bool lone = shape.antennas[kTransmit] * shape.antennas[kReceive] == 1 ||
                    shape.antennas[kTransmit] * shape.streams() == 1 ||
                    (shape.users[kTransmit] == 0 && shape.antennas[kReceive] == 1);
  const double per_wavelength = lone ? 16 : 4;
  const int most_points = lone ? 16 : 4;
  const int wanted = static_cast<int>(std::ceil(per_wavelength * region)) + 1;
  const int points = std::min((wanted + kMostTiles - 1) / kMostTiles, most_points);
  return {std::clamp((wanted + points - 1) / points, kFewestTiles, kMostTiles), points};
}

struct GridLayout {
  int places, pool;            // each tile's point, and its scaled streams
  int merits;                  // of the points held by one row of tiles
  int terms, turns;            // each path's term, and its factor from one point to the next
  int gram, errors, whitened;  // of the score
  int end;

  MOVANT_INLINE GridLayout(const Shape& shape, const SearchGrid& grid, int start) {
    const int streams = shape.streams();
    const int paths[2] = {shape.users[0] * shape.paths[0] + shape.si_paths[0],
                          shape.users[1] * shape.paths[1] + shape.si_paths[1]};
    const int most_paths = paths[0] > paths[1] ? paths[0] : paths[1];
    Cursor cursor(start);
    merits = cursor.reals(grid.tiles);
    terms = cursor.pairs(most_paths);
    turns = cursor.pairs(most_paths);
    gram = cursor.pairs(streams * streams);
    errors = cursor.reals(streams);
    whitened = cursor.pairs(streams);
    places = cursor.pairs(grid.tiles * grid.tiles);
    pool = cursor.pairs(grid.tiles * grid.tiles * streams);
    end = cursor.end();
  }
};

}  // namespace movant::kernels
