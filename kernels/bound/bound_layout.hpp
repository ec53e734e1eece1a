// The cells of the tight bound, and its scratch space.
#pragma once

#include <algorithm>

#include "kernels/data/station.hpp"

namespace movant::kernels {

// The region is cut into cells, and each is sampled on a grid of this many points a side.
inline constexpr int kCellPoints = 7;

struct BoundCells {
  int columns = 0;  // none where the region is too large to be sampled
  int rows = 0;
  bool line = false;

  [[nodiscard]] MOVANT_INLINE int count() const { return columns * rows; }
  friend bool operator==(const BoundCells&, const BoundCells&) = default;
};

// A cell holds one antenna at the usual spacing, as long as there are not too many of them.
inline BoundCells make_bound_cells(double width, double height) {
  constexpr double kSide = 0.35;       // in wavelengths
  constexpr double kWidestSide = 1.5;  // past this, the samples say nothing of what lies between
  constexpr int kMostCells = 576;
  for (double side = kSide; side <= kWidestSide; side *= 1.05) {
    const BoundCells cells{static_cast<int>(width / side) + 1, static_cast<int>(height / side) + 1,
                           width == 0};
    if (cells.count() <= kMostCells) return cells;
  }
  return {};
}

// The uplink's powers are tried at this many corners at most, and each user's at 3 to 65.
inline constexpr int kMostCorners = 6561;

// How many each user has; 0 if the directions are not coupled.
inline int corners_a_user(const Shape& shape) {
  const int users = shape.users[kReceive];
  for (int corners = 65; corners >= 3 && users > 0 && shape.users[kTransmit] > 0; --corners) {
    if (std::pow(corners, users) <= kMostCorners) return corners;
  }
  return 0;
}

struct BoundLayout {
  // Of the side at hand. A user's paths are scaled so that their moduli sum to 1.
  Span units, margins, turns;
  Span ceilings;  // in each cell: of each user's gain, and of their weighted sum
  // What they come to: G, and weights w for which Σ w_k ‖h_k‖² ≤ 1.
  BySide greatest, weights;
  Span corners;              // each uplink user's: a power, and its weighted rate there
  Span best, noises, gains;  // each member's own
  int end;

  // The room for each member's array of users.
  static MOVANT_INLINE int own_size(const Shape& shape) {
    return (larger_of(shape.users) + 1) / 2 * 2;
  }

  MOVANT_INLINE BoundLayout(const Shape& shape, const BoundCells& cells, int user_corners,
                            int start) {
    const int users = larger_of(shape.users);
    const int paths[2] = {shape.users[0] * shape.paths[0], shape.users[1] * shape.paths[1]};
    Cursor cursor(start);
    units = cursor.reals(users);
    margins = cursor.reals(users);
    turns = cursor.pairs(larger_of(paths));
    ceilings = cursor.reals((users + 1) * cells.count());
    for (int s = 0; s < 2; ++s) {
      greatest[s] = cursor.reals(shape.users[s]);
      weights[s] = cursor.reals(shape.users[s]);
    }
    corners = cursor.pairs(shape.users[kReceive] * user_corners);
    best = cursor.reals(kCrewSize);
    noises = cursor.reals(kCrewSize * own_size(shape));
    gains = cursor.reals(kCrewSize * own_size(shape));
    end = cursor.end();
  }
};

}  // namespace movant::kernels
