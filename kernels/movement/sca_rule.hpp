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
  const auto of_stream = [](const auto& paths, Real quadratic, const Complex<Real>& value,
                            const Complex<Real>& error) MOVANT_IN_PLACE {
    Real peak = Real(0);
    repeat(paths.count, [&](int l) MOVANT_IN_PLACE {
      const Real stretch = norm(paths.directions[l]);
      peak =
          fma(sqrt(norm(paths.gains[l])), select(stretch > Real(1.0001), stretch, Real(1)), peak);
    });
    const Real linear = sqrt(norm(fma(-quadratic, value, error)));
    return peak * fma(Real(4) * quadratic, peak, Real(2) * linear);
  };
  const Real bound = side.team().sum_users(side.members(), [&](int k) MOVANT_IN_PLACE {
    const Real leaked = side.other().has_user(k)
                            ? of_stream(leaked_paths(side, k), terms.energy, terms.values.leaked[k],
                                        terms.errors.leaked[k])
                            : Real(0);
    if (!side.has_user(k)) return leaked;
    return leaked + of_stream(own_paths(side, k), side.stream_weights()[k] * terms.energy,
                              terms.values.own[k], terms.errors.own[k]);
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
