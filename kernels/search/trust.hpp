// How a robust search discounts a place. Errors shrink its mean channels by ρ, and add their lost
// power to its noise. So its streams count ρ / √(1 + load (1 + v − ρ²)) times, where the load is
// their mean power and ρ is that of a path in an average direction.
//
// Distortion of the share s raises the noise at a place to 1 + s‖u‖², for its scaled streams u. By
// duality that holds on the transmit side too.
#pragma once

#include "kernels/data/settings.hpp"
#include "kernels/lanes/algebra.hpp"
#include "kernels/lanes/elementary.hpp"
#include "kernels/lanes/views.hpp"

namespace movant::kernels {

template <class Real>
class Trust {
 public:
  // The errors are read once, since a GPU is slow in double precision.
  MOVANT_INLINE Trust(const Errors& errors, Real load, float distortion = 0)
      : errs_(errors.in_channel()),
        decay_(Real(-2 * kPi * kPi) * Real(errors.across)),
        gain_variance_(errors.gain),
        load_(load),
        distortion_(distortion) {}

  MOVANT_INLINE Real at(const Point<Real>& x) const {
    if (!errs_) return Real(1);
    const Real coherence = exponential(max(decay_ * norm(x), Real(-30)));
    return sqrt(coherence / fma(load_, gain_variance_ + (Real(1) - coherence), Real(1)));
  }

  MOVANT_INLINE void discount(const Point<Real>& x, Complexes<Real> streams, int count) const {
    if (!errs_) return;
    const Real factor = at(x);
    for (int j = 0; j < count; ++j) streams[j] = factor * streams[j];
  }

  MOVANT_INLINE bool distorts() const { return distortion_ > 0; }
  MOVANT_INLINE Real noise_beside(Real power) const {
    return fma(Real(distortion_), power, Real(1));
  }
  // After that discount, for all the streams at a place.
  MOVANT_INLINE void whiten(Complexes<Real> streams, int count) const {
    scale_elements(streams, count, Real(1) / sqrt(noise_beside(squared_norm(streams, count))));
  }

 private:
  bool errs_;
  Real decay_;
  Real gain_variance_;
  Real load_;
  float distortion_;
};

}  // namespace movant::kernels
