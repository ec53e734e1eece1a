// For tables whose rows name the members of a struct.
#pragma once

#include <type_traits>
#include <variant>

namespace movant {

// A member of one of these types, or none.
template <class Struct, class... Types>
using AnyMember = std::variant<std::monostate, Types Struct::*...>;

template <class... Members>
constexpr bool exists(const std::variant<std::monostate, Members...>& member) {
  return member.index() > 0;
}

// Calls action(object.*member), if there is a member. Inlined, a known member costs no choice.
template <class Struct, class Action, class... Members>
[[gnu::always_inline]] inline void with_member(
    Struct& object, const std::variant<std::monostate, Members...>& member, const Action& action) {
  ((std::holds_alternative<Members>(member) ? action(object.*std::get<Members>(member)) : void()),
   ...);
}

struct AnyValue {
  template <class T>
  operator T() const;
};

// An aggregate takes as many initializers as it has members.
template <class Aggregate, class... Values>
constexpr int member_count() {
  if constexpr (requires { Aggregate{Values{}..., AnyValue{}}; }) {
    return member_count<Aggregate, Values..., AnyValue>();
  } else {
    return sizeof...(Values);
  }
}

}  // namespace movant
