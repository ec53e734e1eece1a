// The channels of Section II-B: each of a side's streams, at an antenna's position.
#pragma once

#include "kernels/data/station.hpp"
#include "kernels/model/plane_wave.hpp"

namespace movant::kernels {

// Of the side's user k, and of the self-interference from the other side's user k.
template <class Real, class Known>
MOVANT_INLINE auto own_paths(const Side<Real, Known>& side, int k) {
  return Paths<Real, decltype(side.paths())>{side.directions().row(k), side.gains().row(k),
                                             side.paths()};
}
template <class Real, class Known>
MOVANT_INLINE auto leaked_paths(const Side<Real, Known>& side, int k) {
  return Paths<Real, decltype(side.si_paths())>{side.si_directions(), side.si_gains().row(k),
                                                side.si_paths()};
}

template <class Real, class Known>
MOVANT_INLINE void sample_si_phasors(const Side<Real, Known>& side, const Point<Real>& x,
                                     Complexes<Real> phasors) {
  side.team().in_runs(side.si_paths(), [&](int first, int count) MOVANT_IN_PLACE {
    for_each_phasor(side.si_directions().from(first), count, x,
                    [&](int l, const Complex<Real>& phasor) { phasors[first + l] = phasor; });
  });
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
                        [&](int k) MOVANT_IN_PLACE { values[k] = own_paths(side, k).at(x); });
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
    side.outdate_leakage();
    MOVANT_THREAD_LOOP
    for (int n = 0; n < side.unpadded_antennas(); ++n) {
      const Point<Real> x = side.positions()[n];
      sample_paths(side, x, side.fields().row(n), side.si_phasors().row(n));
    }
  }
}

// Entry i of S, conjugated for the transmit side.
template <class Real, class Known>
MOVANT_INLINE Complex<Real> si_entry(const Side<Real, Known>& side, int i) {
  const auto response = side.station.si_response();
  return {response[i].re, side.index == kReceive ? response[i].im : -response[i].im};
}

// The path gains of the other side's users from `first` up to `end`: Sᴴ Φ_rᴴ V to transmit, and
// S Φ_tᴴ W_t to receive.
template <class Real, class Known>
MOVANT_INLINE void set_si_gains(const Side<Real, Known>& side, int first, int end) {
  const auto source = side.other();
  const auto gains = side.si_gains();
  const auto phasors = source.si_phasors();
  const auto filters = source.filters();
  const bool receives = side.index == kReceive;
  if (side.layout().shape.diagonal_si) {
    repeat(side.si_paths(), [&](int l) MOVANT_IN_PLACE {
      const Complex<Real> gain = si_entry(side, l);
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
        sums[l] = fma(si_entry(side, l * row_step + m * column_step), emitted, sums[l]);
      });
    }
  }
}

// The next function for a diagonal S, in a crew that has more members than there are users.
template <class Real, class Known>
MOVANT_INLINE void update_leakage_by_entries(const Side<Real, Known>& side) {
  const auto source = side.other();
  side.team().each_entry(source.users(), side.si_paths(), [&](int k, int l) MOVANT_IN_PLACE {
    side.si_gains()(k, l) =
        si_entry(side, l) *
        column_product(source.si_phasors(), l, source.filters(), k, source.antennas());
  });
  side.team().each_entry(side.antennas(), source.users(), [&](int n, int k) MOVANT_IN_PLACE {
    side.fields()(n, side.users() + k) = leaked_stream(side, k, side.si_phasors().row(n));
  });
}

// The self-interference columns of Z, after the other side's filters or antennas have changed.
template <class Real, class Known>
MOVANT_THREAD_INLINE void update_leakage(const Side<Real, Known>& side) {
  if constexpr (!Known::kPads && !std::is_same_v<TeamOf<Known>, Solo>) {
    if (side.layout().shape.diagonal_si) return update_leakage_by_entries(side);
  }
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
