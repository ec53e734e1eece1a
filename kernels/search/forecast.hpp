// Whom to serve in both directions, from a rough forecast of the sum rate that each choice would
// reach once the antennas have moved.
//
// Serving d downlink and u uplink users free of self-interference needs an H_SI of rank at most
// r = (N_t − d) + (N_r − u), which is c = (N_t − r)(N_r − r) conditions on the positions. They cost
// every user's gain a factor exp(−(c / antennas)²), or what bearing the self-interference would, if
// that is less. Users then interfere only across the directions.
#pragma once

#include "kernels/search/choose_users.hpp"

namespace movant::kernels {

// Arrays of users have the downlink's first.
struct ForecastLayout {
  Span gains, weights;  // the mean gain at one antenna, and the weight with its luck
  Span merits, powers, noises, prices;
  Span values, louder;  // of each pair of counts, and whether a loud uplink gives it
  int end;

  // Along each direction there are this many counts of users to choose from, and none.
  static constexpr int kMostCounts = 8;

  MOVANT_INLINE ForecastLayout(const Shape& shape, int start) {
    Cursor cursor(ChoiceLayout(shape, start).end);
    gains = cursor.reals(shape.streams());
    weights = cursor.reals(shape.streams());
    merits = cursor.reals(larger_of(shape.users));
    powers = cursor.reals(shape.users[kReceive]);
    noises = cursor.reals(shape.users[kTransmit]);
    prices = cursor.reals(shape.users[kTransmit]);
    values = cursor.reals((kMostCounts + 1) * (kMostCounts + 1));
    louder = cursor.reals(values.size);
    end = cursor.end();
  }
};

// How many users each direction serves.
template <class Real>
struct Lineup {
  Real downlink;
  Real uplink;
  Real loud;  // 1 or 0
};

template <class Real, class Known>
class Forecast {
 public:
  // `mobility` is the share of the positions that can make a null.
  MOVANT_INLINE Forecast(const Station<Real, Known>& station, double mobility)
      : station_(station),
        at_(station.shape(), station.scratch().extra),
        choice_at_(station.shape(), station.scratch().extra),
        mobility_(mobility) {}

  MOVANT_INLINE Reals<Real> values() const { return station_.reals(at_.values); }
  MOVANT_INLINE Reals<Real> louder() const { return station_.reals(at_.louder); }
  // After operator(): the downlink users' gains over their disturbances, and the uplink's powers.
  // Both are 0 for a user who is left out.
  MOVANT_INLINE Reals<Real> downlink_gains() const { return station_.reals(choice_at_.gains); }
  MOVANT_INLINE Reals<Real> uplink_powers() const { return station_.reals(at_.powers); }

  // Of twins, only the best is a candidate.
  MOVANT_HD void size_up_users(const UserChoice& choice, std::uint64_t seed) const {
    MOVANT_THREAD_LOOP
    for (int s = 0; s < 2; ++s) {
      const auto side = station_.side(s);
      const auto snrs = station_.reals(choice_at_.snrs);
      for (int k = 0; k < side.users(); ++k) {
        gain({s, k}) = squared_norm(side.gains().row(k), side.paths());
        snrs[k] = Real(side.antennas()) * gain({s, k});
        weight({s, k}) = choice.lucky_weight(side, seed, k);
        side.merits()[k] = weight({s, k}) * log_one_plus(snrs[k]);
      }
      const auto kept = mark_leading_twins(side, choice_at_);
      for (int k = 0; k < side.users(); ++k) gain({s, k}) = kept[k] * gain({s, k});
    }
  }

  // The rate in bits, with the best d downlink users and the best u uplink users for each other.
  // It has two peaks in the uplink's powers: they start out `loud`, or mindful of the downlink.
  MOVANT_HD Real operator()(const Lineup<Real>& lineup, int turns) const {
    const Real kept = kept_by_nulls(lineup.downlink, lineup.uplink);
    const Real down = kept * array_gain(station_.transmit(), lineup.downlink);
    const Real up = kept * array_gain(station_.receive(), lineup.uplink);
    for (int k = 0; k < station_.transmit().users(); ++k) station_.reals(at_.noises)[k] = Real(1);
    Real rate = Real(0);
    MOVANT_THREAD_LOOP
    for (int turn = 0;; ++turn) {
      rate = rate + choose_downlink(lineup.downlink, down);
      if (turn == turns) return rate;
      rate = choose_uplink(lineup.uplink, up, turn == 0 ? Real(1) - lineup.loud : Real(1));
    }
  }

 private:
  MOVANT_INLINE int number_of(User user) const { return powers_of(station_).number_of(user); }
  MOVANT_INLINE Real& gain(User user) const { return station_.reals(at_.gains)[number_of(user)]; }
  MOVANT_INLINE Real& weight(User user) const {
    return station_.reals(at_.weights)[number_of(user)];
  }

  // A place near a peak has about twice the mean gain, and each further user takes some of it.
  static MOVANT_INLINE Real array_gain(const Side<Real, Known>& side, Real users) {
    return Real(2 * side.antennas() + 1) - users;
  }

  MOVANT_INLINE Real kept_by_nulls(Real d, Real u) const {
    constexpr double kBorneShare = 0.1;  // of the self-interference, at most, after the beams' best
    const Real sending = Real(station_.transmit().antennas());
    const Real receiving = Real(station_.receive().antennas());
    const Real rank = (sending - d) + (receiving - u);
    // Few paths give H_SI a low rank from the start.
    const Real paths =
        min(Real(station_.transmit().si_paths()), Real(station_.receive().si_paths()));
    const Real conditions = max(min(sending, receiving) - rank, Real(0)) *
                            max(min(max(sending, receiving), paths) - rank, Real(0));
    const Real load = conditions / Real(mobility_ * station_.antennas() + 1e-3);
    const Real borne = Real(kBorneShare) * conditions / (sending * receiving) *
                       squared_norm(station_.si_response(), station_.si_entries());
    return max(exponential(max(-square(load), Real(-60))), Real(1) / sqrt(Real(1) + borne));
  }

