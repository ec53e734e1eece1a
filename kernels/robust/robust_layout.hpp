// The scratch space of a robust design. It follows that of the polish.
#pragma once

#include "kernels/data/layout.hpp"

namespace movant::kernels {

// Arrays of two are indexed by side, and each N × N matrix is of its own side's antennas.
struct RobustLayout {
  Span spreads[2];      // of the users' paths, and then of the self-interference's
  Span covariances[2];  // of each user
  Span vectors[2];      // each user's beam or receiver, as a row
  Span leakage[2];      // the self-interference's covariance, from the other side's filters
  Span grams[2];        // B Bᴴ of the side's filters
  Span noises[2];       // the side's share of distortion, times the diagonal of B Bᴴ
  Span loading;         // a diagonal that distortion adds to some matrix
  Span si_gains, si_fields, scattered, source_powers, source_spreads;
  Span phasors, means, column, errors, matrix, lambda;
  Span heard, floors;  // what each uplink decoder gets of each uplink user, and of all else
  Span held, factors, solved, adjoints;
  int end;

  MOVANT_INLINE RobustLayout(const Shape& shape, int start) {
    const int antennas = larger_of(shape.antennas);
    const int si_paths = larger_of(shape.si_paths);
    const int si_streams = larger_of(shape.users) + antennas + (shape.diagonal_si ? 0 : si_paths);
    const int tx = shape.antennas[kTransmit];
    Cursor cursor(start);
    for (int s = 0; s < 2; ++s) {
      const int square = shape.antennas[s] * shape.antennas[s];
      spreads[s] = cursor.pairs(3 * (shape.users[s] * shape.paths[s] + shape.si_paths[s]));
      covariances[s] = cursor.pairs(shape.users[s] * square);
      vectors[s] = cursor.pairs(shape.users[s] * shape.antennas[s]);
      leakage[s] = cursor.pairs(square);
      grams[s] = cursor.pairs(square);
      noises[s] = cursor.reals(shape.antennas[s]);
    }
    loading = cursor.reals(antennas);
    si_gains = cursor.pairs(si_streams * si_paths);
    si_fields = cursor.pairs(antennas * si_streams);
    scattered = cursor.reals(si_paths + larger_of(shape.paths));
    source_powers = cursor.reals(si_paths);
    source_spreads = cursor.reals(si_paths);
    phasors = cursor.pairs(antennas);
    means = cursor.pairs(antennas);
    column = cursor.pairs(antennas);
    errors = cursor.pairs(antennas * si_streams);
    matrix = cursor.pairs(antennas * antennas);
    lambda = cursor.pairs(antennas * antennas);
    heard = cursor.reals(shape.users[kReceive] * shape.users[kReceive]);
    floors = cursor.reals(shape.users[kReceive]);
    held = cursor.pairs(tx * tx);
    factors = cursor.pairs(shape.users[kTransmit] * tx * tx);
    solved = cursor.pairs(shape.users[kTransmit] * tx);
    adjoints = cursor.pairs(shape.users[kTransmit] * tx);
    end = cursor.end();
  }
};

}  // namespace movant::kernels
