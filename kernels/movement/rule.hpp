// A rule for moving one antenna is a struct with three static members:
//   curvature()     the τ of the first trial step, −∇f / τ
//   place()         where a step towards a target ends
//   kKeepsSpacing   whether that place is always feasible; if not, the sweep checks it
#pragma once

#include <type_traits>

#include "kernels/geometry/projection.hpp"
#include "kernels/movement/surrogate.hpp"

namespace movant::kernels {

// For a scheme whose antennas stay where they are.
struct NoRule {};

// Calls the rule that has a given number. Each is compiled once, however many schemes share it.
template <class... Rules>
struct RuleList {};

template <class First, class... Rest>
struct RuleList<First, Rest...> {
  template <class Rule>
  static constexpr int number_of() {
    if constexpr (std::is_same_v<Rule, NoRule>) {
      return kNoMovement;
    } else if constexpr (std::is_same_v<Rule, First>) {
      return 0;
    } else {
      return 1 + RuleList<Rest...>::template number_of<Rule>();
    }
  }

  template <class... Arguments>
  static MOVANT_INLINE auto curvature(int rule, const Arguments&... arguments) {
    if constexpr (sizeof...(Rest) > 0) {
      if (rule > 0) return RuleList<Rest...>::curvature(rule - 1, arguments...);
    }
    return First::curvature(arguments...);
  }

  template <class... Arguments>
  static MOVANT_INLINE auto place(int rule, const Arguments&... arguments) {
    if constexpr (sizeof...(Rest) > 0) {
      if (rule > 0) return RuleList<Rest...>::place(rule - 1, arguments...);
    }
    return First::place(arguments...);
  }

  static MOVANT_INLINE bool keeps_spacing(int rule) {
    if constexpr (sizeof...(Rest) > 0) {
      if (rule > 0) return RuleList<Rest...>::keeps_spacing(rule - 1);
    }
    return First::kKeepsSpacing;
  }
};

// In an unevaluated sum, this appends a rule that the list lacks.
template <class... Rules, class Rule>
std::conditional_t<(std::is_same_v<Rule, NoRule> || ... || std::is_same_v<Rule, Rules>),
                   RuleList<Rules...>, RuleList<Rules..., Rule>>
operator+(RuleList<Rules...> list, Rule rule);

}  // namespace movant::kernels
