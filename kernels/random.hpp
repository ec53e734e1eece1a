// Counter-based random numbers. A draw depends on the seed, the realization, its purpose and two
// indices, and on nothing else: not on the lane, the batch, the scheme or the sweep point.
#pragma once

#include <Random123/philox.h>

#include "kernels/elementary.hpp"
#include "kernels/station.hpp"

namespace movant::kernels {

// Purposes that come in twos are offset by the side. Renumbering them changes every result.
enum Purpose : std::uint32_t {
  kUserPath = 0,
  kUserDistance = 2,
  kSiPath = 4,
  kInterUserGain = 6,
  kUserPathError = 7,
  kSiDirectionError = 9,
  kSiGainError = 11,
  kPlacement = 12,
  kRandomBeam = 14,
  kVisitOrder = 15,
  kSearchGrid = 17,
  kSearchUser = 19,
  kSearchKick = 21,
};

// Uniform on (0, 1).
template <class Real>
struct FourUniforms {
  Real u[4];
};

template <class Real>
class RandomSource {
  static constexpr int kWidth = Lane<Real>::kWidth;

 public:
  // Draws that are made together keep a CPU's multipliers busy.
  static constexpr int kRun = kWidth > 1 ? 4 : 1;

  template <int Count>
  struct Words {
    std::uint32_t of[4][Count * kWidth];
  };

  MOVANT_INLINE RandomSource(std::uint64_t seed, Reals<Real> identity)
      : key_{{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32U)}} {
    for (int lane = 0; lane < kWidth; ++lane)
      realization_[lane] = whole(identity[0], lane) << 16U | whole(identity[1], lane);
  }

  // For `Count` consecutive values of `minor`. Compilers vectorise the second loop.
  template <int Count>
  MOVANT_HD Words<Count> words(std::uint32_t purpose, Real major, Real minor) const {
    Words<Count> drawn;
    for (int c = 0; c < Count; ++c) {
      for (int lane = 0; lane < kWidth; ++lane) {
        drawn.of[0][c * kWidth + lane] = realization_[lane];
        drawn.of[2][c * kWidth + lane] = whole(major, lane);
        drawn.of[3][c * kWidth + lane] = whole(minor, lane) + c;
      }
    }
    MOVANT_KEEP_LOOP
    for (int at = 0; at < Count * kWidth; ++at) {
      const auto bits =
          r123::Philox4x32{}({{drawn.of[0][at], purpose, drawn.of[2][at], drawn.of[3][at]}}, key_);
      for (int i = 0; i < 4; ++i) drawn.of[i][at] = bits.v[i];
    }
    return drawn;
  }

  MOVANT_HD FourUniforms<Real> uniforms(std::uint32_t purpose, int major, int minor) const {
    return as_uniforms(words<1>(purpose, Real(major), Real(minor)), 0);
  }

  // Calls take(minor, uniforms(purpose, major, minor)) for each minor below `count`.
  template <class Take>
  MOVANT_INLINE void for_each(std::uint32_t purpose, int major, int count, const Take& take) const {
    for (int first = 0; first < count; first += kRun) {
      const Words<kRun> bits = words<kRun>(purpose, Real(major), Real(first));
      for (int c = 0; c < kRun && first + c < count; ++c) take(first + c, as_uniforms(bits, c));
    }
  }

 private:
  template <int Count>
  static MOVANT_INLINE FourUniforms<Real> as_uniforms(const Words<Count>& bits, int c) {
    FourUniforms<Real> drawn;
    for (int i = 0; i < 4; ++i) {
      ScalarOf<Real> values[kWidth];
      for (int lane = 0; lane < kWidth; ++lane)
        values[lane] = static_cast<ScalarOf<Real>>(bits.of[i][c * kWidth + lane]);
      drawn.u[i] = (from_bits<Real>(values) + Real(0.5)) * Real(0x1p-32);
    }
    return drawn;
  }

  static MOVANT_INLINE std::uint32_t whole(const Real& value, int lane) {
    return static_cast<std::int32_t>(lane_of(value, lane));
  }

  r123::Philox4x32::key_type key_;
  std::uint32_t realization_[kWidth];
};

// CN(0, variance) from two uniforms.
template <class Real>
MOVANT_INLINE Complex<Real> complex_normal(Real variance, Real magnitude, Real phase) {
  return sqrt(-variance * logarithm(magnitude)) * exp_j_2pi(phase);
}

// A uniformly random permutation of 0 .. count − 1 in each lane, by Fisher and Yates's method.
template <class Real>
MOVANT_HD void draw_permutation(const RandomSource<Real>& random, std::uint32_t purpose,
                                Real iteration, Real sweep, int count, Reals<Real> order) {
  order[0] = Real(0);
  for (int first = 1; first < count; first += 4) {
    const auto bits =
        random.template words<1>(purpose, iteration, fma(sweep, Real(kMaxAntennas), Real(first)));
    for (int i = first; i < first + 4 && i < count; ++i) {
      ScalarOf<Real> places[Lane<Real>::kWidth];
      for (int lane = 0; lane < Lane<Real>::kWidth; ++lane) {
        places[lane] = static_cast<ScalarOf<Real>>(
            static_cast<std::int32_t>(((bits.of[i - first][lane] >> 8U) * (i + 1U)) >> 24U));
      }
      const auto place = from_bits<Real>(places);
      Real last = Real(i);
      for (int m = 0; m < i; ++m) {
        last = select(place == Real(m), order[m], last);
        order[m] = select(place == Real(m), Real(i), order[m]);
      }
      order[i] = last;
    }
  }
}

}  // namespace movant::kernels
