// The powers that maximise the least of R_k / a_k, for the beams' directions and the receivers as
// they are. Target SINRs γ need the powers q = diag(γ / g) (F q + n), for gains g, crosstalk F and
// noise n. Those are the least that meet them, so a bisection on the common rate is exact.
#pragma once

#include "kernels/beams/couplings.hpp"
#include "kernels/beams/start.hpp"

namespace movant::kernels {

struct BalanceLayout {
  Span couplings, system, solution, powers;
  int end;

  MOVANT_INLINE BalanceLayout(const Shape& shape, int start) {
    const int streams = shape.streams();
    Cursor cursor(start);
    couplings = cursor.reals(streams * coupling_columns(streams));
    system = cursor.reals(streams * coupling_columns(streams));
    solution = cursor.reals(streams);
    powers = cursor.reals(streams);
    end = cursor.end();
  }
};

template <class Real>
class PowerBalance {
 public:
  MOVANT_INLINE explicit PowerBalance(const Station<Real>& station)
      : station_(station),
        at_(station.layout->shape, station.layout->work.extra),
        couplings_{station, at_.couplings},
        downlink_(station.transmit().users()),
        streams_(station.transmit().streams()) {}

  MOVANT_HD void run() const {
    const auto transmit = station_.transmit();
    const auto powers = station_.reals(at_.powers);
    for (int i = 0; i < streams_; ++i)
      powers[i] = i < downlink_ ? column_norm(transmit.beams(), i, transmit.antennas())
                                : station_.powers()[i - downlink_];
    normalize_columns(transmit);
    update_leakage(station_.receive());
    Real low = Real(0);
    Real high = measure_couplings();
    for (int halving = 0; halving < (kIsSingle<Real> ? 20 : 40); ++halving) {
      const Real middle = Real(0.5) * (low + high);
      const MaskOf<Real> feasible = solve(middle);
      for (int i = 0; i < streams_; ++i)
        powers[i] = select(feasible, station_.reals(at_.solution)[i], powers[i]);
      low = select(feasible, middle, low);
      high = select(feasible, high, middle);
    }
    couplings_.spend_spare_power(powers);
    for (int i = 0; i < downlink_; ++i)
      scale_column(transmit.beams(), i, transmit.antennas(), sqrt(powers[i]));
    for (int i = downlink_; i < streams_; ++i) station_.powers()[i - downlink_] = powers[i];
  }

 private:
  // G and N, for beams of unit power. Returns a level that cannot be passed.
  MOVANT_INLINE Real measure_couplings() const {
    const auto& g = couplings_;
    g.measure(kTransmit, Real(1));
    g.measure(kReceive, Real(1));
    Real limit = Real(1e9);
    for (int i = 0; i < streams_; ++i) {
      limit = select(g.weight(i) > Real(0),
                     min(limit, log_one_plus(guarded_ratio(g(i, i), g(i, streams_))) / g.weight(i)),
                     limit);
    }
    return limit;
  }

  // For the rates a_k · level. Without pivoting, the pivots are all positive just if q is.
  MOVANT_INLINE MaskOf<Real> solve(Real level) const {
    const auto& g = couplings_;
    const RealMatrix<Real> a{station_.reals(at_.system), coupling_columns(streams_)};
    const auto q = station_.reals(at_.solution);
    for (int i = 0; i < streams_; ++i) {
      const Real need = guarded_ratio(sinr_for_rate(level * g.weight(i)), g(i, i));
      for (int j = 0; j <= streams_; ++j)
        a(i, j) = j == i ? Real(1) : (j == streams_ ? need : -need) * g(i, j);
    }
    MaskOf<Real> feasible = every_lane<Real>();
    for (int i = 0; i < streams_; ++i) {
      feasible = feasible && a(i, i) > Real(0);
      const Real inverse = Real(1) / a(i, i);
      for (int j = i + 1; j <= streams_; ++j) a(i, j) = inverse * a(i, j);
      for (int m = i + 1; m < streams_; ++m) {
        for (int j = i + 1; j <= streams_; ++j) a(m, j) = fnma(a(m, i), a(i, j), a(m, j));
      }
    }
    Real total = Real(0);
    for (int i = streams_ - 1; i >= 0; --i) {
      Real power = a(i, streams_);
      for (int j = i + 1; j < streams_; ++j) power = fnma(a(i, j), q[j], power);
      q[i] = power;
      if (i < downlink_) total = total + power;
      feasible = feasible && (i < downlink_ ? total : power) <= Real(1);
    }
    return feasible;
  }

  Station<Real> station_;
  BalanceLayout at_;
  Couplings<Real, AnySizes> couplings_;
  int downlink_;
  int streams_;
};

// In turn with the receivers.
struct BalancePowers {
  [[nodiscard]] static int parts(const Shape& /*shape*/) { return 3; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                            int /*part*/) const {
    PowerBalance<Real>(station.at_any_size()).run();
    open_iterations(station);
  }
};

}  // namespace movant::kernels
