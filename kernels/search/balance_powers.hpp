// The powers that maximise the least of R_k / a_k, for the beams' directions and the receivers as
// they are. Each common rate has least powers, so a bisection on that rate is exact.
#pragma once

#include "kernels/beams/power_system.hpp"
#include "kernels/beams/start.hpp"

namespace movant::kernels {

struct BalanceLayout {
  SystemLayout system;
  Span powers;
  int end;

  MOVANT_INLINE BalanceLayout(const Shape& shape, int start) : system(shape, start) {
    Cursor cursor(system.end);
    powers = cursor.reals(shape.streams());
    end = cursor.end();
  }
};

template <class Real>
class PowerBalance {
 public:
  MOVANT_INLINE explicit PowerBalance(const Station<Real>& station)
      : station_(station),
        at_(station.layout->shape, station.layout->work.extra),
        system_(station, at_.system),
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
      const MaskOf<Real> exists =
          system_.solve([&](int i) { return middle * system_.g.weight(i); });
      const MaskOf<Real> feasible = exists && system_.within_limits();
      for (int i = 0; i < streams_; ++i)
        powers[i] = select(feasible, system_.solution()[i], powers[i]);
      low = select(feasible, middle, low);
      high = select(feasible, high, middle);
    }
    system_.g.spend_spare_power(powers);
    for (int i = 0; i < downlink_; ++i)
      scale_column(transmit.beams(), i, transmit.antennas(), sqrt(powers[i]));
    for (int i = downlink_; i < streams_; ++i) station_.powers()[i - downlink_] = powers[i];
  }

 private:
  // G and N, for beams of unit power. Returns a level that cannot be passed.
  MOVANT_INLINE Real measure_couplings() const {
    const auto& g = system_.g;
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

  Station<Real> station_;
  BalanceLayout at_;
  PowerSystem<Real, AnySizes> system_;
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
