// The channel of Section II-B at an antenna's position: z(x) = Σ_l g_l exp(−j2π d_l·x).
#pragma once

#include "kernels/data/station.hpp"
#include "kernels/lanes/elementary.hpp"

namespace movant::kernels {

// Calls take(l, exp(−j2π directions[l]·x)) for each path, in order.
template <class Real, class Take>
MOVANT_INLINE void for_each_phasor(Points<Real> directions, int count, const Point<Real>& x,
                                   const Take& take) {
  constexpr int kTogether = Lane<Real>::kWidth > 1 ? 4 : 1;
  const Point<Real> back{-x.x, -x.y};
  int l = 0;
  for (; l + kTogether <= count; l += kTogether) {
    Real turns[kTogether];
    Complex<Real> phasors[kTogether];
    for (int i = 0; i < kTogether; ++i) turns[i] = dot(directions[l + i], back);
    exp_j_2pi(turns, phasors);
    for (int i = 0; i < kTogether; ++i) take(l + i, phasors[i]);
  }
  for (; l < count; ++l) take(l, exp_j_2pi(dot(directions[l], back)));
}

template <class Real>
MOVANT_THREAD_INLINE void sample_phasors(Points<Real> directions, int count, const Point<Real>& x,
                                         Complexes<Real> phasors) {
  for_each_phasor(directions, count, x,
                  [&](int l, const Complex<Real>& phasor) { phasors[l] = phasor; });
}

// The side's own streams at x, and its self-interference phasors there.
template <class Real, class Known>
MOVANT_THREAD_INLINE void sample_paths(const Side<Real, Known>& side, const Point<Real>& x,
                                       Complexes<Real> values, Complexes<Real> si_phasors) {
  sample_phasors(side.si_directions(), side.si_paths(), x, si_phasors);
  thread_unrolled<Known::kUsers>(side.users(), [&](int k) MOVANT_IN_PLACE {
    const auto gains = side.gains().row(k);
    ProductSums<Real> sums;
    for_each_phasor(side.directions().row(k), side.paths(), x,
                    [&](int l, const Complex<Real>& phasor) { sums.add(gains[l], phasor); });
    values[k] = sums.plain();
  });
}

// The self-interference streams, given their phasors. They follow the side's own in `values`.
template <class Real, class Known>
MOVANT_INLINE void sum_si_streams(const Side<Real, Known>& side, Complexes<Real> si_phasors,
                                  Complexes<Real> values) {
  const auto gains = side.si_gains();
  const int users = side.users();
  const int others = side.other().users();
  const int paths = side.si_paths();
  for (int k = 0; k < others; ++k) values[users + k] = product_sum(gains.row(k), si_phasors, paths);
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
MOVANT_HD void update_fields(const Station<Real, Known>& station) {
  for (int s = 0; s < 2; ++s) {
    const auto side = station.side(s);
    for (int n = 0; n < side.antennas(); ++n) {
      sample_paths(side, side.positions()[n], side.fields().row(n), side.si_phasors().row(n));
    }
  }
}

// As update_si_gains(), for an S that is not diagonal.
template <class Real, class Known>
MOVANT_HD void mix_si_gains(const Side<Real, Known>& side) {
  const auto source = side.other();
  const auto response = side.station.si_response();
  const auto emitted = side.station.complexes(side.scratch().si_mix);
  const int paths = side.si_paths();
  const int source_paths = source.si_paths();
  MOVANT_THREAD_LOOP
  for (int k = 0; k < source.users(); ++k) {
    MOVANT_THREAD_LOOP
    for (int m = 0; m < source_paths; ++m)
      emitted[m] = column_product(source.si_phasors(), m, source.filters(), k, source.antennas());
    MOVANT_THREAD_LOOP
    for (int l = 0; l < paths; ++l) {
      auto sum = Complex<Real>::zero();
      for (int m = 0; m < source_paths; ++m) {
        sum = side.index == kReceive ? fma(response[l * source_paths + m], emitted[m], sum)
                                     : conj_fma(response[m * paths + l], emitted[m], sum);
      }
      side.si_gains()(k, l) = sum;
    }
  }
}

// The path gains of the self-interference streams: Sᴴ Φ_rᴴ V to transmit, S Φ_tᴴ W_t to receive.
template <class Real, class Known>
MOVANT_THREAD_INLINE void update_si_gains(const Side<Real, Known>& side) {
  const auto source = side.other();
  const auto gains = side.si_gains();
  if (!side.layout().shape.diagonal_si) return mix_si_gains(side);
  const auto phasors = source.si_phasors();
  const auto filters = source.filters();
  const auto response = side.station.si_response();
  thread_unrolled<Known::kSiPaths>(side.si_paths(), [&](int l) MOVANT_IN_PLACE {
    const Complex<Real> gain = side.index == kReceive ? response[l] : conj(response[l]);
    for (int k = 0; k < source.users(); ++k)
      gains(k, l) = gain * column_product(phasors, l, filters, k, source.antennas());
  });
}

// The self-interference columns of Z, after the other side's filters or antennas have changed.
template <class Real, class Known>
MOVANT_THREAD_INLINE void update_leakage(const Side<Real, Known>& side) {
  update_si_gains(side);
  for (int n = 0; n < side.antennas(); ++n) {
    sum_si_streams(side, side.si_phasors().row(n), side.fields().row(n));
  }
}

}  // namespace movant::kernels
