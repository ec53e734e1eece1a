// From parsed JSON to our types, as people write it. Each conversion throws InputError.
#pragma once

#include <simdjson.h>

#include <complex>
#include <optional>

#include "movant/channels.hpp"

namespace movant {

using JsonValue = simdjson::dom::element;

// `null` is NaN. A list of one may be written as its element.
double number_from(JsonValue value);
std::int64_t index_from(JsonValue value);
int count_from(JsonValue value);
bool is_true(JsonValue value);
std::string text_from(JsonValue value);
simdjson::dom::array list_from(JsonValue value);
simdjson::dom::object object_from(JsonValue value);
std::vector<double> numbers_from(JsonValue value);
std::vector<Vector2> pairs_from(JsonValue value);
std::vector<std::complex<double>> complexes_from(JsonValue value);
ComplexRows complex_rows_from(JsonValue value);

// The member whose key is this in any letter case.
std::optional<JsonValue> find_member(JsonValue object, std::string_view key);

// Converts an object's member, naming it in any error. A member that is absent or null is empty.
template <class Convert>
auto member_from(JsonValue object, const char* key, const Convert& convert)
    -> decltype(convert(object)) {
  const std::optional<JsonValue> found = find_member(object, key);
  if (!found || found->is_null()) return {};
  try {
    return convert(*found);
  } catch (const InputError& error) {
    throw InputError(std::string(key) + ": " + error.what());
  }
}

// Refuses a file of another format, or of a version newer than `newest`.
void check_format(std::string_view stated_format, std::int64_t version, const std::string& format,
                  int newest);
void check_format(JsonValue file, const std::string& format, int newest);

}  // namespace movant
