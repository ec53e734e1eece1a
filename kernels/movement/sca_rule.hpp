// The rule of `fp-sca`: a bound on the curvature everywhere, and (16a) replaced by its tangents.
#pragma once

#include "kernels/geometry/polygon.hpp"
#include "kernels/movement/rule.hpp"

namespace movant::kernels {

// A bound on ∇²f_n everywhere: (2π)² Σ_j 4 q_j s_j² + 2 |b_j| s_j, with s_j = Σ_l |g_jl| and
// b_j = e_j − q_j z_j. A path whose direction is outside the unit disc counts ‖d‖² times.
template <class Real, class Known>
MOVANT_THREAD_INLINE Real curvature_bound(const Side<Real, Known>& side,
                                          const AntennaTerms<Real>& terms) {
  // From held directions, a GPU would keep every stretch in a register, under any rule.
  const auto plain = side.station.side(side.index);
  Real bound = Real(0);
  thread_unrolled<Known::kStreams>(side.streams(), [&](int j) {
    const bool own = j < side.users();
    const auto gains = own ? side.gains().row(j) : side.si_gains().row(j - side.users());
    Real peak = Real(0);
    const auto directions = own ? plain.directions().row(j) : plain.si_directions();
    for (int l = 0; l < (own ? side.paths() : side.si_paths()); ++l) {
      const Real stretch = norm(directions[l]);
      peak = fma(sqrt(norm(gains[l])), select(stretch > Real(1.0001), stretch, Real(1)), peak);
    }
    const Real quadratic = side.stream_weights()[j] * terms.energy;
    const Real linear = sqrt(norm(fma(-quadratic, terms.values[j], terms.errors[j])));
    bound = fma(peak, fma(Real(4) * quadratic, peak, Real(2) * linear), bound);
  });
  return Real(4 * kPi * kPi) * bound;
}

struct ScaRule {
  static constexpr bool kKeepsSpacing = false;

  template <class Real, class Known>
  static MOVANT_INLINE Real curvature(const Side<Real, Known>& side,
                                      const AntennaTerms<Real>& terms,
                                      const Derivatives<Real>& /*slope*/) {
    return curvature_bound(side, terms);
  }

  template <class Real, class Known>
  static MOVANT_INLINE Point<Real> place(const Side<Real, Known>& /*side*/,
                                         const IterationSettings& /*settings*/,
                                         const FreeSpace<Real>& space, const Point<Real>& from,
                                         const Point<Real>& target, MaskOf<Real> /*lanes*/) {
    return project_on_polygon(space, from, target);
  }
};

}  // namespace movant::kernels
