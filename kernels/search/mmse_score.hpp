// The weighted rate of an MMSE receiver as a function of one antenna's scaled streams u. With
// E = (I + Σ_m≠n u_m u_mᴴ)⁻¹ from the other antennas, user k's rate is
//     −log₂(E_kk − |(E u)_k|² / (1 + uᴴ E u)).
#pragma once

#include "kernels/search/grid.hpp"
#include "kernels/search/trust.hpp"

namespace movant::kernels {

// E = Mᴴ M with M lower triangular. The streams are in reverse, so that the users' part of E u
// needs only the last block of M. `Streams` is their count, or 0 if that is not known.
template <class Real, class Known, int Streams = 0>
class MmseScore {
 public:
  MOVANT_INLINE MmseScore(const Side<Real, Known>& side, const GridLayout& at, int streams,
                          Ranking ranking)
      : side_(side), at_(at), streams_(streams), ranking_(ranking) {}

  MOVANT_INLINE int streams() const { return Streams > 0 ? Streams : streams_; }

  MOVANT_THREAD_INLINE void leave_out(int antenna, const Trust<Real>& trust) const {
    sum_others(antenna, trust);
    factorize();
    side_.team().each(streams(), [&](int j) MOVANT_IN_PLACE { invert_column(j); });
  }

  MOVANT_INLINE Real operator()(Complexes<Real> u) const {
    const int count = streams();
    const int last = count - 1;
    const auto errors = side_.station.reals(at_.errors);
    auto t = side_.station.template own_temporary<Streams>(at_.whitened);
    Real total = Real(1);
    unrolled<Streams>(0, count, [&](int i) MOVANT_IN_PLACE {
      Complex<Real> sum = m(i, i).re * u[last - i];
      unrolled<Streams>(0, i, [&](int j) MOVANT_IN_PLACE { sum = fma(m(i, j), u[last - j], sum); });
      t[i] = sum;
      total = total + norm(sum);
    });
    const Real share = Real(-1) / total;
    Real value = Real(0);
    Real product = Real(1);
    unrolled<Known::kUsers>(0, side_.users(), [&](int k) MOVANT_IN_PLACE {
      const int i = last - k;
      Complex<Real> filtered = m(i, i).re * t[i];  // (E u)_k
      unrolled<Streams>(i + 1, count, [&](int j) MOVANT_IN_PLACE {
        filtered = conj_fma(m(j, i), t[j], filtered);
      });
      const Real error =
          max(fma(share, norm(filtered), errors[k]), Real(kEpsilon<Real>) * errors[k]);
      if (ranking_ == Ranking::kEqualRates) {
        product = product * error;
        if (k % 4 < 3 && k + 1 < side_.users()) return;
        value = value - rough_log2(max(product, Real(kTiny<Real>)));
        product = Real(1);
        return;
      }
      value = fma(side_.weights()[k], worth_of_error(ranking_, error), value);
    });
    return value;
  }

 private:
  // One square holds L = M⁻¹ below its diagonal, and M, transposed, on and above it.
  MOVANT_INLINE ComplexMatrix<Real> l() const { return side_.station.matrix(at_.gram, streams()); }
  MOVANT_INLINE Complex<Real>& m(int i, int j) const { return l()(j, i); }

  // E⁻¹
  MOVANT_INLINE void sum_others(int antenna, const Trust<Real>& trust) const {
    const int last = streams() - 1;
    const auto scales = side_.column_scales();
    const auto trusted = side_.station.reals(at_.trusted);
    side_.team().each(side_.antennas(), [&](int n) MOVANT_IN_PLACE {
      trusted[n] = n == antenna ? Real(0) : square(trust.at(side_.positions()[n]));
      if (!trust.distorts()) return;
      Real power = Real(0);
      MOVANT_THREAD_LOOP
      for (int j = 0; j <= last; ++j) power = power + norm(scales[j] * side_.fields()(n, j));
      trusted[n] = trusted[n] / trust.noise_beside(trusted[n] * power);
    });
    side_.team().each(streams(), [&](int i) MOVANT_IN_PLACE {
      for (int j = 0; j <= i; ++j) {
        auto sum = Complex<Real>::zero();
        for (int n = 0; n < side_.antennas(); ++n)
          sum =
              conj_fma(side_.fields()(n, last - j), trusted[n] * side_.fields()(n, last - i), sum);
        l()(i, j) = fma(scales[last - i] * scales[last - j], sum, {Real(i == j ? 1 : 0), Real(0)});
      }
    });
  }

  // By Cholesky's method, a column at a time.
  MOVANT_INLINE void factorize() const {
    thread_unrolled<Streams>(streams(), [&](int j) MOVANT_IN_PLACE {
      const Real inverse = Real(1) / sqrt(l()(j, j).re - squared_norm(l().row(j), j));
      side_.team().each_row(j, streams(), [&](int i) MOVANT_IN_PLACE {
        l()(i, j) = i == j ? Complex<Real>{inverse, Real(0)}
                           : inverse * (l()(i, j) - inner_product(l().row(j), l().row(i), j));
      });
    });
  }

  // Its squared length is an entry on the diagonal of E.
  MOVANT_INLINE void invert_column(int j) const {
    Real length = square(m(j, j).re);
    for (int i = j + 1; i < streams(); ++i) {
      auto sum = Complex<Real>::zero();
      for (int k = j; k < i; ++k) sum = fnma(l()(i, k), m(k, j), sum);
      m(i, j) = m(i, i).re * sum;
      length = length + norm(m(i, j));
    }
    side_.station.reals(at_.errors)[streams() - 1 - j] = length;
  }

  Side<Real, Known> side_;
  GridLayout at_;
  int streams_;
  Ranking ranking_;
};

}  // namespace movant::kernels
