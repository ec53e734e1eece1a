#include "host/io/json_input.hpp"

#include <algorithm>
#include <array>

#include "host/io/json_document.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr std::size_t kLongestValue = std::size_t{1} << 28U;
constexpr const char* kCutShort = "the file ends in the middle of a value; it is cut short";

constexpr std::array<bool, 256> table_of(std::string_view characters) {
  std::array<bool, 256> table{};
  for (const unsigned char c : characters) table[c] = true;
  return table;
}

// The characters that matter to the search for a value's end.
constexpr std::array kInString = table_of("\"\\");
constexpr std::array kInContainer = table_of("\"[]{}NI");
constexpr std::array kOutside = table_of("\"[]{}NI,: \t\n");

// Follows brackets and quotes. The parser judges all the rest.
struct Outline {
  int depth = 0;
  bool in_string = false;
  bool escaped = false;
  bool ended = false;

  // How much of the text belongs to the value. It stops early at a word such as NaN.
  std::size_t follow(std::string_view text) {
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (std::exchange(escaped, false)) continue;
      const auto& matters = in_string ? kInString : depth > 0 ? kInContainer : kOutside;
      while (!matters[static_cast<unsigned char>(text[i])]) {
        if (++i == text.size()) return i;
      }
      const char c = text[i];
      if (c == 'N' || c == 'I') return i;
      if (c == '[' || c == '{') {
        if (++depth > limits::kNesting)
          refuse("nested deeper than the limit of {}", limits::kNesting);
      } else if (c == '\\') {
        escaped = true;
      } else if (c == '"') {
        in_string = !in_string;
      } else if (depth-- == 0) {
        ended = true;
        return i;
      }
      ended = depth == 0 && !in_string;
      if (ended) return i + 1;
    }
    return text.size();
  }
};

}  // namespace

bool JsonInput::more() {
  while (input_.peek() == ' ' || input_.peek() == '\t' || input_.peek() == '\n') input_.get();
  return input_.peek() != TextInput::kEnd;
}

bool JsonInput::enter(char bracket) {
  if (!more() || input_.peek() != bracket) return false;
  input_.get();
  just_entered_ = true;
  return true;
}

void JsonInput::expect(char punctuation) {
  if (!more()) refuse("{}", kCutShort);
  const auto found = static_cast<char>(input_.get());
  if (found != punctuation)
    refuse("not valid JSON: '{}' is needed before {}", punctuation, in_quotes({&found, 1}));
}

bool JsonInput::next_before(char closing) {
  const bool first = std::exchange(just_entered_, false);
  if (!more()) refuse("{}", kCutShort);
  if (input_.peek() == closing) {
    input_.get();
    return false;
  }
  if (!first) expect(',');
  return true;
}

bool JsonInput::next_item() { return next_before(']'); }

std::optional<std::string> JsonInput::next_key() {
  if (!next_before('}')) return std::nullopt;
  const std::string key =
      lower_case(trimmed(with_place([] { return "a key"; }, [&] { return text_from(value()); })));
  expect(':');
  return key;
}

void JsonInput::take_word() {
  std::string word;
  while (word.size() < 16 && std::isalpha(input_.peek()) != 0)
    word += static_cast<char>(input_.get());
  if (word == "Infinity" || word == "Inf") refuse("a value is infinite");
  if (lower_case(word) != "nan" && lower_case(word) != "null")
    refuse("{} is not a JSON value", in_quotes(word));
  text_ += "null";
}

void JsonInput::cut_out_value() {
  text_.clear();
  if (!more()) refuse("{}", input_.line() == 0 ? "the file is empty" : kCutShort);
  Outline outline;
  for (std::string_view ahead = input_.ahead(); !ahead.empty(); ahead = input_.ahead()) {
    const std::size_t length = outline.follow(ahead);
    text_ += ahead.substr(0, length);
    input_.skip(length);
    if (outline.ended) break;
    if (length < ahead.size()) take_word();
    if (text_.size() > kLongestValue)
      mend_or_refuse(fmt::format("one record is longer than the limit of {} bytes", kLongestValue));
  }
  if (text_.empty())
    refuse("not valid JSON: a value is needed before '{}'", static_cast<char>(input_.get()));
}

// simdjson does not say where or why it fails, and has no room for very long integers.
void JsonInput::mend_or_refuse(const std::string& if_unfinished) {
  try {
    text_ = OrderedJson::parse(text_).dump();
  } catch (const OrderedJson::parse_error& error) {
    if (error.byte > text_.size() &&
        (input_.peek() == TextInput::kEnd || text_.size() > kLongestValue))
      refuse("{}", if_unfinished);
    lines_back_ =
        std::count(text_.begin() + static_cast<std::ptrdiff_t>(std::min(error.byte, text_.size())),
                   text_.end(), '\n');
    const std::string_view message = error.what();
    refuse("not valid JSON: {}", in_quotes(message.substr(message.find(" - ") + 3)));
  } catch (const OrderedJson::out_of_range&) {
    refuse("a number is too large");
  }
}

JsonValue JsonInput::value() {
  cut_out_value();
  JsonValue parsed;
  if (parser_.parse(text_).get(parsed) == simdjson::SUCCESS) return parsed;
  mend_or_refuse(kCutShort);
  if (const auto error = parser_.parse(text_).get(parsed))
    refuse("not valid JSON: {}", simdjson::error_message(error));
  return parsed;
}

}  // namespace movant
