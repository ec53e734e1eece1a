// The rule of `fp-gd`: a step of a quarter wavelength down the gradient, clamped to the region.
#pragma once

#include "kernels/movement/rule.hpp"

namespace movant::kernels {

struct GradientRule {
  static constexpr bool kKeepsSpacing = false;

  template <class Real, class Known>
  static MOVANT_INLINE Real curvature(const Side<Real, Known>& /*side*/,
                                      const AntennaTerms<Real>& /*terms*/,
                                      const Derivatives<Real>& slope) {
    constexpr double kLongestStep = 0.25;
    return length(slope.gradient) * Real(1 / kLongestStep);
  }

  template <class Real, class Known>
  static MOVANT_INLINE Point<Real> place(const Side<Real, Known>& /*side*/,
                                         const IterationSettings& /*settings*/,
                                         const FreeSpace<Real>& space, const Point<Real>& /*from*/,
                                         const Point<Real>& target, MaskOf<Real> /*lanes*/) {
    return space.clamped(target);
  }
};

}  // namespace movant::kernels
