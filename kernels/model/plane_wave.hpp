// A stream is a sum of plane waves: z(x) = Σ_l t_l, with t_l = g_l exp(−j2π d_l·x). Here are its
// value, its slope and its curvature.
#pragma once

#include "kernels/lanes/elementary.hpp"
#include "kernels/lanes/views.hpp"

namespace movant::kernels {

// Calls take(l, exp(−j2π directions[l]·x)) for each path, in order.
template <class Real, class Count, class Take>
MOVANT_INLINE void for_each_phasor(Points<Real> directions, Count count, const Point<Real>& x,
                                   const Take& take) {
  const Point<Real> back{-x.x, -x.y};
  const auto take_one = [&](int l)
                            MOVANT_IN_PLACE { take(l, exp_j_2pi(dot(directions[l], back))); };
  if constexpr (Lane<Real>::kWidth == 1) {
    repeat(count, take_one);
  } else {
    int l = 0;
    const auto take_several = [&]<int Size>(Real(&turns)[Size]) MOVANT_IN_PLACE {
      Complex<Real> phasors[Size];
      for (int i = 0; i < Size; ++i) turns[i] = dot(directions[l + i], back);
      exp_j_2pi(turns, phasors);
      for (int i = 0; i < Size; ++i) take(l + i, phasors[i]);
      l += Size;
    };
    Real four[4], two[2];
    while (l + 4 <= count) take_several(four);
    if (l + 2 <= count) take_several(two);
    if (l < count) take_one(l);
  }
}

// The same for one path.
template <class Real>
MOVANT_INLINE Complex<Real> phasor_at(const Point<Real>& direction, const Point<Real>& x) {
  return exp_j_2pi(-dot(direction, x));
}

template <class Real>
MOVANT_THREAD_INLINE void sample_phasors(Points<Real> directions, int count, const Point<Real>& x,
                                         Complexes<Real> phasors) {
  for_each_phasor(directions, count, x,
                  [&](int l, const Complex<Real>& phasor) { phasors[l] = phasor; });
}

template <class Real, class Count>
struct Paths {
  Points<Real> directions;
  Complexes<Real> gains;
  Count count;

  // z(x)
  MOVANT_INLINE Complex<Real> at(const Point<Real>& x) const {
    ProductSums<Real> sums;
    for_each_phasor(directions, count, x,
                    [&](int l, const Complex<Real>& phasor) { sums.add(gains[l], phasor); });
    return sums.plain();
  }
  // Calls take(d_l, t_l) for each path, at x or where the phasors were sampled.
  template <class Take>
  MOVANT_INLINE void each_term(const Point<Real>& x, const Take& take) const {
    for_each_phasor(directions, count, x, [&](int l, const Complex<Real>& phasor) MOVANT_IN_PLACE {
      take(directions[l], gains[l] * phasor);
    });
  }
  template <class Take>
  MOVANT_INLINE void each_term(Complexes<Real> phasors, const Take& take) const {
    repeat(count, [&](int l) MOVANT_IN_PLACE { take(directions[l], gains[l] * phasors[l]); });
  }
};

// An f that depends on z has an error e = ∂f/∂conj(z). Its slopes and curvatures are summed without
// these factors, which come in once at the end.
inline constexpr double kSlopeUnit = 4 * kPi;
inline constexpr double kCurvatureUnit = 8 * kPi * kPi;

// One wave's part of ∇f = 2 Re(conj(e) ∇z), given conj(e) t.
template <class Real>
MOVANT_INLINE Point<Real> wave_slope(const Point<Real>& direction, const Complex<Real>& product) {
  return product.im * direction;
}

// Σ d t, so that ∇z is −j2π times it. It gives a whole stream's part, for an e that may come later.
template <class Real>
struct StreamSlope {
  Complex<Real> along_x = Complex<Real>::zero();
  Complex<Real> along_y = Complex<Real>::zero();

  MOVANT_INLINE void add(const Point<Real>& direction, const Complex<Real>& term) {
    along_x = fma(direction.x, term, along_x);
    along_y = fma(direction.y, term, along_y);
  }
  MOVANT_INLINE Point<Real> pull_back(const Complex<Real>& error) const {
    return {cross(error, along_x), cross(error, along_y)};
  }
};

template <class Real>
struct Derivatives {
  Point<Real> gradient;
  Real xx, xy, yy;  // the Hessian

  // Adds those of q |Δz|² + 2 Re(conj(e) Δz), whose Hessian is 2 Re(conj(e) ∇²z + q ∇z ∇zᴴ).
  template <class Count, class Place>
  MOVANT_INLINE void add_stream(const Paths<Real, Count>& paths, const Place& place,
                                const Complex<Real> error, Real quadratic) {
    StreamSlope<Real> slope;
    paths.each_term(place, [&](const Point<Real>& d, const Complex<Real>& term) MOVANT_IN_PLACE {
      slope.add(d, term);
      const Point<Real> bend = dot(error, term) * d;
      xx = fnma(bend.x, d.x, xx);
      xy = fnma(bend.x, d.y, xy);
      yy = fnma(bend.y, d.y, yy);
    });
    gradient = gradient + slope.pull_back(error);
    xx = fma(quadratic, norm(slope.along_x), xx);
    xy = fma(quadratic, dot(slope.along_x, slope.along_y), xy);
    yy = fma(quadratic, norm(slope.along_y), yy);
  }
  MOVANT_INLINE Derivatives with_units() const {
    const Real unit = Real(kCurvatureUnit);
    return {Real(kSlopeUnit) * gradient, unit * xx, unit * xy, unit * yy};
  }

  MOVANT_INLINE friend Derivatives operator+(const Derivatives& a, const Derivatives& b) {
    return {a.gradient + b.gradient, a.xx + b.xx, a.xy + b.xy, a.yy + b.yy};
  }
  MOVANT_INLINE Real largest_curvature() const {
    return fma(Real(0.5), xx + yy, length(Point<Real>{Real(0.5) * (xx - yy), xy}));
  }
};

}  // namespace movant::kernels
