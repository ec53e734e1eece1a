#include "host/io/json_input.hpp"

#include <cmath>
#include <iterator>
#include <limits>

#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr std::size_t kMostValues = std::size_t{1} << 22U;  // held at one time
constexpr std::size_t kLongestToken = std::size_t{1} << 21U;

// Feeds the parser, with NaN turned into null.
class Characters {
 public:
  explicit Characters(TextInput& input) : input_(input) {}

  int peek() {
    if (!pending_.empty()) return pending_.front();
    const int c = input_.peek();
    if (in_string_ || (c != 'N' && c != 'I')) return c;
    std::string word;
    while (word.size() < 16 && std::isalpha(input_.peek()) != 0)
      word += static_cast<char>(input_.get());
    if (word == "Infinity" || word == "Inf") refuse("a value is infinite");
    if (lower_case(word) != "nan" && lower_case(word) != "null")
      refuse("{} is not a JSON value", in_quotes(word));
    pending_ = "null";
    return pending_.front();
  }

  void next() {
    if (!pending_.empty()) {
      pending_.remove_prefix(1);
      return;
    }
    const int c = input_.get();
    if (c == '"' && !escaped_) in_string_ = !in_string_;
    escaped_ = in_string_ && c == '\\' && !escaped_;
    token_length_ = !in_string_ && (c == ',' || c == '[' || c == '{') ? 0 : token_length_ + 1;
    if (token_length_ > kLongestToken)
      refuse("a value is longer than the limit of {} bytes", kLongestToken);
  }

 private:
  TextInput& input_;
  std::string_view pending_;
  bool in_string_ = false;
  bool escaped_ = false;
  std::size_t token_length_ = 0;
};

struct CharacterIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  Characters* source;  // null at the end

  char operator*() const { return static_cast<char>(source->peek()); }
  CharacterIterator& operator++() {
    source->next();
    return *this;
  }
  bool operator!=(const CharacterIterator& /*end*/) const {
    return source->peek() != TextInput::kEnd;
  }
};

// Builds the value from the parser's events.
class Builder {
 public:
  Builder(const std::string& streamed_key,
          const std::function<void(const Json&, const Json&)>& on_element, TextInput& input)
      : streamed_key_(streamed_key), on_element_(on_element), input_(input) {}

  Json take() { return std::move(root_); }

  bool null() { return scalar(nullptr); }
  bool boolean(bool value) { return scalar(value); }
  bool number_integer(std::int64_t value) { return scalar(value); }
  bool number_unsigned(std::uint64_t value) { return scalar(value); }
  bool number_float(double value, const std::string& /*text*/) { return scalar(value); }
  bool string(std::string& value) { return scalar(std::move(value)); }
  static bool binary(Json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) { return open(Json::array()); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(std::string& text) {
    key_ = lower_case(trimmed(text));
    if (open_.back()->contains(key_)) refuse("the key {} is given twice", in_quotes(text));
    if (open_.size() == 1) streaming_ = !streamed_key_.empty() && key_ == streamed_key_;
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) {
    const std::string_view message = error.what();
    const auto says = [&](const char* words) { return message.find(words) != message.npos; };
    // The library's words depend on its version.
    if (input_.peek() == TextInput::kEnd && error.id == 101 &&
        (says("end of input") || says("empty input"))) {
      refuse("{}", values_ == 0 ? "the file is empty"
                                : "the file ends in the middle of a value; it is cut short");
    }
    const std::size_t cause = message.find(error.id == 101 ? " - " : "] ");
    refuse("not valid JSON: {}",
           in_quotes(trimmed(message.substr(cause == std::string::npos ? 0 : cause + 2))));
  }

 private:
  Json* place(Json value) {
    if (++values_ > kMostValues)
      refuse("one record has more than the limit of {} values", kMostValues);
    if (open_.empty()) return &(root_ = std::move(value));
    if (open_.back()->is_object()) return &((*open_.back())[key_] = std::move(value));
    return &open_.back()->emplace_back(std::move(value));
  }

  bool scalar(Json value) {
    place(std::move(value));
    return hand_over();
  }

  bool open(Json container) {
    if (open_.size() == limits::kNesting)
      refuse("nested deeper than the limit of {}", limits::kNesting);
    open_.push_back(place(std::move(container)));
    return true;
  }

  bool close() {
    open_.pop_back();
    return hand_over();
  }

  // After a value is complete.
  bool hand_over() {
    if (streaming_ && open_.size() == 2 && open_.back()->is_array()) {
      on_element_(open_.back()->back(), root_);
      open_.back()->clear();
      values_ = root_.size();
    }
    return true;
  }

  const std::string& streamed_key_;
  const std::function<void(const Json&, const Json&)>& on_element_;
  TextInput& input_;
  Json root_;
  std::vector<Json*> open_;
  std::string key_;
  std::size_t values_ = 0;
  bool streaming_ = false;
};

std::string shown(const Json& value) {
  return in_quotes(value.dump(-1, ' ', true, Json::error_handler_t::replace));
}

const Json& list_from(const Json& value) {
  if (!value.is_array()) refuse("{} is not a list", shown(value));
  return value;
}

Vector2 pair_from(const Json& value) {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  if (value.is_null()) return {kNan, kNan};
  if (!value.is_array() || value.size() != 2) refuse("{} is not a pair of numbers", shown(value));
  return {number_from(value[0]), number_from(value[1])};
}

}  // namespace

