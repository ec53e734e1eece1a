// The grid of the global search, and the scratch space that it needs.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/geometry/ports.hpp"
#include "kernels/model/random.hpp"

namespace movant::kernels {

// The region is cut into tiles, and each tile offers one of its points to the antennas. That
// bounds the memory, and the cost of a visit, whatever the region's size.
struct GridAxis {
  int tiles = 0;
  int points = 0;  // of a tile
  int count = 0;   // of all points; the last tile may be short

  [[nodiscard]] MOVANT_INLINE int points_in(int tile) const {
    return count - tile * points < points ? count - tile * points : points;
  }
  friend bool operator==(const GridAxis&, const GridAxis&) = default;
};

struct SearchGrid {
  GridAxis x, y;
  Ports ports;          // if there are any, they are the points
  double reach = 1e30;  // the points are no farther than this from the origin, along either axis

  [[nodiscard]] MOVANT_INLINE int tiles() const { return x.tiles * y.tiles; }
  // The corner of the part of a region that it covers.
  template <class Real>
  MOVANT_INLINE Point<Real> covered(const Point<Real>& corner) const {
    return {min(corner.x, Real(reach)), min(corner.y, Real(reach))};
  }
  // A uniform place in that part, from two uniform numbers.
  template <class Real>
  MOVANT_INLINE Point<Real> anywhere(FreeSpace<Real> space, const FourUniforms<Real>& drawn) const {
    space.corner = covered(space.corner);
    return space.clamped(ports.anywhere(space, drawn.u[0], drawn.u[1]));
  }
  // A crew works through the rows of tiles in groups, with a row for each member.
  [[nodiscard]] MOVANT_INLINE int row_groups() const {
    return (y.tiles + kCrewSize - 1) / kCrewSize;
  }
  [[nodiscard]] MOVANT_INLINE int end_of_group(int group) const {
    return (group + 1) * kCrewSize < y.tiles ? (group + 1) * kCrewSize : y.tiles;
  }
  friend bool operator==(const SearchGrid&, const SearchGrid&) = default;
};

// Where a grid's points are.
template <class Real>
struct GridFrame {
  Point<Real> first;
  Point<Real> pitch;
  Point<Real> limit;  // the region's corner

  // The grid falls short of the region by a third of a pitch, shared at random between its edges.
  static MOVANT_INLINE GridFrame of(const SearchGrid& grid, const Point<Real>& corner,
                                    const FourUniforms<Real>& drawn) {
    constexpr double kPlay = 1.0 / 3;
    const Point<Real> half = grid.covered(corner);
    if (grid.ports.exist())
      return {grid.ports.numbered<Real>(0), {Real(grid.ports.pitch), Real(grid.ports.pitch)}, half};
    const Point<Real> pitch{Real(2) * half.x / (Real(grid.x.count - 1) + Real(kPlay)),
                            Real(2) * half.y / (Real(grid.y.count - 1) + Real(kPlay))};
    return {{fma(Real(kPlay) * drawn.u[0], pitch.x, -half.x),
             fma(Real(kPlay) * drawn.u[1], pitch.y, -half.y)},
            pitch,
            half};
  }

  MOVANT_INLINE Point<Real> point(int column, int row) const {
    return {min(fma(Real(column), pitch.x, first.x), limit.x),
            min(fma(Real(row), pitch.y, first.y), limit.y)};
  }
};

inline constexpr int kMostTiles = 16;  // along a side of a square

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
    const int wanted = static_cast<int>(std::ceil((lone || line ? 16 : 4) * length));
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

// What a user adds to a score, for each unit of its weight, given its mean squared error.
template <class Real>
MOVANT_INLINE Real worth_of_error(Ranking ranking, Real error) {
  const Real rate = -rough_log2(error);
  return ranking == Ranking::kLogRates ? rough_log2(rate + Real(1e-4)) : rate;
}

// Past this mean SNR a stream's power hardly changes the best places, and it would swamp the
// score's differences in single precision.
inline constexpr double kMostSearchedSnr = 1e4;

struct GridLayout {
  Span turns;                         // each path's factor from one point of a row to the next
  Span trial_streams, trial_phasors;  // at a place that is tried
  Span trusted, gram, errors, load;   // of the score
  Span score, kept_score, kept;       // that of the layout, and the best so far with its positions
  // Each member of a crew has its own of the next three, in registers if the sizes are known.
  Span terms, whitened, own_phasors;
  // The rest stay in a GPU's memory: each tile's point, its merit, and its scaled streams.
  Span places, merits, pool;
  int end;

  MOVANT_INLINE GridLayout(const Shape& shape, const SearchGrid& grid, int start) {
    const int streams = shape.streams();
    const int paths[2] = {shape.users[0] * shape.paths[0], shape.users[1] * shape.paths[1]};
    Cursor cursor(start);
    turns = cursor.pairs(larger_of(paths));
    trial_streams = cursor.pairs(streams);
    trial_phasors = cursor.pairs(larger_of(shape.si_paths));
    trusted = cursor.reals(larger_of(shape.antennas));
    gram = cursor.pairs(streams * streams);
    errors = cursor.reals(streams);
    load = cursor.reals(1);
    score = cursor.reals(1);
    kept_score = cursor.reals(1);
    kept = cursor.pairs(larger_of(shape.antennas));
    terms = cursor.pairs(kCrewSize * larger_of(paths));
    whitened = cursor.pairs(kCrewSize * streams);
    own_phasors = cursor.pairs(kCrewSize * larger_of(shape.si_paths));
    places = cursor.pairs(grid.tiles());
    merits = cursor.pairs(grid.tiles());
    pool = cursor.pairs(grid.tiles() * streams);
    end = cursor.end();
  }
};

// Of quiet_start.hpp.
struct QuietLayout {
  Span turns;         // each path's factor from one place of a row to the next
  Span sources;       // the path gains from each antenna of the other side
  Span trial, score;  // a layout of both sides, and the best one's score
  BySide gains;       // at each place, of the side's users together
  Span merits;        // of each place, in its side's turn
  Span phasors;       // each member's own
  int end;

  MOVANT_INLINE QuietLayout(const Shape& shape, const SearchGrid& grid, int start) {
    const int si_paths = larger_of(shape.si_paths);
    Cursor cursor(start);
    turns = cursor.pairs(si_paths);
    sources = cursor.pairs(larger_of(shape.antennas) * si_paths);
    trial = cursor.pairs(shape.antennas[kTransmit] + shape.antennas[kReceive]);
    score = cursor.reals(1);
    for (int s = 0; s < 2; ++s) gains[s] = cursor.reals(grid.tiles());
    merits = cursor.reals(grid.tiles());
    phasors = cursor.pairs(kCrewSize * si_paths);
    end = cursor.end();
  }
};

}  // namespace movant::kernels
