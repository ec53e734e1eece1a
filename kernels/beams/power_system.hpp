// The least powers that give some SINRs γ, for beams and receivers as they are. They solve
// q = diag(γ / g) (F q + n), for the gains g, crosstalk F and noise n of a table of couplings.
#pragma once

#include "kernels/beams/couplings.hpp"

namespace movant::kernels {

struct SystemLayout {
  Span couplings, factors, solution;
  int end;

  MOVANT_INLINE SystemLayout(const Shape& shape, int start) {
    const int streams = shape.streams();
    Cursor cursor(start);
    couplings = cursor.reals(streams * coupling_columns(streams));
    factors = cursor.reals(streams * coupling_columns(streams));
    solution = cursor.reals(streams);
    end = cursor.end();
  }
};

template <class Real, class Known>
class PowerSystem {
 public:
  MOVANT_INLINE PowerSystem(const Station<Real, Known>& station, const SystemLayout& at)
      : g{station, at.couplings},
        a_{station.reals(at.factors), coupling_columns(g.streams())},
        q_(station.reals(at.solution)) {}

  MOVANT_INLINE Reals<Real> solution() const { return q_; }

  // For the rates rate_of(i), in nats. Returns the lanes in which there are such powers: without
  // pivoting, the pivots are all positive just if q is.
  template <class Rate>
  MOVANT_INLINE MaskOf<Real> solve(const Rate& rate_of) const {
    const int streams = g.streams();
    const auto team = g.station.team();
    team.each(streams, [&](int i) MOVANT_IN_PLACE {
      const Real need = guarded_ratio(sinr_for_rate(rate_of(i)), g(i, i));
      for (int j = 0; j <= streams; ++j)
        a_(i, j) = j == i ? Real(1) : (j == streams ? need : -need) * g(i, j);
    });
    // L U, with a unit diagonal in U. The last column becomes L⁻¹ of itself.
    MaskOf<Real> exists = every_lane<Real>();
    MOVANT_THREAD_LOOP
    for (int i = 0; i < streams; ++i) {
      exists = exists && a_(i, i) > Real(0);
      const Real inverse = Real(1) / a_(i, i);
      team.each_row(i + 1, streams + 1, [&](int j) MOVANT_IN_PLACE {
        const Real entry = a_(i, j) = inverse * a_(i, j);
        for (int m = i + 1; m < streams; ++m) a_(m, j) = fnma(a_(m, i), entry, a_(m, j));
      });
    }
    team.each(1, [&](int /*only*/) MOVANT_IN_PLACE {
      for (int i = streams - 1; i >= 0; --i) {
        Real power = a_(i, streams);
        for (int j = i + 1; j < streams; ++j) power = fnma(a_(i, j), q_[j], power);
        q_[i] = power;
      }
    });
    return exists;
  }

  // From the price of each stream's power, to the price of what each must add to its own. It
  // follows solve(), and is for one member.
  MOVANT_INLINE void solve_transposed(Reals<Real> prices) const {
    const int streams = g.streams();
    for (int i = 1; i < streams; ++i) {
      for (int j = 0; j < i; ++j) prices[i] = fnma(a_(j, i), prices[j], prices[i]);
    }
    for (int i = streams - 1; i >= 0; --i) {
      for (int j = i + 1; j < streams; ++j) prices[i] = fnma(a_(j, i), prices[j], prices[i]);
      prices[i] = prices[i] / a_(i, i);
    }
  }

  MOVANT_INLINE Real downlink_power() const {
    Real total = Real(0);
    for (int i = g.downlink() - 1; i >= 0; --i) total = total + q_[i];
    return total;
  }
  MOVANT_INLINE MaskOf<Real> within_limits() const {
    MaskOf<Real> within = downlink_power() <= Real(1);
    for (int i = g.downlink(); i < g.streams(); ++i) within = within && q_[i] <= Real(1);
    return within;
  }

  Couplings<Real, Known> g;

 private:
  RealMatrix<Real> a_;
  Reals<Real> q_;
};

}  // namespace movant::kernels
