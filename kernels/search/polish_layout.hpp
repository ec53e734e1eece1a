// The scratch space of the polish.
#pragma once

#include "kernels/search/variables.hpp"

namespace movant::kernels {

struct PolishLayout {
  BySide slopes;  // Σ_l d_l t_l of each antenna and user, along x and y
  Span held_gains, dual_fields, scales, factor, inverses, lengths;
  BySide residuals;
  Span errors, pulls, solved, adjoints, mismatch, overlaps, chained;
  Span point, gradient, free_gradient, trial, trial_gradient, curved, inverse_hessian, value,
      radius;
  int end;

  // Of the first rows of a lower triangle, each padded to an even length.
  static MOVANT_INLINE int triangle_size(int rows) { return (rows + 1) * (rows + 1) / 4 * 2; }

  MOVANT_INLINE PolishLayout(const Shape& shape, int start) {
    const int antennas = shape.antennas[kTransmit];
    const int users = shape.users[kTransmit];
    const int streams = shape.streams();
    const int count =
        Variables(antennas, shape.antennas[kReceive], users, shape.users[kReceive]).count;
    Cursor cursor(start);
    for (int s = 0; s < 2; ++s) slopes[s] = cursor.pairs(2 * shape.antennas[s] * shape.users[s]);
    held_gains = cursor.pairs(shape.users[kReceive] * shape.si_paths[kTransmit]);
    dual_fields = cursor.pairs(antennas * streams);
    scales = cursor.reals(streams);
    factor = cursor.pairs((antennas < streams ? antennas : streams) * (antennas + streams));
    inverses = cursor.reals(antennas);
    lengths = cursor.reals(users);
    for (int s = 0; s < 2; ++s) residuals[s] = cursor.pairs(streams * shape.users[s]);
    errors = cursor.pairs(larger_of(shape.antennas) * streams);
    chained = cursor.pairs(antennas * streams);
    pulls = cursor.pairs(antennas * users);
    solved = cursor.pairs(antennas * users);
    adjoints = cursor.pairs(antennas * users);
    mismatch = cursor.pairs(streams * users);
    overlaps = cursor.pairs(streams * users);
    point = cursor.reals(count);
    gradient = cursor.reals(count);
    free_gradient = cursor.reals(count);
    trial = cursor.reals(count);
    trial_gradient = cursor.reals(count);
    curved = cursor.reals(count);
    inverse_hessian = cursor.reals(triangle_size(count));
    value = cursor.reals(1);
    radius = cursor.reals(1);
    end = cursor.end();
  }
};

}  // namespace movant::kernels