  // At equal powers. It prices each user's disturbance, and returns their rate.
  MOVANT_INLINE Real choose_downlink(Real count, Real array) const {
    const int users = station_.transmit().users();
    const auto merits = station_.reals(at_.merits);
    const auto noises = station_.reals(at_.noises);
    const Real share = Real(1) / max(count, Real(1));
    for (int k = 0; k < users; ++k) {
      downlink_gains()[k] = array * gain({kTransmit, k}) / noises[k];
      merits[k] = weight({kTransmit, k}) * rough_log2(fma(share, downlink_gains()[k], Real(1)));
    }
    Real rate = Real(0);
    for (int k = 0; k < users; ++k) {
      const Real served = indicator<Real>(rank_of(merits, users, k) < count);
      const Real sinr = share * (downlink_gains()[k] = served * downlink_gains()[k]);
      station_.reals(at_.prices)[k] =
          weight({kTransmit, k}) * sinr / fma(sinr, noises[k], noises[k]);
      rate = fma(served, merits[k], rate);
    }
    return rate;
  }

  // Each at the power where its weight equals `care` times what it costs the downlink. Returns
  // their rate.
  MOVANT_INLINE Real choose_uplink(Real count, Real array, Real care) const {
    const int users = station_.receive().users();
    const int disturbed = station_.transmit().users();
    const auto merits = station_.reals(at_.merits);
    const auto noises = station_.reals(at_.noises);
    for (int j = 0; j < users; ++j) {
      Real cost = Real(0);
      for (int k = 0; k < disturbed; ++k)
        cost = fma(station_.reals(at_.prices)[k], station_.inter_user_caused(k, j), cost);
      const Real power = uplink_powers()[j] =
          min(weight({kReceive, j}) / fma(care, cost, Real(1e-20)), Real(1));
      merits[j] =
          weight({kReceive, j}) * rough_log2(fma(power * array, gain({kReceive, j}), Real(1)));
    }
    Real rate = Real(0);
    for (int k = 0; k < disturbed; ++k) noises[k] = Real(1);
    for (int j = 0; j < users; ++j) {
      const Real served =
          indicator<Real>(rank_of(merits, users, j) < count && gain({kReceive, j}) > Real(0));
      const Real power = uplink_powers()[j] = served * uplink_powers()[j];
      for (int k = 0; k < disturbed; ++k)
        noises[k] = fma(power, station_.inter_user_caused(k, j), noises[k]);
      rate = fma(served, merits[j], rate);
    }
    return rate;
  }

  Station<Real, Known> station_;
  ForecastLayout at_;
  ChoiceLayout choice_at_;
  double mobility_;
};

// Serves the users of one of the best forecasts. Of the state's design it needs only the positions.
struct ChooseUsers {
  UserChoice choice;  // for its luck
  int rank;           // 0 is the best. Past the last, they start again.
  int most[2];        // users of each side
  double mobility;

  [[nodiscard]] static int parts(const Shape& /*shape*/) { return 1; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                            int /*part*/) const {
    const Forecast<Real, Known> forecast(station, mobility);
    const int choices = (counts(kTransmit) + 1) * (counts(kReceive) + 1) - 1;
    update_fields(station);
    forecast.size_up_users(choice, seed);
    MOVANT_THREAD_LOOP
    for (int i = 0; i < choices; ++i) {
      const Real mindful = forecast(lineup(i, Real(0)), 1);
      const Real loud = forecast(lineup(i, Real(1)), 1);
      forecast.values()[i] = max(loud, mindful);
      forecast.louder()[i] = indicator<Real>(loud > mindful);
    }
    forecast(ranked(forecast, choices), kTurnsToSettle);
    serve_downlink(station, forecast.downlink_gains(), Real(1), false);
    for (int k = 0; k < station.receive().users(); ++k) {
      station.powers()[k] = forecast.uplink_powers()[k];
      station.receive().auxiliaries()[k] = Complex<Real>::zero();  // until its antennas have moved
    }
  }

 private:
  static constexpr int kTurnsToSettle = 3;

  [[nodiscard]] MOVANT_INLINE int counts(int side) const {
    return most[side] < ForecastLayout::kMostCounts ? most[side] : ForecastLayout::kMostCounts;
  }
  // Evenly spread, up to the most.
  [[nodiscard]] MOVANT_INLINE int count_at(int side, int step) const {
    return step == 0 ? 0 : step * most[side] / counts(side);
  }
  // No lineup serves nobody.
  template <class Real>
  [[nodiscard]] MOVANT_INLINE Lineup<Real> lineup(int i, Real loud) const {
    const int across = counts(kReceive) + 1;
    return {Real(count_at(kTransmit, (i + 1) / across)), Real(count_at(kReceive, (i + 1) % across)),
            loud};
  }

  template <class Real, class Known>
  MOVANT_INLINE Lineup<Real> ranked(const Forecast<Real, Known>& forecast, int choices) const {
    Lineup<Real> chosen = lineup(choices - 1, Real(0));
    for (int i = 0; i < choices; ++i) {
      const MaskOf<Real> lanes = rank_of(forecast.values(), choices, i) == Real(rank % choices);
      const Lineup<Real> its = lineup(i, forecast.louder()[i]);
      chosen = {select(lanes, its.downlink, chosen.downlink),
                select(lanes, its.uplink, chosen.uplink), select(lanes, its.loud, chosen.loud)};
    }
    return chosen;
  }
};

}  // namespace movant::kernels
