// Each objective is a type, from which its score, its search and its place in the results all
// follow. docs/architecture.md shows how to add one. It has these members:
//   kColumn    the score that reports its value
//   kBetter    which way that is
//   kPlan      the rounds that search for it
//   value()    exactly. It decides between designs and between layouts.
//   utility()  a smooth U that rises as the value gets better, and its slopes ∂U/∂R_k. Its gradient
//              is that of a sum rate with those weights, so one polish serves every objective.
// Both must be finite where a rate is 0, and no slope may be negative. An objective that is no
// function of the rates has neither, and needs steps of its own.
#pragma once

#include "kernels/data/record.hpp"
#include "kernels/data/settings.hpp"
#include "kernels/lanes/elementary.hpp"

namespace movant::kernels {

enum class Better { kHigher = 1, kLower = -1 };

// All but the first are fair. A fair objective counts the users who have a weight and a channel,
// and sees their weights scaled to sum to 1. host/schemes/plans has the rounds.
enum class SearchPlan { kSumRate, kEveryUser, kWeakestUser, kTargets };

// R_k and a_k, with the downlink users first.
template <class Real>
struct UserRates {
  int downlink_users;
  int count;
  Reals<Real> rates;
  Reals<Real> downlink_weights, uplink_weights;

  MOVANT_INLINE Real weight(int i) const {
    return i < downlink_users ? downlink_weights[i] : uplink_weights[i - downlink_users];
  }
  MOVANT_INLINE MaskOf<Real> counts(int i) const { return weight(i) > Real(0); }

  MOVANT_INLINE Real weighted_sum(int side) const {
    const int first = side == kTransmit ? 0 : downlink_users;
    const Reals<Real> weights = side == kTransmit ? downlink_weights : uplink_weights;
    Real sum = Real(0);
    for (int i = first; i < (side == kTransmit ? downlink_users : count); ++i)
      sum = fma(weights[i - first], rates[i], sum);
    return sum;
  }
};

// These keep a muted user's logarithm and slope finite.
inline constexpr double kMutedRate = 1e-20;
inline constexpr double kSteepestSlope = 1e12;

// Σ a_k R_k
struct SumRate {
  static constexpr Score kColumn = kTotalRate;
  static constexpr Better kBetter = Better::kHigher;
  static constexpr SearchPlan kPlan = SearchPlan::kSumRate;

  template <class Real>
  static MOVANT_INLINE Real value(const UserRates<Real>& users) {
    return users.weighted_sum(kTransmit) + users.weighted_sum(kReceive);
  }
  template <class Real>
  static MOVANT_INLINE Real utility(const UserRates<Real>& users, Real /*sharpness*/,
                                    Reals<Real> slopes) {
    for (int i = 0; i < users.count; ++i) slopes[i] = users.weight(i);
    return value(users);
  }
};

// exp(Σ a_k ln R_k), or 0 if no user counts. The utility is its logarithm.
struct Proportional {
  static constexpr Score kColumn = kGeometricMeanRate;
  static constexpr Better kBetter = Better::kHigher;
  static constexpr SearchPlan kPlan = SearchPlan::kEveryUser;

  template <class Real>
  static MOVANT_INLINE Real value(const UserRates<Real>& users) {
    MaskOf<Real> anyone = !every_lane<Real>();
    MaskOf<Real> all_served = every_lane<Real>();
    Real mean = Real(0);
    for (int i = 0; i < users.count; ++i) {
      anyone = anyone || users.counts(i);
      all_served = all_served && (users.rates[i] > Real(0) || !users.counts(i));
      mean = fma(users.weight(i), logarithm(users.rates[i] + Real(kTiny<Real>)), mean);
    }
    return select(anyone && all_served, exponential(mean), Real(0));
  }
  template <class Real>
  static MOVANT_INLINE Real utility(const UserRates<Real>& users, Real /*sharpness*/,
                                    Reals<Real> slopes) {
    Real mean = Real(0);
    for (int i = 0; i < users.count; ++i) {
      slopes[i] = users.weight(i) / (users.rates[i] + Real(1 / kSteepestSlope));
      mean = fma(users.weight(i), logarithm(users.rates[i] + Real(kMutedRate)), mean);
    }
    return mean;
  }
};

// min R_k / (K a_k), or 0 if no user counts. The utility is a soft minimum of ln(R_k / a_k).
struct MaxMin {
  static constexpr Score kColumn = kLeastRate;
  static constexpr Better kBetter = Better::kHigher;
  static constexpr SearchPlan kPlan = SearchPlan::kWeakestUser;

