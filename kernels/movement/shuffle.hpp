// A random order of a side's antennas. Each lane has its own, so rather than look antennas up lane
// by lane, a sweep moves their rows into that order, and back afterwards. A team looks them up.
#pragma once

#include "kernels/model/random.hpp"

namespace movant::kernels {

// Fisher and Yates's method: for i from 1 up, row i changes place with a row at or before it.
template <class Real, class Known>
class Shuffle {
  static constexpr int kWidth = Lane<Real>::kWidth;

 public:
  MOVANT_INLINE explicit Shuffle(const Side<Real, Known>& side) : side_(side) {
    if constexpr (Known::kAntennas == 0) partners_ = side.station.reals(side.scratch().order);
    // Until it is drawn, no row changes place.
    for (int i = 0; i < Known::kAntennas; ++i) partners_[i] = Real(i);
  }

  // The order for each lane's own iteration and sweep.
  MOVANT_INLINE void draw(const RandomSource<Real>& random) {
    const Real iteration = side_.station.progress(kIteration);
    const Real sweep = side_.station.progress(kSweep);
    Words<Real> drawn{};
    unrolled<Known::kAntennas>(1, side_.unpadded_antennas(), [&](int i) MOVANT_IN_PLACE {
      if (i % 4 == 1)
        drawn = random.words(kVisitOrder + side_.index, iteration,
                             fma(sweep, Real(kMaxAntennas), Real(i)));
      partners_[i] = from_integer<Real>(((drawn.of[0] >> 8U) * (i + 1U)) >> 24U);
      drawn = {{drawn.of[1], drawn.of[2], drawn.of[3], drawn.of[0]}};  // the next word first
    });
  }

  // Of the first `columns` of a matrix with a row for each antenna.
  template <class T>
  MOVANT_INLINE void apply(Matrix<T, Real> rows, int columns) const {
    for (int c = 0; c < columns; ++c)
      unrolled<Known::kAntennas>(1, side_.antennas(), [&](int i) { exchange(rows, i, c); });
  }
  template <class T>
  MOVANT_INLINE void undo(Matrix<T, Real> rows, int columns) const {
    const int count = side_.antennas();
    for (int c = 0; c < columns; ++c)
      unrolled<Known::kAntennas>(1, count, [&](int i) { exchange(rows, count - i, c); });
  }

  // Which row comes in each place, in 4 bits each. It is for one lane, and up to 8 antennas.
  [[nodiscard]] MOVANT_INLINE unsigned as_digits() const {
    static_assert(kWidth == 1 && Known::kAntennas <= 8);
    unsigned digits = kOwnOrder;
    unrolled<Known::kAntennas>(1, Known::kAntennas, [&](int i) {
      const unsigned there = 4 * to_integer(partners_[i]);
      const unsigned difference = (digits >> (4 * i) ^ digits >> there) & 15U;
      digits ^= difference << (4 * i) | difference << there;
    });
    return digits;
  }

 private:
  // Past this row, going lane by lane is cheaper than blending every earlier row.
  static constexpr int kBlendLimit = 2 * kWidth;

  template <class T>
  MOVANT_INLINE void exchange(Matrix<T, Real> rows, int i, int c) const {
    if constexpr (Floating<Real>) {
      T& there = rows(static_cast<int>(partners_[i]), c);
      const T leaving = rows(i, c);
      rows(i, c) = there;
      there = leaving;
      return;
    }
    if (i > kBlendLimit) {
      for (int lane = 0; lane < kWidth; ++lane) {
        Real* here = reinterpret_cast<Real*>(&rows(i, c));
        Real* there =
            reinterpret_cast<Real*>(&rows(static_cast<int>(lane_of(partners_[i], lane)), c));
        for (int part = 0; part < 2; ++part) {
          const ScalarOf<Real> held = lane_of(here[part], lane);
          lane_of(here[part], lane) = lane_of(there[part], lane);
          lane_of(there[part], lane) = held;
        }
      }
      return;
    }
    const T leaving = rows(i, c);
    T arriving = leaving;
    for (int m = 0; m < i; ++m) {
      const MaskOf<Real> partner = partners_[i] == Real(m);
      arriving = select(partner, rows(m, c), arriving);
      rows(m, c) = select(partner, leaving, rows(m, c));
    }
    rows(i, c) = arriving;
  }

  Side<Real, Known> side_;
  Temporary<Real, Real, Known::kAntennas> partners_{};
};

}  // namespace movant::kernels
