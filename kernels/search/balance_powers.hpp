// The powers that maximise the least of R_k / a_k, for the beams' directions and the receivers as
// they are. Target SINRs γ need the powers q = diag(γ / g) (F q + n), for gains g, crosstalk F and
// noise n. Those are the least that meet them, so a bisection on the common rate is exact.
#pragma once

#include "kernels/beams/start.hpp"

namespace movant::kernels {

struct BalanceLayout {
  Span couplings, system, solution, powers;
  int end;

  // A row has a column for each stream, and one for the noise.
  static MOVANT_INLINE int width(int streams) { return (streams + 2) / 2 * 2; }

  MOVANT_INLINE BalanceLayout(const Shape& shape, int start) {
    const int streams = shape.streams();
    Cursor cursor(start);
    couplings = cursor.reals(streams * width(streams));
    system = cursor.reals(streams * width(streams));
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
    spend_spare_power(0, downlink_);
    spend_spare_power(downlink_, streams_);
    for (int i = 0; i < downlink_; ++i)
      scale_column(transmit.beams(), i, transmit.antennas(), sqrt(powers[i]));
    for (int i = downlink_; i < streams_; ++i) station_.powers()[i - downlink_] = powers[i];
  }

 private:
  MOVANT_INLINE RealMatrix<Real> matrix(Span span) const {
    return {station_.reals(span), BalanceLayout::width(streams_)};
  }
  MOVANT_INLINE Real weight(int i) const {
    return station_.side(user(i).side).weights()[user(i).index];
  }
  MOVANT_INLINE User user(int i) const {
    return i < downlink_ ? User{kTransmit, i} : User{kReceive, i - downlink_};
  }

  // G and N, for beams of unit power. Returns a level that cannot be passed.
  MOVANT_INLINE Real measure_couplings() const {
    const auto received = powers_of(station_);
    const auto g = matrix(at_.couplings);
    Real limit = Real(1e9);
    for (int i = 0; i < streams_; ++i) {
      for (int j = 0; j < streams_; ++j) g(i, j) = received.gain(user(i), user(j));
      g(i, streams_) = received.noise(user(i));
      limit = select(weight(i) > Real(0),
                     min(limit, log_one_plus(guarded_ratio(g(i, i), g(i, streams_))) / weight(i)),
                     limit);
    }
    return limit;
  }

  // For the rates a_k · level. Without pivoting, the pivots are all positive just if q is.
  MOVANT_INLINE MaskOf<Real> solve(Real level) const {
    const auto g = matrix(at_.couplings);
    const auto a = matrix(at_.system);
    const auto q = station_.reals(at_.solution);
    for (int i = 0; i < streams_; ++i) {
      const Real rate = min(level * weight(i), Real(60));
      // e^rate − 1, also where that is tiny
      const Real target =
          select(rate < Real(0.01), rate * polynomial(rate, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1.0),
                 exponential(rate) - Real(1));
      const Real need = guarded_ratio(target, g(i, i));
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

  // A direction that does not disturb the other, as under tdd, need not be held to its rate.
  MOVANT_INLINE void spend_spare_power(int first, int end) const {
    const auto powers = station_.reals(at_.powers);
    Real harm = Real(0);
    Real used = Real(kTiny<Real>);
    for (int j = first; j < end; ++j) {
      used = j < downlink_ ? used + powers[j] : max(used, powers[j]);
      for (int i = 0; i < streams_; ++i) {
        if (i < first || i >= end) harm = fma(weight(i), matrix(at_.couplings)(i, j), harm);
      }
    }
    for (int j = first; j < end; ++j)
      powers[j] = select(harm == Real(0), powers[j] / used, powers[j]);
  }

  Station<Real> station_;
  BalanceLayout at_;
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
