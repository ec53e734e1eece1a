// The weighted rate of an MMSE receiver as a function of one antenna's scaled streams u. With
// E = (I + Σ_m≠n u_m u_mᴴ)⁻¹ from the other antennas, user k's rate is
//     −ln(E_kk − |(E u)_k|² / (1 + uᴴ E u)).
#pragma once

#include "kernels/cholesky.hpp"
#include "kernels/factor.hpp"
#include "kernels/search/grid.hpp"

namespace movant::kernels {

// E⁻¹ = L Lᴴ is kept with the streams in reverse, so that the users' part of E u needs only the
// last block of L.
template <class Real, class Known, bool WithSi>
class MmseScore {
 public:
  MOVANT_INLINE MmseScore(const Side<Real, Known>& side, const GridLayout& at)
      : side_(side), at_(at) {}

  MOVANT_INLINE int streams() const { return WithSi ? side_.streams() : side_.users(); }

  MOVANT_HD void leave_out(int antenna) const {
    const int last = streams() - 1;
    const auto l = gram();
    const auto scales = column_scales(side_);
    const auto u = side_.station.complexes(at_.whitened);
    for (int i = 0; i <= last; ++i) set_unit_vector(l.row(i), i + 1, i);
    for (int m = 0; m < side_.antennas(); ++m) {
      if (m == antenna) continue;
      for (int i = 0; i <= last; ++i) {
        u[i] = scales[last - i] * side_.fields()(m, last - i);
        for (int j = 0; j <= i; ++j) l(i, j) = conj_fma(u[j], u[i], l(i, j));
      }
    }
    cholesky(l, streams());
    for (int k = 0; k < side_.users(); ++k) {
      set_unit_vector(u, k + 1, 0);
      forward_substitute(ComplexMatrix<Real>{l.row(last - k).from(last - k), l.columns}, k + 1, u);
      side_.station.reals(at_.errors)[k] = squared_norm(u, k + 1);
    }
  }

  // In nats.
  MOVANT_HD Real operator()(Complexes<Real> u) const {
    const int last = streams() - 1;
    const auto l = gram();
    const auto errors = side_.station.reals(at_.errors);
    auto t = side_.station.template temporary<Complex<Real>, (WithSi ? 2 : 1) * Known::kUsers>(
        at_.whitened);
    Real total = Real(1);
    MOVANT_UNROLL
    for (int i = 0; i <= last; ++i) {
      Complex<Real> rest = u[last - i];
      MOVANT_UNROLL
      for (int j = 0; j < i; ++j) rest = fnma(l(i, j), t[j], rest);
      t[i] = l(i, i).re * rest;
      total = fma(t[i].re, t[i].re, fma(t[i].im, t[i].im, total));
    }
    const Real share = Real(-1) / total;
    Real nats = Real(0);
    MOVANT_UNROLL
    for (int k = 0; k < side_.users(); ++k) {
      const int i = last - k;
      Complex<Real> rest = t[i];
      MOVANT_UNROLL
      for (int j = i + 1; j <= last; ++j) rest = conj_fnma(l(j, i), t[j], rest);
      t[i] = l(i, i).re * rest;
      const Real error = max(fma(share, norm(t[i]), errors[k]), Real(kEpsilon<Real>) * errors[k]);
      nats = fma(-side_.weights()[k], logarithm(error), nats);
    }
    return nats;
  }

 private:
  MOVANT_INLINE ComplexMatrix<Real> gram() const {
    return side_.station.matrix(at_.gram, streams());
  }

  Side<Real, Known> side_;
  GridLayout at_;
};

}  // namespace movant::kernels
