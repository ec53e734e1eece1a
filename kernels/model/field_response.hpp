// The channel of Section II-B at an antenna's position: z(x) = Σ_l g_l exp(−j2π d_l·x).
#pragma once

#include "kernels/data/station.hpp"
#include "kernels/lanes/elementary.hpp"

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

template <class Real>
MOVANT_THREAD_INLINE void sample_phasors(Points<Real> directions, int count, const Point<Real>& x,
                                         Complexes<Real> phasors) {
  for_each_phasor(directions, count, x,
                  [&](int l, const Complex<Real>& phasor) { phasors[l] = phasor; });
}

template <class Real, class Known>
MOVANT_INLINE void sample_si_phasors(const Side<Real, Known>& side, const Point<Real>& x,
                                     Complexes<Real> phasors) {
  side.team().in_runs(side.si_paths(), [&](int first, int count) MOVANT_IN_PLACE {
    for_each_phasor(side.si_directions().from(first), count, x,
                    [&](int l, const Complex<Real>& phasor) { phasors[first + l] = phasor; });
  });
}

// The stream of the side's user k at x.
template <class Real, class Known>
MOVANT_INLINE Complex<Real> own_stream(const Side<Real, Known>& side, int k, const Point<Real>& x) {
  const auto gains = side.gains().row(k);
  ProductSums<Real> sums;
  for_each_phasor(side.directions().row(k), side.paths(), x,
                  [&](int l, const Complex<Real>& phasor) { sums.add(gains[l], phasor); });
  return sums.plain();
}

// The self-interference stream of the other side's user k, given its phasors.
template <class Real, class Known>
MOVANT_INLINE Complex<Real> leaked_stream(const Side<Real, Known>& side, int k,
                                          Complexes<Real> si_phasors) {
  return product_sum(side.si_gains().row(k), si_phasors, side.si_paths());
}

// The side's own streams at x, and its self-interference phasors there.
template <class Real, class Known>
MOVANT_THREAD_INLINE void sample_paths(const Side<Real, Known>& side, const Point<Real>& x,
                                       Complexes<Real> values, Complexes<Real> si_phasors) {
  sample_si_phasors(side, x, si_phasors);
  side.team().each_user(side.users(),
                        [&](int k) MOVANT_IN_PLACE { values[k] = own_stream(side, k, x); });
}

// The self-interference streams, given their phasors. They follow the side's own in `values`.
template <class Real, class Known>
MOVANT_INLINE void sum_si_streams(const Side<Real, Known>& side, Complexes<Real> si_phasors,
                                  Complexes<Real> values) {
  const int users = side.users();
  side.team().each_user(side.other().users(), [&](int k) MOVANT_IN_PLACE {
    values[users + k] = leaked_stream(side, k, si_phasors);
  });
}

// Every stream at x.
template <class Real, class Known>
MOVANT_INLINE void sample_streams(const Side<Real, Known>& side, Point<Real> x,
                                  Complexes<Real> values, Complexes<Real> si_phasors) {
  sample_paths(side, x, values, si_phasors);
  sum_si_streams(side, si_phasors, values);
}

// H_D, H_U and Φ at the antennas' positions.
template <class Real, class Known>
MOVANT_THREAD_INLINE void update_fields(const Station<Real, Known>& station) {
  MOVANT_THREAD_LOOP
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    side.fetch_paths();
    side.share_si_directions();
    MOVANT_THREAD_LOOP
    for (int n = 0; n < side.unpadded_antennas(); ++n) {
      const Point<Real> x = side.positions()[n];
      sample_paths(side, x, side.fields().row(n), side.si_phasors().row(n));
    }
  }
}

// The path gains of the other side's users from `first` up to `end`: Sᴴ Φ_rᴴ V to transmit, and
// S Φ_tᴴ W_t to receive.
template <class Real, class Known>
MOVANT_INLINE void set_si_gains(const Side<Real, Known>& side, int first, int end) {
  const auto source = side.other();
  const auto gains = side.si_gains();
  const auto phasors = source.si_phasors();
  const auto filters = source.filters();
  const auto response = side.station.si_response();
  const bool receives = side.index == kReceive;
  const auto entry = [&](int i) MOVANT_IN_PLACE {
    return Complex<Real>{response[i].re, receives ? response[i].im : -response[i].im};
  };
  if (side.layout().shape.diagonal_si) {
    repeat(side.si_paths(), [&](int l) MOVANT_IN_PLACE {
      const Complex<Real> gain = entry(l);
      for (int k = first; k < end; ++k)
        gains.row(k)[l] = gain * column_product(phasors, l, filters, k, source.antennas());
    });
    return;
  }
  const int row_step = receives ? source.si_paths() : 1;
  const int column_step = receives ? 1 : side.si_paths();
  for (int k = first; k < end; ++k) {
    const auto sums = gains.row(k);
    repeat(side.si_paths(), [&](int l) MOVANT_IN_PLACE { sums[l] = Complex<Real>::zero(); });
    MOVANT_THREAD_LOOP
    for (int m = 0; m < source.si_paths(); ++m) {
      const Complex<Real> emitted = column_product(phasors, m, filters, k, source.antennas());
      repeat(side.si_paths(), [&](int l) MOVANT_IN_PLACE {
        sums[l] = fma(entry(l * row_step + m * column_step), emitted, sums[l]);
      });
    }
  }
}

// The self-interference columns of Z, after the other side's filters or antennas have changed.
template <class Real, class Known>
MOVANT_THREAD_INLINE void update_leakage(const Side<Real, Known>& side) {
  side.drop_si_gains();
  side.team().own_users(side.other().users(), [&](int first, int end) MOVANT_IN_PLACE {
    set_si_gains(side, first, end);
    for (int n = 0; n < side.antennas(); ++n) {
      const auto phasors = side.si_phasors().row(n);
      const auto leaked = side.fields().row(n).from(side.users());
      for (int k = first; k < end; ++k) leaked[k] = leaked_stream(side, k, phasors);
    }
  });
}

}  // namespace movant::kernels
