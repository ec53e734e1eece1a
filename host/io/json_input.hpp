// Reading JSON as people write it: keys in any letter case, and NaN as Python and
// MATLAB emit it. Input is streamed, within limits of nesting and size.
#pragma once

#include <complex>
#include <functional>
#include <nlohmann/json.hpp>

#include "host/util/text_input.hpp"
#include "movant/channels.hpp"

namespace movant {

using Json = nlohmann::json;
using OrderedJson = nlohmann::ordered_json;

// Reads one value, and leaves what follows it. If `streamed_key` names a member of the outermost
// object, its elements go to `on_element`, with that object so far, and are not kept.
Json read_json(TextInput& input, const std::string& streamed_key = {},
               const std::function<void(const Json& element, const Json& outer)>& on_element = {});

// Skips white space, and says whether anything follows.
bool more_json(TextInput& input);

// Refuses a file of another format, or of a version newer than `newest`.
void check_format(const Json& file, const std::string& format, int newest);

// Conversions that throw InputError. `null` is NaN. A list of one may be written as its element.
double number_from(const Json& value);
std::int64_t index_from(const Json& value);
std::vector<double> numbers_from(const Json& value);
std::vector<Vector2> pairs_from(const Json& value);
std::vector<std::complex<double>> complexes_from(const Json& value);
ComplexRows complex_rows_from(const Json& value);

// Converts an object's member, naming it in any error. A member that is absent or null is empty.
template <class Convert>
auto member_from(const Json& object, const char* key, const Convert& convert)
    -> decltype(convert(object)) {
  const auto found = object.find(key);
  if (found == object.end() || found->is_null()) return {};
  try {
    return convert(*found);
  } catch (const InputError& error) {
    throw InputError(std::string(key) + ": " + error.what());
  }
}

// Text for a file; bytes that are not UTF-8, as a path may have, are replaced.
std::string json_text(const OrderedJson& value);

}  // namespace movant
