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
  struct Words {
    std::uint32_t of[4][kWidth];
  };

  MOVANT_INLINE RandomSource(std::uint64_t seed, Reals<Real> identity)
      : key_{{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32U)}} {
    for (int lane = 0; lane < kWidth; ++lane) realization_[lane] = whole(identity[0], lane) << 16U | whole(identity[1], lane);
  }

  // The loop over lanes is one that compilers vectorise.
  MOVANT_HD Words words(std::uint32_t purpose, Real major, Real minor) const {
    Words drawn;
    MOVANT_KEEP_LOOP
    for (int lane = 0; lane < kWidth; ++lane) {
      const auto bits = r123::Philox4x32{}({{realization_[lane], purpose, whole(major, lane), whole(minor, lane)}}, key_);
      for (int i = 0; i < 4; ++i) drawn.of[i][lane] = bits.v[i];
    }
    return drawn;
  }

  MOVANT_HD FourUniforms<Real> uniforms(std::uint32_t purpose, int major, int minor) const {
    const Words bits = words(purpose, Real(major), Real(minor));
    FourUniforms<Real> drawn;
    for (int i = 0; i < 4; ++i) {
      ScalarOf<Real> values[kWidth];
      for (int lane = 0; lane < kWidth; ++lane) values[lane] = static_cast<ScalarOf<Real>>(bits.of[i][lane]);
      drawn.u[i] = (from_bits<Real>(values) + Real(0.5)) * Real(0x1p-32);
    }
    return drawn;
  }

 private:
  static MOVANT_INLINE std::uint32_t whole(const Real& value, int lane) { return static_cast<std::int32_t>(lane_of(value, lane)); }

  r123::Philox4x32::key_type key_;
  std::uint32_t realization_[kWidth];
};

// CN(0, variance) from two uniforms.
template <class Real>
MOVANT_INLINE Complex<Real> complex_normal(Real variance, Real magnitude, Real phase) {
  return sqrt(-variance * logarithm(magnitude)) * exp_j_pi(Real(2) * phase);
}

// A uniformly random permutation of 0 .. count − 1 in each lane, by Fisher and Yates's method.
template <class Real>
MOVANT_HD void draw_permutation(const RandomSource<Real>& random, std::uint32_t purpose, Real iteration, Real sweep, int count, Reals<Real> order) {
  order[0] = Real(0);
  for (int first = 1; first < count; first += 4) {
    const auto bits = random.words(purpose, iteration, fma(sweep, Real(kMaxAntennas), Real(first)));
    for (int i = first; i < first + 4 && i < count; ++i) {
      ScalarOf<Real> places[Lane<Real>::kWidth];
      for (int lane = 0; lane < Lane<Real>::kWidth; ++lane) {
        places[lane] = static_cast<ScalarOf<Real>>(static_cast<std::int32_t>(((bits.of[i - first][lane] >> 8U) * (i + 1U)) >> 24U));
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
