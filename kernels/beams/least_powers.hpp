// The beams and powers that meet every target with the least power, at fixed positions.
//
// At fixed beams the least powers solve a linear system. Its transpose gives each user's ω, what a
// unit more of its disturbance would cost. The transmit beams that do best at those prices are the
// MMSE filters of the dual uplink. In one direction, turns of this reach the optimum.
//
// So that a search sees the power limits coming, the cost is smooth:
//     F = ln(power / ceiling) + Σ ½ max(0, s (load − 1) + 0.3)²,
// where a load is a power over its limit, and s a sharpness. Where the targets would cost more than
// any design within the limits does, all are scaled down by one level until they do not.
#pragma once

#include "kernels/beams/power_system.hpp"
#include "kernels/beams/start.hpp"

namespace movant::kernels {

inline constexpr double kDecibelsInAnEFold = 4.342944819032518;  // 10 / ln 10

struct TargetLayout {
  SystemLayout system;
  Span powers, prices;
  int end;

  MOVANT_INLINE TargetLayout(const Shape& shape, int start) : system(shape, start) {
    Cursor cursor(system.end);
    powers = cursor.reals(shape.streams());
    prices = cursor.reals(shape.streams());
    end = cursor.end();
  }
};

// Between take_design() or start() and send(), the station's transmit beams have unit norms and
// their powers are kept here. The fields must be current.
template <class Real, class Known>
class LeastPowers {
 public:
  MOVANT_INLINE LeastPowers(const Station<Real, Known>& station, int scratch, Real sharpness)
      : station_(station),
        at_(station.shape(), scratch),
        system_(station, at_.system),
        sharpness_(sharpness) {}

  // Of every stream.
  MOVANT_INLINE Reals<Real> powers() const { return station_.reals(at_.powers); }

  MOVANT_INLINE void take_design() const {
    const auto side = station_.transmit();
    team().each(streams(), [&](int i) MOVANT_IN_PLACE {
      powers()[i] = i < downlink() ? column_norm(side.beams(), i, side.antennas())
                                   : station_.powers()[i - downlink()];
    });
    normalize_columns(side);
  }

  // With no power, where matched beams are the best.
  MOVANT_INLINE void start() const {
    const auto side = station_.transmit();
    team().each(streams(), [&](int i) MOVANT_IN_PLACE {
      powers()[i] = Real(0);
      for (int n = 0; n < side.antennas() && i < downlink(); ++n)
        side.beams()(n, i) = side.fields()(n, i);
    });
    normalize_columns(side);
  }

  // The receivers for the last powers, and then the powers and prices for `share` of the targets.
  MOVANT_INLINE void turn(Real share = Real(1)) {
    listen();
    find_level(share, [&]() MOVANT_IN_PLACE { return cost() <= Real(kMostCost); });
    utility_ =
        select(level_ < share,
               fma(Real(kLevelWorth), logarithm(level_ + Real(1e-6)), Real(-kMostCost)), -cost());
    set_prices();
  }
  // −F, or less if the targets were scaled down.
  MOVANT_INLINE Real utility() const { return utility_; }

  // The powers for the receivers as they are, strictly within the limits.
  MOVANT_INLINE void settle(Real share) {
    update_leakage(station_.receive());
    find_level(share, [&]() MOVANT_IN_PLACE { return system_.within_limits(); });
  }

  // Sets the transmit side's G to Z diag(√(ω / the price of the downlink's power)). After turn().
  MOVANT_INLINE void scale_dual_uplink() const {
    const auto side = station_.transmit();
    const Real unit = Real(1) / downlink_price_;
    set_combiners(station_,
                  [&](int k) MOVANT_IN_PLACE { return sqrt(unit * prices()[downlink() + k]); });
    update_leakage(side);
    team().each(streams(), [&](int j) MOVANT_IN_PLACE {
      side.column_scales()[j] =
          j < downlink() ? max(sqrt(unit * prices()[j]), Real(1e-9)) : Real(1);
    });
  }
  MOVANT_INLINE void steer() const {
    if (downlink() == 0) return;
    scale_dual_uplink();
    regularized_inverse(station_.transmit());
    normalize_columns(station_.transmit());
  }

  // Gives each user the weight −R ∂utility/∂R. To first order the utility then changes as that of
  // `proportional` does, so the steps for fair designs serve. After turn().
  MOVANT_INLINE void weigh_users() const {
    const auto weight = [&](int i) MOVANT_IN_PLACE {
      const Real rate = level_ * station_.targets()[i];
      const Real sinr = sinr_for_rate(rate);
      // ω times the disturbance is ∂F/∂ln γ.
      const Real by_sinr = prices()[i] * guarded_ratio(powers()[i] * system_.g(i, i), sinr);
      return by_sinr * guarded_ratio(fma(rate, sinr, rate), sinr);
    };
    const Real total = team().sum(streams(), weight);
    const Real scale = select(level_ < Real(1), guarded_ratio(Real(kLevelWorth), total), Real(1));
    team().each(streams(), [&](int i) MOVANT_IN_PLACE {
      const User user = system_.g.user(i);
      station_.side(user.side).weights()[user.index] =
          select(total > Real(0), scale * weight(i), station_.targets()[i]);
    });
  }

