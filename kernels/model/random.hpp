// Counter-based random numbers. A draw depends on the seed, the realization, its purpose and two
// indices, and on nothing else: not on the lane, the batch, the scheme or the sweep point.
#pragma once

#include "kernels/data/station.hpp"
#include "kernels/lanes/elementary.hpp"
#include "kernels/lanes/philox.hpp"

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
  kFurtherLayout = 23,
  kSwarmPull = 25,
  kOtherFade = 27,
  kOtherInterUserFade = 29,
  kUserEnd = 30,
  kUserEndError = 32,
  kUserGrid = 34,
};

// Uniform on (0, 1).
template <class Real>
struct FourUniforms {
  Real u[4];
};

template <class Real>
class RandomSource {
 public:
  MOVANT_INLINE RandomSource(std::uint64_t seed, Reals<Real> identity)
      : seed_(seed), identity_(identity) {}

  MOVANT_INLINE Words<Real> words(std::uint32_t purpose, Real major, Real minor) const {
    Words<Real> drawn[1] = {counter(purpose, major, minor)};
    philox(drawn, seed_);
    return drawn[0];
  }

  MOVANT_HD FourUniforms<Real> uniforms(std::uint32_t purpose, int major, int minor) const {
    return as_uniforms(words(purpose, Real(major), Real(minor)));
  }

  // Calls take(minor, uniforms(purpose, major, minor)) for each minor below `count`.
  template <class Take>
  MOVANT_INLINE void for_each(std::uint32_t purpose, int major, int count, const Take& take) const {
    for (int first = 0; first < count; first += kRun) {
      Words<Real> drawn[kRun];
      draw_run(purpose, major, first, drawn);
      for (int c = 0; c < kRun && first + c < count; ++c) take(first + c, as_uniforms(drawn[c]));
    }
  }

 private:
  // Draws that are made together keep a CPU's multipliers busy.
  static constexpr int kRun = Lane<Real>::kWidth > 1 ? 4 : 1;

  MOVANT_INLINE Words<Real> counter(std::uint32_t purpose, Real major, Real minor) const {
    return {{to_integer(identity_[0]) << 16U | to_integer(identity_[1]), to_integer(Real(purpose)),
             to_integer(major), to_integer(minor)}};
  }

  MOVANT_HD void draw_run(std::uint32_t purpose, int major, int first,
                          Words<Real> (&drawn)[kRun]) const {
    for (int c = 0; c < kRun; ++c) drawn[c] = counter(purpose, Real(major), Real(first + c));
    philox(drawn, seed_);
  }

  // (word + ½) / 2^32
  static MOVANT_INLINE FourUniforms<Real> as_uniforms(const Words<Real>& words) {
    FourUniforms<Real> drawn;
    for (int i = 0; i < 4; ++i) {
      const auto word = words.of[i];
      const Real whole = kIsSingle<Real> ? fma(from_integer<Real>(word >> 16U), Real(0x1p16),
                                               from_integer<Real>(word & 0xFFFFU))
                                         : from_integer<Real>(word);
      drawn.u[i] = fma(whole, Real(0x1p-32), Real(0x1p-33));
    }
    return drawn;
  }

  std::uint64_t seed_;
  Reals<Real> identity_;
};

// CN(0, variance) from two uniforms.
template <class Real>
MOVANT_INLINE Complex<Real> complex_normal(Real variance, Real magnitude, Real phase) {
  return sqrt(-variance * logarithm(magnitude)) * exp_j_2pi(phase);
}

}  // namespace movant::kernels
