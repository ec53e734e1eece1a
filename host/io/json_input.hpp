// Streams a JSON file, one value at a time, with NaN as Python and MATLAB emit it. simdjson parses
// each value, so memory is bounded by the largest that is asked for.
#pragma once

#include <optional>

#include "host/io/json_values.hpp"
#include "host/util/text_input.hpp"

namespace movant {

class JsonInput {
 public:
  explicit JsonInput(const std::filesystem::path& file, Progress progress = {})
      : input_(file, std::move(progress)) {}

  // Skips white space, and says whether anything follows.
  bool more();
  // The next whole value, which lasts until the next call.
  JsonValue value();

  // Goes into the next value if it starts with that bracket, '[' or '{'.
  bool enter(char bracket);
  // Within a list: whether another value follows. If not, it leaves the list.
  bool next_item();
  // Within an object: the key of the next value, in lower case. If there is none, it leaves the
  // object.
  std::optional<std::string> next_key();

  [[nodiscard]] std::string place() const { return input_.place(lines_back_); }
  [[nodiscard]] std::int64_t line() const { return input_.line(); }

 private:
  bool next_before(char closing);
  void expect(char punctuation);
  void cut_out_value();
  void take_word();
  void mend_or_refuse(const std::string& if_unfinished);

  TextInput input_;
  simdjson::dom::parser parser_;
  std::string text_;
  bool just_entered_ = false;
  std::int64_t lines_back_ = 0;  // from the end of the value to a fault in it
};

}  // namespace movant
