// The scratch space of newton_polish.hpp.
#pragma once

#include "kernels/data/station.hpp"

namespace movant::kernels {

// The entries of NewtonLayout::notes.
enum NewtonNote {
  kWholeSiSnr,  // the self-interference at the start, over the noise
  kSiShare,     // how much of it counts so far
  kGrowth,      // of that share, in a step
  kBestValue,   // with all of it
  kIdleSteps,   // in a row that have gained next to nothing
  kCaution,     // shortens the steps after a loss
  kPowerPrice,  // μ, the multiplier of the downlink's limit
  kNewtonNotes
};

// Whether a step needs the stiffness of the nulls. Arrays with more antennas than there are streams
// make their nulls with the beams alone, and for a large array it would cost more than it gains.
MOVANT_INLINE constexpr bool needs_stiffness(const Shape& shape) {
  constexpr int kAffordableAntennas = 24;
  const int antennas = shape.antennas[kTransmit] + shape.antennas[kReceive];
  return shape.users[kTransmit] > 0 && shape.users[kReceive] > 0 &&
         antennas - larger_of(shape.antennas) <= shape.streams() &&
         (antennas <= kAffordableAntennas || antennas <= 2 * shape.streams());
}

struct NewtonLayout {
  Span notes;
  Span sent, next_powers;                  // each beam's power, and every stream's next
  Span scales, factor, inverses, lengths;  // of the transmit side's G, and from X to W_t
  Span step, moved;                        // the gradient at first; and where it leads
  BySide slopes, residuals;
  Span hessian;  // takes the place of those two
  BySide disturbances;
  Span best_design;  // stays in a GPU's memory
  int end;

  // A disturbance is a row of [G, I], with the room that remove_rows() needs.
  static MOVANT_INLINE int disturbance_size(int antennas, int streams) {
    return antennas + (antennas > streams ? 2 : 1) * streams;
  }

  MOVANT_INLINE NewtonLayout(const Shape& shape, int start) {
    const int streams = shape.streams();
    const int sending = shape.antennas[kTransmit];
    const int antennas = sending + shape.antennas[kReceive];
    const int stiff = needs_stiffness(shape) ? 1 : 0;
    Cursor cursor(start);
    notes = cursor.reals(kNewtonNotes);
    sent = cursor.reals(shape.users[kTransmit]);
    next_powers = cursor.reals(streams);
    scales = cursor.reals(streams);
    factor = cursor.pairs((sending < streams ? sending : streams) * (sending + streams));
    inverses = cursor.reals(sending);
    lengths = cursor.reals(shape.users[kTransmit]);
    step = cursor.pairs(antennas);
    moved = cursor.pairs(antennas);
    for (int s = 0; s < 2; ++s)
      disturbances[s] = cursor.pairs(stiff * (antennas + shape.antennas[s]) *
                                     disturbance_size(shape.antennas[s], streams));
    Cursor other(cursor.end());
    hessian = other.reals(stiff * antennas * (2 * antennas + 1));
    for (int s = 0; s < 2; ++s) {
      slopes[s] = cursor.pairs(2 * shape.antennas[s] * shape.users[s]);
      residuals[s] = cursor.pairs(streams * shape.users[s]);
    }
    if (other.end() > cursor.end()) cursor = other;
    best_design = cursor.reals(design_layout(shape).size);
    end = cursor.end();
  }
};

}  // namespace movant::kernels
