#include "host/io/json_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr double kNull = std::numeric_limits<double>::quiet_NaN();

std::string shown(JsonValue value) { return in_quotes(simdjson::minify(value)); }

Vector2 pair_from(JsonValue value) {
  if (value.is_null()) return {kNull, kNull};
  if (!value.is_array() || list_from(value).size() != 2)
    refuse("{} is not a pair of numbers", shown(value));
  auto item = list_from(value).begin();
  const double first = number_from(*item);
  return {first, number_from(*++item)};
}

std::complex<double> complex_from(JsonValue value) {
  // A bare real number stays an error: two of them may be one [re, im].
  if (value.is_string() && !parse_number(text_from(value))) {
    if (const auto number = parse_complex(text_from(value))) return *number;
  }
  const auto [re, im] = pair_from(value);
  return {re, im};
}

bool is_bare_pair(JsonValue value) {
  return list_from(value).size() == 2 && (*list_from(value).begin()).is_number();
}

template <class Convert>
auto items_from(JsonValue value, bool is_one_item, const Convert& convert) {
  std::vector<decltype(convert(value))> items;
  if (is_one_item) {
    items.push_back(convert(value));
    return items;
  }
  items.reserve(list_from(value).size());
  for (const JsonValue item : list_from(value)) items.push_back(convert(item));
  return items;
}

}  // namespace

double number_from(JsonValue value) {
  if (double number = 0; value.get(number) == simdjson::SUCCESS) return number;
  if (value.is_null()) return kNull;
  const auto number = value.is_string() ? parse_number(text_from(value)) : std::nullopt;
  if (!number) refuse("{} is not a number", shown(value));
  return *number;
}

std::int64_t index_from(JsonValue value) {
  const double number = number_from(value);
  if (!(number >= 0 && number < 0x1p53) || number != std::floor(number))
    refuse("{} is not a whole number from 0 up", shown(value));
  return static_cast<std::int64_t>(number);
}

int count_from(JsonValue value) {
  return static_cast<int>(std::min<std::int64_t>(index_from(value), 1 << 30));
}

bool is_true(JsonValue value) { return value.is_bool() && bool(value); }

std::string text_from(JsonValue value) {
  if (!value.is_string()) refuse("{} is not text", shown(value));
  return std::string(std::string_view(value));
}

simdjson::dom::array list_from(JsonValue value) {
  if (!value.is_array()) refuse("{} is not a list", shown(value));
  return value.get_array().value_unsafe();
}

simdjson::dom::object object_from(JsonValue value) {
  if (!value.is_object()) refuse("{} is not an object", shown(value));
  return value.get_object().value_unsafe();
}

std::vector<double> numbers_from(JsonValue value) {
  return items_from(value, value.is_number(), number_from);
}
std::vector<Vector2> pairs_from(JsonValue value) {
  return items_from(value, is_bare_pair(value), pair_from);
}
std::vector<std::complex<double>> complexes_from(JsonValue value) {
  return items_from(value, is_bare_pair(value), complex_from);
}
ComplexRows complex_rows_from(JsonValue value) {
  return items_from(value, is_bare_pair(value), complexes_from);
}

std::optional<JsonValue> find_member(JsonValue object, std::string_view key) {
  std::optional<JsonValue> found;
  for (const auto [name, value] : object_from(object)) {
    const std::string_view bare = trimmed(name);
    if (bare.size() != key.size() || (bare != key && lower_case(bare) != key)) continue;
    if (found) refuse("the key {} is given twice", in_quotes(name));
    found = value;
  }
  return found;
}

void check_format(std::string_view stated_format, std::int64_t version, const std::string& format,
                  int newest) {
  if (lower_case(trimmed(stated_format)) != format)
    refuse(R"(this is not a {0} file: it lacks "format": "{0}")", format);
  if (version == 0) refuse(R"(the file lacks its "version")");
  if (version > newest)
    refuse("the file has version {}, but this movant reads up to version {}", version, newest);
}

void check_format(JsonValue file, const std::string& format, int newest) {
  check_format(member_from(file, "format", text_from), member_from(file, "version", index_from),
               format, newest);
}

}  // namespace movant
