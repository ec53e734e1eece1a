// The paper's rule: minimise the quadratic bound of (15) over the feasible set.
#pragma once

#include "kernels/movement/gradient_rule.hpp"

namespace movant::kernels {

struct BsumRule {
  static constexpr bool kKeepsSpacing = true;

  // The Hessian's largest eigenvalue, raised so that the step is no longer than `fp-gd`'s.
  template <class Real, class Known>
  static MOVANT_INLINE Real curvature(const Side<Real, Known>& side,
                                      const AntennaTerms<Real>& terms,
                                      const Derivatives<Real>& slope) {
    return max(slope.largest_curvature(), GradientRule::curvature(side, terms, slope));
  }

  // (16), by Algorithm 1.
  template <class Real, class Known>
  static MOVANT_INLINE Point<Real> place(const Side<Real, Known>& side,
                                         const IterationSettings& settings,
                                         const FreeSpace<Real>& space, const Point<Real>& from,
                                         const Point<Real>& target, MaskOf<Real> lanes) {
    return project(space, side.discs(), settings.projection, from, target, lanes);
  }
};

}  // namespace movant::kernels
