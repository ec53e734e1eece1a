// What a debug build checks: that an index is within its array, and that a value is not stale. In a
// release build none of it leaves any code.
#pragma once

#include <cassert>

#include "kernels/lanes/lane.hpp"

namespace movant::kernels {

#if defined(NDEBUG)
inline constexpr bool kChecked = false;

struct Extent {
  Extent() = default;
  MOVANT_INLINE explicit Extent(int /*reals*/) {}
  MOVANT_INLINE void check(int /*end*/) const {}
  [[nodiscard]] MOVANT_INLINE Extent after(int /*reals*/) const { return {}; }
};
#else
inline constexpr bool kChecked = true;

// How many reals a view may reach.
class Extent {
 public:
  Extent() = default;
  MOVANT_INLINE explicit Extent(int reals) : reals_(reals) {}
  MOVANT_INLINE void check(int end) const { assert(end <= reals_ && "out of bounds"); }
  [[nodiscard]] MOVANT_INLINE Extent after(int reals) const { return Extent(reals_ - reals); }

 private:
  int reals_ = INT32_MAX;
};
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