  // Gives the station the powers. It outdates the receive side's leakage.
  MOVANT_INLINE void send() const {
    const auto side = station_.transmit();
    team().each(streams(), [&](int i) MOVANT_IN_PLACE {
      if (i < downlink()) {
        scale_column(side.beams(), i, side.antennas(), sqrt(powers()[i]));
      } else {
        station_.powers()[i - downlink()] = powers()[i];
      }
    });
    station_.receive().outdate_leakage();
  }

 private:
  static constexpr double kMostCost = 4;     // above that of 65 loads at their limits
  static constexpr double kLevelWorth = 10;  // of the level's logarithm
  static constexpr int kHalvings = 14;

  MOVANT_INLINE TeamOf<Known> team() const { return station_.team(); }
  MOVANT_INLINE int downlink() const { return system_.g.downlink(); }
  MOVANT_INLINE int streams() const { return system_.g.streams(); }
  MOVANT_INLINE Reals<Real> prices() const { return station_.reals(at_.prices); }

  MOVANT_INLINE void listen() const {
    if (station_.receive().users() == 0) return;
    team().each(station_.receive().users(),
                [&](int k) MOVANT_IN_PLACE { station_.powers()[k] = powers()[downlink() + k]; });
    update_leakage(station_.receive());
    scale_receive_columns(station_, [&](int k) MOVANT_IN_PLACE { return sqrt(powers()[k]); });
    regularized_inverse(station_.receive());
    unscale_receive_beams(station_);
  }

  // The highest level up to `top` whose powers fit, by bisection. A GPU's compiler would copy each
  // call of solve(), so there is one.
  template <class Fits>
  MOVANT_INLINE void find_level(Real top, const Fits& fits) {
    MOVANT_THREAD_LOOP
    for (int side = 0; side < 2; ++side) system_.g.measure(side, Real(1));
    Real low = Real(0);
    Real high = top;
    level_ = top;
    MOVANT_THREAD_LOOP
    for (int trial = 0;; ++trial) {
      const MaskOf<Real> exists =
          system_.solve([&](int i) MOVANT_IN_PLACE { return level_ * station_.targets()[i]; });
      const MaskOf<Real> fitting = exists && fits();
      if (trial > kHalvings || (trial == 0 && !team().anyone(!fitting))) break;
      low = select(fitting, level_, low);
      high = select(fitting, high, level_);
      level_ = trial == kHalvings ? low : Real(0.5) * (low + high);
    }
    team().each(streams(), [&](int i) MOVANT_IN_PLACE { powers()[i] = system_.solution()[i]; });
  }

  // These three are of the system's solution.
  MOVANT_INLINE Real excess(Real load) const {
    return max(fma(sharpness_, load - Real(1), Real(0.3)), Real(0));
  }
  MOVANT_INLINE Real total_power() const {
    Real total = fma(station_.power_units()[kDownlinkUnit], system_.downlink_power(), Real(1e-30));
    for (int i = downlink(); i < streams(); ++i)
      total = fma(station_.power_units()[kUplinkUnit], system_.solution()[i], total);
    return total;
  }
  MOVANT_INLINE Real cost() const {
    Real squares = square(excess(system_.downlink_power()));
    for (int i = downlink(); i < streams(); ++i)
      squares = squares + square(excess(system_.solution()[i]));
    return fma(Real(0.5), squares, logarithm(total_power()));
  }

  // ω
  MOVANT_INLINE void set_prices() {
    const Real inverse = Real(1) / total_power();
    const auto slope = [&](int side, Real load) MOVANT_IN_PLACE {
      return fma(sharpness_, excess(load), inverse * station_.power_units()[side]);
    };
    downlink_price_ = max(slope(kDownlinkUnit, system_.downlink_power()), Real(kTiny<Real>));
    team().each(1, [&](int /*only*/) MOVANT_IN_PLACE {
      for (int i = 0; i < streams(); ++i)
        prices()[i] = i < downlink() ? downlink_price_ : slope(kUplinkUnit, powers()[i]);
      system_.solve_transposed(prices());
    });
    team().each(streams(), [&](int i) MOVANT_IN_PLACE {
      prices()[i] = prices()[i] *
                    guarded_ratio(sinr_for_rate(level_ * station_.targets()[i]), system_.g(i, i));
    });
  }

  Station<Real, Known> station_;
  TargetLayout at_;
  PowerSystem<Real, Known> system_;
  Real sharpness_;
  Real level_ = Real(0);
  Real utility_ = Real(0);
  Real downlink_price_ = Real(0);
};

// Over its first turns a start asks for a rising share of the targets. That comes to the powers
// from below, where the two directions have not yet driven each other up.
MOVANT_INLINE float share_of_targets(int turn, int rising_turns) {
  return turn < rising_turns ? static_cast<float>(turn + 1) / static_cast<float>(rising_turns + 1)
                             : 1;
}

}  // namespace movant::kernels
