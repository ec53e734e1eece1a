// How a robust search discounts a place. Errors shrink its mean channels by ρ, and add their lost
// power to its noise. So its streams count ρ / √(1 + load (1 + v − ρ²)) times, where the load is
// their mean power and ρ is that of a path in an average direction.
#pragma once

#include "kernels/data/settings.hpp"
#include "kernels/lanes/elementary.hpp"
#include "kernels/lanes/views.hpp"

namespace movant::kernels {

template <class Real>
struct Trust {
  const Errors& errors;
  Real load;

  MOVANT_INLINE Real at(const Point<Real>& x) const {
    if (!errors.exist()) return Real(1);
    const Real coherence =
        exponential(max(Real(-2 * kPi * kPi) * Real(errors.across) * norm(x), Real(-30)));
    return sqrt(coherence / fma(load, Real(errors.gain) + (Real(1) - coherence), Real(1)));
  }

  MOVANT_INLINE void discount(const Point<Real>& x, Complexes<Real> streams, int count) const {
    if (!errors.exist()) return;
    const Real factor = at(x);
    for (int j = 0; j < count; ++j) streams[j] = factor * streams[j];
  }
};

}  // namespace movant::kernels
