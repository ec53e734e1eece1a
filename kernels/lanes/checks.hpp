// What a debug build checks: that an index is within its array, and that a value is not stale. In a
// release build none of it leaves any code.
#pragma once

#include <cassert>

#include "kernels/lanes/lane.hpp"

namespace movant::kernels {

#if defined(NDEBUG)
inline constexpr bool kChecked = false;
#define MOVANT_IF_CHECKED(...)
#else
inline constexpr bool kChecked = true;
#define MOVANT_IF_CHECKED(...) __VA_ARGS__
#endif

// A stale value is overwritten with this NaN, which no operation makes. It may be copied, but a
// CPU pack refuses to compute with it. In a thread, it spoils the result.
template <class Real>
inline constexpr BitsOf<Real> kStaleBits = static_cast<BitsOf<Real>>(kIsSingle<Real>
                                                                         ? 0x7FA57A1EU
                                                                         : 0x7FF40000057A1E00U);

template <class Real>
MOVANT_INLINE Real stale_value() {
  BitsOf<Real> lanes[Lane<Real>::kWidth];
  for (BitsOf<Real>& lane : lanes) lane = kStaleBits<Real>;
  return from_bits<Real>(lanes);
}

}  // namespace movant::kernels
