// The grid of the global search, and the scratch space that it needs.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/geometry/ports.hpp"

namespace movant::kernels {

// The region is cut into tiles, and each tile offers one of its points to the antennas. That
// bounds the memory, and the cost of a visit, whatever the region's size.
struct GridAxis {
  int tiles = 0;
  int points = 0;  // of a tile
  int count = 0;   // of all points; the last tile may be short

  friend bool operator==(const GridAxis&, const GridAxis&) = default;
};

struct SearchGrid {
  GridAxis x, y;
  Ports ports;  // if there are any, they are the points

  [[nodiscard]] MOVANT_INLINE int tiles() const { return x.tiles * y.tiles; }
  friend bool operator==(const SearchGrid&, const SearchGrid&) = default;
};

inline constexpr int kMostTiles = 17;  // along a side of a square

inline SearchGrid port_search_grid(const Ports& ports) {
  const auto axis = [](int count, int across) {
    const int most_tiles = kMostTiles * kMostTiles / std::min(across, kMostTiles);
    const int points = (count + most_tiles - 1) / most_tiles;
    return GridAxis{(count + points - 1) / points, points, count};
  };
  return {axis(ports.columns, ports.rows), axis(ports.rows, ports.columns), ports};
}

inline SearchGrid make_search_grid(const Shape& shape, double width, double height) {
  constexpr int kFewestTiles = 9;
  // A lone antenna is cheap to place, and only the highest of many near-equal peaks will do.
  const bool lone = shape.antennas[kTransmit] * shape.antennas[kReceive] == 1 ||
                    shape.antennas[kTransmit] * shape.streams() == 1 ||
                    (shape.users[kTransmit] == 0 && shape.antennas[kReceive] == 1);
  const bool line = width == 0;
  const auto axis = [&](double length) {
    const int most_tiles = line ? kMostTiles * kMostTiles : kMostTiles;
    const int wanted = static_cast<int>(std::ceil((lone || line ? 16 : 4) * length)) + 1;
    const int points = std::min((wanted + most_tiles - 1) / most_tiles, lone ? 16 : 4);
    const int tiles = std::clamp((wanted + points - 1) / points, kFewestTiles, most_tiles);
    return GridAxis{tiles, points, tiles * points};
  };
  return {line ? GridAxis{1, 1, 1} : axis(width), axis(height), {}};
}

// Tiles of two points along each axis that has many of one. A visit then costs a quarter as much.
inline SearchGrid coarsened(SearchGrid grid) {
  constexpr int kFewestTiles = 12;
  for (GridAxis* axis : {&grid.x, &grid.y}) {
    if (axis->points == 1 && axis->tiles >= kFewestTiles && !grid.ports.exist())
      *axis = {(axis->tiles + 1) / 2, 2, (axis->tiles + 1) / 2 * 2};
  }
  return grid;
}

// How places are compared.
enum class Ranking {
  kRates,       // the weighted sum, in bits
  kEqualRates,  // the same where all weights are equal, with a logarithm for every four users
  kLogRates,    // the weighted sum of their logarithms
};

// Past this mean SNR a stream's power hardly changes the best places, and it would swamp the
// score's differences in single precision.
inline constexpr double kMostSearchedSnr = 1e4;

struct GridLayout {
  Span places, pool;                  // each tile's point, and its scaled streams
  Span merits;                        // of the points held by one row of tiles
  Span terms, turns;                  // each path's term, and its factor from one point to the next
  Span trial_streams, trial_phasors;  // at a place that is tried
  Span gram, errors, whitened, load;  // of the score
  Span score, kept_score, kept;       // that of the layout, and the best so far with its positions
  int end;

  MOVANT_INLINE GridLayout(const Shape& shape, const SearchGrid& grid, int start) {
    const int streams = shape.streams();
    const int paths[2] = {shape.users[0] * shape.paths[0] + shape.si_paths[0],
                          shape.users[1] * shape.paths[1] + shape.si_paths[1]};
    Cursor cursor(start);
    merits = cursor.reals(grid.x.tiles);
    terms = cursor.pairs(larger_of(paths));
    turns = cursor.pairs(larger_of(paths));
    trial_streams = cursor.pairs(streams);
    trial_phasors = cursor.pairs(larger_of(shape.si_paths));
    gram = cursor.pairs(streams * streams);
    errors = cursor.reals(streams);
    whitened = cursor.pairs(streams);
    load = cursor.reals(1);
    score = cursor.reals(1);
    kept_score = cursor.reals(1);
    kept = cursor.pairs(larger_of(shape.antennas));
    places = cursor.pairs(grid.tiles());
    pool = cursor.pairs(grid.tiles() * streams);
    end = cursor.end();
  }
};

}  // namespace movant::kernels
