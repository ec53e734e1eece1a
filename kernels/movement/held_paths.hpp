// A sweep reads its side's paths twice for each antenna. A CUDA thread that knows their count reads
// them once: the users' gains into shared memory, and the directions into registers. It also looks
// its antennas' rows up, in place of shuffling them. Any other lane leaves the paths where they
// are.
#pragma once

#include "kernels/movement/shuffle.hpp"

namespace movant::kernels {

template <class Real, class Known, bool Holds = kHoldsPaths<Real, Known>>
struct HeldPaths {
  MOVANT_INLINE Side<Real, Known> hold(const Side<Real, Known>& side,
                                       const Shuffle<Real, Known>& /*shuffle*/) {
    return side;
  }
};

template <class Real, class Known>
class HeldPaths<Real, Known, true> {
  static constexpr int kOwn = Known::kUsers * Known::kPaths;

 public:
  // The same side, reading the copies.
  MOVANT_INLINE Side<Real, Known> hold(Side<Real, Known> side,
                                       const Shuffle<Real, Known>& shuffle) {
    const Complexes<Real> gains = place_for_gains();
    thread_unrolled<kOwn>(kOwn, [&](int i) {
      directions_[i] = side.directions().elements[i];
      gains[i] = side.gains().elements[i];
    });
    for (int l = 0; l < Known::kSiPaths; ++l) directions_[kOwn + l] = side.si_directions()[l];
    side.held = {true, directions_.view(), gains, shuffle.as_digits()};
    return side;
  }

 private:
  MOVANT_INLINE Complexes<Real> place_for_gains() {
#if defined(__CUDA_ARCH__)
    __shared__ Complex<Real> of_block[kOwn][kBlockSize];
    return {&of_block[0][threadIdx.x].re, kBlockSize};
#else
    return gains_.view();
#endif
  }

  Registers<Point<Real>, Real, kOwn + Known::kSiPaths> directions_{};
  Registers<Complex<Real>, Real, kOwn> gains_{};  // off a GPU
};

}  // namespace movant::kernels
