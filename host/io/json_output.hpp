// Appending the arrays of the large JSON files straight to text. NaN is written as null.
#pragma once

#include <fmt/compile.h>

#include <cmath>
#include <optional>
#include <string>

#include "movant/channels.hpp"

namespace movant {

// The shortest text that reads back as the same number.
inline void append_number(std::string& text, double value) {
  char digits[32];
  text.append(digits, fmt::format_to(digits, FMT_COMPILE("{}"), value + 0.0));
}

inline void append_json(std::string& text, double value) {
  if (std::isfinite(value)) {
    append_number(text, value);
  } else {
    text += "null";
  }
}

inline void append_json(std::string& text, int count) { text += std::to_string(count); }
inline void append_json(std::string& text, bool flag) { text += flag ? "true" : "false"; }

inline void append_json(std::string& text, const Vector2& pair) {
  append_json(text += '[', pair[0]);
  append_json(text += ", ", pair[1]);
  text += ']';
}

inline void append_json(std::string& text, std::complex<double> value) {
  append_json(text, Vector2{value.real(), value.imag()});
}

template <class T>
void append_json(std::string& text, const std::vector<T>& items) {
  text += '[';
  for (const T& item : items) append_json(text += &item == items.data() ? "" : ", ", item);
  text += ']';
}

// `before` is "{" for an object's first member.
template <class T>
void append_member(std::string& text, const char* key, const T& value, const char* before = ", ") {
  append_json(text.append(before).append("\"").append(key).append("\": "), value);
}

template <class T>
void append_member(std::string& text, const char* key, const std::optional<T>& value) {
  if (value) append_member(text, key, *value);
}

}  // namespace movant