  template <class Real>
  static MOVANT_INLINE Real value(const UserRates<Real>& users) {
    Real counted = Real(0);
    Real least = Real(kHuge<Real>);
    for (int i = 0; i < users.count; ++i) {
      counted = counted + indicator<Real>(users.counts(i));
      least = select(users.counts(i), min(least, users.rates[i] / users.weight(i)), least);
    }
    return select(counted > Real(0) && least > Real(0), least / counted, Real(0));
  }
  template <class Real>
  static MOVANT_INLINE Real utility(const UserRates<Real>& users, Real sharpness,
                                    Reals<Real> slopes) {
    const auto ratio = [&](int i) { return (users.rates[i] + Real(kMutedRate)) / users.weight(i); };
    Real least = Real(kHuge<Real>);
    for (int i = 0; i < users.count; ++i)
      least = select(users.counts(i), min(least, ratio(i)), least);
    const Real level = logarithm(least);
    Real total = Real(kTiny<Real>);
    for (int i = 0; i < users.count; ++i) {
      const Real behind = clamp(sharpness * (logarithm(ratio(i)) - level), Real(0), Real(20));
      const Real part = select(users.counts(i), exponential(-behind), Real(0));
      slopes[i] = part / (users.rates[i] + Real(1 / kSteepestSlope));
      total = total + part;
    }
    for (int i = 0; i < users.count; ++i) slopes[i] = slopes[i] / total;
    // The sum passes on a NaN, which min() may drop.
    return fma(Real(0), SumRate::value(users), level - logarithm(total) / sharpness);
  }
};

// The power at which each user has its target: see beams/least_powers.hpp.
struct LeastPower {
  static constexpr Score kColumn = kPowerDbm;
  static constexpr Better kBetter = Better::kLower;
  static constexpr SearchPlan kPlan = SearchPlan::kTargets;
};

// The type of each value of movant::Objective, in its order. One that is left out does not compile.
#define MOVANT_OBJECTIVES(EACH) EACH(SumRate) EACH(Proportional) EACH(MaxMin) EACH(LeastPower)

// Returns action(its type).
template <class Action>
MOVANT_INLINE constexpr auto with_objective(Objective objective, const Action& action) {
  // NOLINTBEGIN(bugprone-macro-parentheses): a type
#define MOVANT_CASE(Type) \
  case Objective::k##Type: return action(Type{});
  switch (objective) { MOVANT_OBJECTIVES(MOVANT_CASE) }
#undef MOVANT_CASE
  // NOLINTEND(bugprone-macro-parentheses)
  __builtin_unreachable();
}

struct ObjectiveRow {
  Objective objective;
  Score column;
  Better better;
  SearchPlan plan;

  [[nodiscard]] MOVANT_INLINE constexpr bool is_fair() const {
    return plan != SearchPlan::kSumRate;
  }
  [[nodiscard]] MOVANT_INLINE constexpr bool is_of_rates() const {
    return plan != SearchPlan::kTargets;
  }
  // Times a value, it gives a merit, of which more is better.
  [[nodiscard]] MOVANT_INLINE constexpr int sign() const { return static_cast<int>(better); }
};

MOVANT_INLINE constexpr ObjectiveRow row_of(Objective objective) {
  return with_objective(objective, [=]<class Type>(Type) {
    return ObjectiveRow{objective, Type::kColumn, Type::kBetter, Type::kPlan};
  });
}

#define MOVANT_ROW(Type) row_of(Objective::k##Type),
inline constexpr ObjectiveRow kObjectives[] = {MOVANT_OBJECTIVES(MOVANT_ROW)};
#undef MOVANT_ROW

// As with_objective(), for one that is a function of the rates.
template <class Real, class Action>
MOVANT_INLINE Real with_rate_objective(Objective objective, const Action& action) {
  return with_objective(objective, [&]<class Type>(Type type) -> Real {
    if constexpr (Type::kPlan == SearchPlan::kTargets) {
      __builtin_unreachable();
    } else {
      return action(type);
    }
  });
}

template <class Real>
MOVANT_OUTLINE Real merit_of(Objective objective, UserRates<Real> users) {
  return with_rate_objective<Real>(objective, [&]<class Type>(Type) {
    return Real(static_cast<int>(Type::kBetter)) * Type::value(users);
  });
}

template <class Real>
MOVANT_OUTLINE Real utility_of(Objective objective, UserRates<Real> users, Real sharpness,
                               Reals<Real> slopes) {
  return with_rate_objective<Real>(
      objective, [&]<class Type>(Type) { return Type::utility(users, sharpness, slopes); });
}

// What a search climbs.
struct Goal {
  Objective objective = Objective::kSumRate;
  Errors errors = {};

  [[nodiscard]] MOVANT_INLINE bool is_fair() const { return row_of(objective).is_fair(); }
  // Whether steps 1 to 4 climb it too.
  [[nodiscard]] MOVANT_INLINE bool is_plain() const {
    return objective == Objective::kSumRate && !errors.exist();
  }
  friend bool operator==(const Goal&, const Goal&) = default;
};

}  // namespace movant::kernels
