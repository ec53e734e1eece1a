// How steeply the rate falls when a move breaks a null that the beams cannot mend: the Gauss–Newton
// part of its Hessian in the positions.
//
// A move of one antenna changes the matrix √ω W_rᴴ H_SI W_t by an outer product. One factor is the
// slope of the streams on that antenna's side, and the other is its row of the beams, which the
// other side hears. Each side's beams take up what they can of their factor, and remove_rows()
// gives the rest: a *disturbance*. With t_i and r_i those of coordinate i on the two sides,
//     H_ij = 2 Re((t_jᴴ t_i) (r_iᴴ r_j)).
#pragma once

#include "kernels/search/steered_rate.hpp"

namespace movant::kernels {

// A symmetric matrix, by the rows of its lower triangle.
template <class Real>
struct Triangle {
  Reals<Real> entries;

  MOVANT_INLINE Real& operator()(int i, int j) const { return entries[i * (i + 1) / 2 + j]; }
};

template <class Real, class Known>
class Stiffness {
 public:
  MOVANT_INLINE explicit Stiffness(const SteeredRate<Real, Known>& rate) : rate_(rate) {}

  MOVANT_INLINE Triangle<Real> hessian() const { return {station().reals(rate_.at.hessian)}; }

  // For SteeredRate::differentiate().
  MOVANT_INLINE void take_slope(const Side<Real, Known>& side, int n, int axis, int j,
                                const Complex<Real>& slope) const {
    const Real scale = side.index == kReceive ? side.column_scales()[j]
                       : j < side.users() ? sqrt(rate_.note(kPowerPrice)) * rate_.dual_scales()[j]
                                          : listening(j - side.users());
    disturbance(side.index, 2 * n + axis)[j] = scale * slope;
  }

  // Sets H, once all the slopes have been taken.
  MOVANT_INLINE void assemble() const {
    const int sending = antennas(kTransmit);
    const int receiving = antennas(kReceive);
    // A side's own coordinates come first, and then the other side's antennas.
    team().each(3 * (sending + receiving), [&](int i) MOVANT_IN_PLACE {
      const int s = i < 2 * sending + receiving ? kTransmit : kReceive;
      finish_disturbance(station().side(s), i - s * (2 * sending + receiving));
    });
    const int first_pairs = sending * (sending + 1) / 2;
    team().each(first_pairs + receiving * (receiving + 1) / 2, [&](int pair) MOVANT_IN_PLACE {
      const int s = pair < first_pairs ? kTransmit : kReceive;
      int n = 0;
      int m = pair - s * first_pairs;
      while (m > n) m -= ++n;
      set_own_block(s, n, m);
    });
    team().each_entry(receiving, sending,
                      [&](int m, int n) MOVANT_IN_PLACE { set_cross_block(m, n); });
  }

  // Changes W_t as a step of the antennas asks, to first order. The receivers of the next point
  // would otherwise see old beams leak, and give up a user to null them. `price` is the μ of their
  // factor.
  MOVANT_INLINE void predict_beams(Points<Real> step, Real price) const {
    const auto side = station().transmit();
    const Real unit = Real(1) / sqrt(price);
    team().each_entry(side.antennas(), side.users(), [&](int n, int k) MOVANT_IN_PLACE {
      const int tail = side.streams() + n;
      const int stream = side.other().users() + k;
      auto sum = Complex<Real>::zero();
      for (int i = 0; i < side.antennas(); ++i)
        sum = conj_fma(along(step[i], kTransmit, i, tail), heard(kReceive, i)[stream], sum);
      for (int i = 0; i < antennas(kReceive); ++i)
        sum = conj_fma(heard(kTransmit, i)[tail],
                       along(step[side.antennas() + i], kReceive, i, stream), sum);
      side.beams()(n, k) = fma(unit, sum, side.beams()(n, k));
    });
  }

 private:
  MOVANT_INLINE const Station<Real, Known>& station() const { return rate_.station; }
  MOVANT_INLINE TeamOf<Known> team() const { return rate_.team(); }
  MOVANT_INLINE int antennas(int s) const { return station().side(s).antennas(); }
  MOVANT_INLINE int streams() const { return station().transmit().streams(); }
  // √ω of an uplink user
  MOVANT_INLINE Real listening(int k) const {
    return sqrt(powers_of(station()).by_disturbance({kReceive, k}));
  }

  MOVANT_INLINE Complexes<Real> disturbance(int s, int row) const {
    return station()
        .matrix(rate_.at.disturbances[s], NewtonLayout::disturbance_size(antennas(s), streams()))
        .row(row);
  }
  // On side s, of either coordinate of the other side's antenna n.
  MOVANT_INLINE Complexes<Real> heard(int s, int n) const {
    return disturbance(s, 2 * antennas(s) + n);
  }
  // An entry of the disturbance of a move of the side's own antenna n.
  MOVANT_INLINE Complex<Real> along(const Point<Real>& move, int s, int n, int entry) const {
    return fma(move.x, disturbance(s, 2 * n)[entry], move.y * disturbance(s, 2 * n + 1)[entry]);
  }
  MOVANT_INLINE Complex<Real> product(int s, Complexes<Real> a, Complexes<Real> b) const {
    return inner_product(a, b, antennas(s) + streams());
  }

  MOVANT_INLINE void finish_disturbance(const Side<Real, Known>& side, int row) const {
    const auto u = disturbance(side.index, row);
    if (const int n = row - 2 * side.antennas(); n >= 0) {
      for (int k = 0; k < side.users(); ++k) u[k] = Complex<Real>::zero();
      for (int k = 0; k < side.other().users(); ++k)
        u[side.users() + k] =
            (side.index == kTransmit ? listening(k) : Real(1)) * side.other().beams()(n, k);
    }
    remove_rows(rate_.factor(side.index), rate_.inverses(side.index), u,
                u.from(side.antennas() + streams()));
  }

  // Between antennas n ≥ m of one side.
  MOVANT_INLINE void set_own_block(int s, int n, int m) const {
    const int first = s * 2 * antennas(kTransmit);
    const Complex<Real> far = product(1 - s, heard(1 - s, n), heard(1 - s, m));
    Real block[2][2];
    unrolled<4>(0, 4, [&](int i) MOVANT_IN_PLACE {
      block[i / 2][i % 2] =
          Real(2) *
          dot(product(s, disturbance(s, 2 * n + i / 2), disturbance(s, 2 * m + i % 2)), far);
    });
    unrolled<4>(0, 4, [&](int i) MOVANT_IN_PLACE {
      if (n > m || i != 1)
        hessian()(first + 2 * n + i / 2, first + 2 * m + i % 2) = block[i / 2][i % 2];
    });
  }

  // Between receive antenna m and transmit antenna n.
  MOVANT_INLINE void set_cross_block(int m, int n) const {
    Complex<Real> sent[2], received[2];
    unrolled<2>(0, 2, [&](int axis) MOVANT_IN_PLACE {
      sent[axis] = product(kTransmit, heard(kTransmit, m), disturbance(kTransmit, 2 * n + axis));
      received[axis] = product(kReceive, disturbance(kReceive, 2 * m + axis), heard(kReceive, n));
    });
    unrolled<4>(0, 4, [&](int i) MOVANT_IN_PLACE {
      hessian()(2 * (antennas(kTransmit) + m) + i / 2, 2 * n + i % 2) =
          Real(2) * dot(sent[i % 2], received[i / 2]);
    });
  }

  const SteeredRate<Real, Known>& rate_;
};

}  // namespace movant::kernels
