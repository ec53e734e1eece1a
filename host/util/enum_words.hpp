// The words by which users choose an enum's values: `kMaxMin` is "max-min".
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/util/text.hpp"

namespace movant {

// GCC and Clang end this with "Value = movant::Order::kCyclic]", or with a number if it has no
// name.
template <auto Value>
constexpr const char* signature_with() {
  return __PRETTY_FUNCTION__;
}

// Without its k; empty for a value that has no name.
template <auto Value>
constexpr std::string_view enumerator_name() {
  const std::string_view signature = signature_with<Value>();
  const std::string_view last = signature.substr(signature.rfind(':') + 1);
  return last.starts_with('k') ? last.substr(1, last.size() - 2) : "";
}

// In the order of the values, which must count from 0.
template <class Enum, int Count = 0>
std::vector<std::string> words_of_enum(std::vector<std::string> words = {}) {
  constexpr std::string_view kName = enumerator_name<static_cast<Enum>(Count)>();
  static_assert(Count > 0 || !kName.empty(), "this compiler does not show an enumerator's name");
  if constexpr (kName.empty()) {
    return words;
  } else {
    words.push_back(hyphenated(kName));
    return words_of_enum<Enum, Count + 1>(std::move(words));
  }
}

}  // namespace movant
