// Access to single realizations within buffers of interleaved lanes.
#pragma once

#include <cstddef>

#include "kernels/lanes/lane.hpp"

namespace movant::kernels {

// One realization's elements in a buffer of interleaved lanes.
template <class T>
struct StridedArray {
  T* base;
  int pair_step;
  int odd_step;

  MOVANT_INLINE T& operator[](int i) const {
    return base[static_cast<std::ptrdiff_t>(i >> 1) * pair_step + ((i & 1) != 0 ? odd_step : 0)];
  }
  // i must be even.
  MOVANT_INLINE StridedArray from(int i) const { return {&(*this)[i], pair_step, odd_step}; }
};

template <class T>
MOVANT_INLINE StridedArray<T> plain_row(T* rows, int row, int size) {
  return {rows + static_cast<std::size_t>(row) * size, 2, 1};
}

// Copies an even number of elements, converting them.
template <class From, class To>
MOVANT_INLINE void copy_elements(StridedArray<From> from, StridedArray<To> to, int count) {
  for (int i = 0; i < count; i += 2, from.base += from.pair_step, to.base += to.pair_step) {
    to.base[0] = static_cast<To>(from.base[0]);
    to.base[to.odd_step] = static_cast<To>(from.base[from.odd_step]);
  }
}

// How a buffer interleaves its realizations; see views.hpp.
struct Tiling {
  int log2_width;
  bool by_pairs;  // a warp's tile, not a SIMD pack's

  [[nodiscard]] MOVANT_INLINE int width() const { return 1 << log2_width; }

  template <class T>
  MOVANT_INLINE StridedArray<T> elements_of(T* buffer, int slot, int size) const {
    const int lane = slot & (width() - 1);
    T* tile = buffer + static_cast<std::size_t>(slot - lane) * size;
    return {tile + (by_pairs ? 2 * lane : lane), 2 * width(), by_pairs ? 1 : width()};
  }
};

MOVANT_INLINE Tiling warp_tiling() { return {5, true}; }

}  // namespace movant::kernels
