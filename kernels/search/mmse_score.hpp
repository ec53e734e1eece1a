// The weighted rate of an MMSE receiver as a function of one antenna's scaled streams u. With
// E = (I + Σ_m≠n u_m u_mᴴ)⁻¹ from the other antennas, user k's rate is
//     −log₂(E_kk − |(E u)_k|² / (1 + uᴴ E u)).
#pragma once

#include "kernels/linalg/cholesky.hpp"
#include "kernels/linalg/factor.hpp"
#include "kernels/search/grid.hpp"
#include "kernels/search/trust.hpp"

namespace movant::kernels {

// E = Mᴴ M with M lower triangular. The streams are in reverse, so that the users' part of E u
// needs only the last block of M.
template <class Real, class Known>
class MmseScore {
 public:
  MOVANT_INLINE MmseScore(const Side<Real, Known>& side, const GridLayout& at, int streams,
                          Ranking ranking)
      : side_(side), at_(at), streams_(streams), ranking_(ranking) {}

  MOVANT_INLINE int streams() const { return streams_; }

  MOVANT_HD void leave_out(int antenna, const Trust<Real>& trust) const {
    const int last = streams() - 1;
    const auto l = side_.station.matrix(at_.gram, streams());
    const auto scales = side_.column_scales();
    const auto u = side_.station.complexes(at_.whitened);
    for (int i = 0; i <= last; ++i) set_unit_vector(l.row(i), i + 1, i);
    for (int m = 0; m < side_.antennas(); ++m) {
      if (m == antenna) continue;
      const Real trusted = trust.at(side_.positions()[m]);
      for (int i = 0; i <= last; ++i) {
        u[i] = (trusted * scales[last - i]) * side_.fields()(m, last - i);
        for (int j = 0; j <= i; ++j) l(i, j) = conj_fma(u[j], u[i], l(i, j));
      }
    }
    cholesky(l, streams());
    invert_factor(l, streams());
    for (int k = 0; k < side_.users(); ++k) {
      Real error = Real(0);
      for (int j = last - k; j <= last; ++j) error = error + norm(l(j, last - k));
      side_.station.reals(at_.errors)[k] = error;
    }
  }

  MOVANT_INLINE Real operator()(Complexes<Real> u) const {
    if (Known::kUsers > 0 && streams_ > Known::kUsers) return score<2 * Known::kUsers>(u);
    return score<Known::kUsers>(u);
  }

 private:
  // `Streams` is the count, or 0 if that is not known.
  template <int Streams>
  MOVANT_HD Real score(Complexes<Real> u) const {
    const int count = Streams > 0 ? Streams : streams();
    const int last = count - 1;
    const auto m = side_.station.matrix(at_.gram, count);
    const auto errors = side_.station.reals(at_.errors);
    auto t = side_.station.template temporary<Complex<Real>, Streams>(at_.whitened);
    Real total = Real(1);
    unrolled<Streams>(0, count, [&](int i) {
      Complex<Real> sum = m(i, i).re * u[last - i];
      unrolled<Streams>(0, i, [&](int j) { sum = fma(m(i, j), u[last - j], sum); });
      t[i] = sum;
      total = total + norm(sum);
    });
    const Real share = Real(-1) / total;
    Real value = Real(0);
    Real product = Real(1);
    unrolled<Known::kUsers>(0, side_.users(), [&](int k) {
      const int i = last - k;
      Complex<Real> filtered = m(i, i).re * t[i];  // (E u)_k
      unrolled<Streams>(i + 1, count, [&](int j) { filtered = conj_fma(m(j, i), t[j], filtered); });
      const Real error =
          max(fma(share, norm(filtered), errors[k]), Real(kEpsilon<Real>) * errors[k]);
      if (ranking_ == Ranking::kEqualRates) {
        product = product * error;
        if (k % 4 < 3 && k + 1 < side_.users()) return;
        value = value - rough_log2(max(product, Real(kTiny<Real>)));
        product = Real(1);
        return;
      }
      const Real rate = -rough_log2(error);
      value = fma(side_.weights()[k],
                  ranking_ == Ranking::kLogRates ? rough_log2(rate + Real(1e-4)) : rate, value);
    });
    return value;
  }

  Side<Real, Known> side_;
  GridLayout at_;
  int streams_;
  Ranking ranking_;
};

}  // namespace movant::kernels
