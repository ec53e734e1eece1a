// A value in each lane of a warp. The loops here are ones that the compiler vectorizes.
#pragma once

#include "tests/ptx/instruction.hpp"

namespace gpu_model {

using ptx::Fault;
using ptx::for_each_lane;
using ptx::kAllLanes;
using ptx::kLanes;
using ptx::Mask;

using Word = std::uint32_t;
using Wide = std::uint64_t;

template <class T>
using Lanes = std::array<T, kLanes>;
using Words = Lanes<Word>;

template <class Function>
auto each_lane(const Function& value_of) {
  Lanes<decltype(value_of(0))> values;
  for (int lane = 0; lane < kLanes; ++lane) values[lane] = value_of(lane);
  return values;
}

template <class Function, class... T>
auto lanewise(const Function& function, const Lanes<T>&... operands) {
  return each_lane([&](int lane) { return function(operands[lane]...); });
}

template <class Condition, class... T>
Mask where(const Condition& holds, const Lanes<T>&... operands) {
  Mask found = 0;
  for (int lane = 0; lane < kLanes; ++lane)
    found |= static_cast<Mask>(holds(operands[lane]...)) << lane;
  return found;
}

template <class T>
Lanes<T> broadcast(T value) {
  return each_lane([=](int /*lane*/) { return value; });
}

// 1 in the lanes of the mask, and 0 in the others.
inline Words spread(Mask mask) {
  return each_lane([=](int lane) { return mask >> lane & 1U; });
}

template <class To, class From>
Lanes<To> reinterpreted(const Lanes<From>& values) {
  return lanewise([](From value) { return std::bit_cast<To>(value); }, values);
}

}  // namespace gpu_model