Json read_json(TextInput& input, const std::string& streamed_key,
               const std::function<void(const Json&, const Json&)>& on_element) {
  Characters characters(input);
  Builder builder(streamed_key, on_element, input);
  Json::sax_parse(CharacterIterator{&characters}, CharacterIterator{nullptr}, &builder,
                  Json::input_format_t::json, false);
  return builder.take();
}

bool more_json(TextInput& input) {
  while (input.peek() == ' ' || input.peek() == '\t' || input.peek() == '\n') input.get();
  return input.peek() != TextInput::kEnd;
}

void check_format(const Json& file, const std::string& format, int newest) {
  if (!file.is_object() || !file.contains("format") || !file["format"].is_string() ||
      lower_case(trimmed(file["format"].get<std::string>())) != format) {
    refuse(R"(this is not a {0} file: it lacks "format": "{0}")", format);
  }
  const std::int64_t version = member_from(file, "version", index_from);
  if (version == 0) refuse(R"(the file lacks its "version")");
  if (version > newest)
    refuse("the file has version {}, but this movant reads up to version {}", version, newest);
}

double number_from(const Json& value) {
  if (value.is_null()) return std::numeric_limits<double>::quiet_NaN();
  if (value.is_number()) return value.get<double>();
  const auto number = value.is_string() ? parse_number(value.get<std::string>()) : std::nullopt;
  if (!number) refuse("{} is not a number", shown(value));
  return *number;
}

std::int64_t index_from(const Json& value) {
  const double number = number_from(value);
  if (!(number >= 0 && number < 0x1p53) || number != std::floor(number))
    refuse("{} is not a whole number from 0 up", shown(value));
  return static_cast<std::int64_t>(number);
}

std::vector<double> numbers_from(const Json& value) {
  if (value.is_number()) return {number_from(value)};
  std::vector<double> numbers;
  for (const Json& item : list_from(value)) numbers.push_back(number_from(item));
  return numbers;
}

std::vector<Vector2> pairs_from(const Json& value) {
  if (list_from(value).size() == 2 && value[0].is_number()) return {pair_from(value)};
  std::vector<Vector2> pairs;
  pairs.reserve(value.size());
  for (const Json& item : value) pairs.push_back(pair_from(item));
  return pairs;
}

std::vector<std::complex<double>> complexes_from(const Json& value) {
  std::vector<std::complex<double>> numbers;
  for (const auto& [re, im] : pairs_from(value)) numbers.emplace_back(re, im);
  return numbers;
}

ComplexRows complex_rows_from(const Json& value) {
  if (list_from(value).size() == 2 && value[0].is_number()) return {complexes_from(value)};
  ComplexRows rows;
  for (const Json& row : value) rows.push_back(complexes_from(row));
  return rows;
}

std::string json_text(const OrderedJson& value) {
  return value.dump(2, ' ', false, OrderedJson::error_handler_t::replace) + '\n';
}

}  // namespace movant
