// A row of a matrix, while one member works on it.
#pragma once

#include "kernels/lanes/views.hpp"

namespace movant::kernels {

// A team knows the length, and copies the row from shared memory to registers so
// that no load waits for a store. With a length of 0 the row stays where it is.
template <class Real, int Length>
class HeldRow {
 public:
  MOVANT_INLINE explicit HeldRow(Complexes<Real> row) : row_(row) {
    if constexpr (Length > 0) copy(row_, view());
  }
  MOVANT_INLINE Complexes<Real> view() {
    if constexpr (Length > 0) {
      return held_.view();
    } else {
      return row_;
    }
  }
  MOVANT_INLINE void put_back() {
    if constexpr (Length > 0) copy(view(), row_);
  }

 private:
  static MOVANT_INLINE void copy(Complexes<Real> from, Complexes<Real> to) {
    MOVANT_UNROLL
    for (int i = 0; i < Length; ++i) to[i] = from[i];
  }

  Complexes<Real> row_;
  Temporary<Complex<Real>, Real, Length> held_;
};

}  // namespace movant::kernels
