// Whom the search sets out to serve, and at what power. It goes by each user's weight and by the
// greatest gain that moving the antennas could give that user.
#pragma once

#include "kernels/model/bound.hpp"
#include "kernels/search/dual_uplink.hpp"

namespace movant::kernels {

// For each user of a side.
struct ChoiceLayout {
  Span snrs, kept;
  Span gains, shares;  // of the downlink's water-filling
  int end;

  MOVANT_INLINE ChoiceLayout(const Shape& shape, int start) {
    Cursor cursor(start);
    snrs = cursor.reals(larger_of(shape.users));
    kept = cursor.reals(larger_of(shape.users));
    gains = cursor.reals(shape.users[kTransmit]);
    shares = cursor.reals(shape.users[kTransmit]);
    end = cursor.end();
  }
};

// 1 for each user, but 0 for one who has a twin of greater merit. It goes by the side's merits, and
// by the layout's SNRs.
template <class Real, class Known>
MOVANT_HD Reals<Real> mark_leading_twins(const Side<Real, Known>& side, const ChoiceLayout& at) {
  // Two users at an SNR of s gain from sharing only at a squared sine above 2 / √s.
  const auto snrs = side.station.reals(at.snrs);
  const auto gaps = side.twin_gaps();
  const auto kept = side.station.reals(at.kept);
  for (int k = 0; k < side.users(); ++k)
    gaps[k] = select(snrs[k] > Real(4), min(Real(0.05), Real(2) / sqrt(snrs[k])), Real(-1));
  mark_twins(side, side.station.reach(), side.merits(), gaps, Real(0), kept);
  return kept;
}

struct UserChoice {
  int count;      // at most this many
  double luck;    // weights are multiplied by a uniform factor within 1 ± luck
  int draw;       // of the random numbers
  bool everyone;  // with a weight is served alike, whatever the above

  template <class Real, class Known>
  MOVANT_INLINE Real lucky_weight(const Side<Real, Known>& side, std::uint64_t seed, int k) const {
    const RandomSource<Real> random(seed, side.station.identity());
    const Real drawn = random.uniforms(kSearchUser + side.index, draw, k).u[0];
    return fma(drawn, Real(2 * luck), Real(1 - luck)) * side.weights()[k];
  }

  // Sets values[k] to 0 for all but the users of greatest a_k ln(1 + snrs[k]), and for their twins.
  template <class Real, class Known>
  MOVANT_HD void keep_best(const Side<Real, Known>& side, std::uint64_t seed,
                           const ChoiceLayout& at, Reals<Real> values) const {
    const auto merits = side.merits();
    for (int k = 0; k < side.users(); ++k)
      merits[k] = lucky_weight(side, seed, k) * log_one_plus(side.station.reals(at.snrs)[k]);
    const auto kept = mark_leading_twins(side, at);
    for (int k = 0; k < side.users(); ++k) {
      merits[k] = kept[k] * merits[k];
      values[k] = kept[k] * values[k];
    }
    for (int k = 0; k < side.users(); ++k)
      values[k] = select(rank_of(merits, side.users(), k) < Real(count), values[k], Real(0));
  }
};

// Water-fills `power` over the gains, or shares it alike among everyone, and mutes the uplink.
template <class Real, class Known>
MOVANT_HD void serve_downlink(const Station<Real, Known>& station, Reals<Real> gains, Real power,
                              bool everyone) {
  const auto side = station.transmit();
  const Real price = water_price(side.weights(), gains, side.users());
  const auto shares = station.reals(ChoiceLayout(station.shape(), station.scratch().extra).shares);
  for (int k = 0; k < side.users(); ++k) {
    const Real excess = side.weights()[k] * gains[k] - price;
    shares[k] =
        select(excess > Real(0), power * min(Real(1), excess / (price * gains[k])), Real(0));
    if (everyone)
      shares[k] = power * indicator<Real>(side.weights()[k] > Real(0)) / Real(side.users());
    for (int n = 0; n < side.antennas(); ++n)
      side.beams()(n, k) = {n == 0 ? sqrt(shares[k]) : Real(0), Real(0)};
  }
  for (int j = 0; j < side.streams(); ++j) {
    side.column_scales()[j] = j < side.users() ? sqrt(shares[j]) : Real(0);
    for (int n = 0; n < side.antennas() && j >= side.users(); ++n)
      side.fields()(n, j) = Complex<Real>::zero();
  }
  for (int k = 0; k < side.other().users(); ++k) station.powers()[k] = Real(0);
  steer_beams(side);
  open_iterations(station);
  // y as it will be once the antennas have moved, not as the present fades make it.
  for (int k = 0; k < side.users() && !everyone; ++k)
    side.auxiliaries()[k] = {sqrt(shares[k]), Real(0)};
}

// Serves the chosen, and mutes the uplink.
struct ChooseDownlink {
  UserChoice choice;
  double most_power;
  double most_leakage;  // over the noise, at a receive antenna

  [[nodiscard]] static int parts(const Shape& /*shape*/) { return 1; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                            int /*part*/) const {
    const auto side = station.transmit();
    const Real leakage = squared_norm(station.si_response(), station.layout->shape.si_entries());
    const Real power =
        min(Real(most_power), guarded_ratio(Real(most_leakage), leakage + Real(1e-6)));
    const ChoiceLayout at(station.shape(), station.scratch().extra);
    const auto gains = station.reals(at.gains);
    const auto snrs = station.reals(at.snrs);
    for (int k = 0; k < side.users(); ++k) {
      gains[k] = Real(0.5) * power * greatest_gain(side, k);
      snrs[k] = gains[k] / Real(choice.count + 1);
    }
    choice.keep_best(side, seed, at, gains);
    serve_downlink(station, gains, power, choice.everyone);
  }
};

// A chosen user's power is its weight over what its interference costs the downlink, times
// `boldness`.
struct ChooseUplink {
  UserChoice choice;
  double boldness;

  [[nodiscard]] static int parts(const Shape& /*shape*/) { return 1; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                            int /*part*/) const {
    const auto side = station.receive();
    const auto downlink = station.transmit();
    const ChoiceLayout at(station.shape(), station.scratch().extra);
    const auto snrs = station.reals(at.snrs);
    const Real least_served = Real(1e-6) * squared_norm(downlink.beams().elements,
                                                        downlink.antennas() * downlink.users());
    for (int k = 0; k < side.users(); ++k) {
      Real cost = Real(1e-20);
      for (int i = 0; i < downlink.users(); ++i) {
        const MaskOf<Real> served =
            column_norm(downlink.beams(), i, downlink.antennas()) > least_served;
        cost = fma(select(served, downlink.weights()[i], Real(0)), station.inter_user_caused(i, k),
                   cost);
      }
      station.powers()[k] = min(Real(1), Real(boldness) * side.weights()[k] / cost);
      snrs[k] = station.powers()[k] * greatest_gain(side, k);
    }
    if (!choice.everyone) choice.keep_best(side, seed, at, station.powers());
    open_iterations(station);
  }
};

}  // namespace movant::kernels
