// The one place where text files are decoded. It streams UTF-8, UTF-16 or UTF-32, with or without a
// byte-order mark and with any line ending, as UTF-8 with \n and plain punctuation.
#pragma once

#include <iconv.h>

#include <cstdint>
#include <string>

#include "host/util/file.hpp"
#include "movant/common.hpp"

namespace movant {

class TextInput {
 public:
  static constexpr int kEnd = -1;

  // `progress` hears of the bytes read, if the file has a size.
  explicit TextInput(const std::filesystem::path& path, Progress progress = {});
  TextInput(const TextInput&) = delete;
  TextInput& operator=(const TextInput&) = delete;
  ~TextInput();

  // The next byte, or kEnd.
  int peek() {
    return next_ < text_.size() || refill() ? static_cast<unsigned char>(text_[next_]) : kEnd;
  }
  int get() {
    const int c = peek();
    if (c == kEnd) return c;
    ++next_;
    line_ += at_line_start_ ? 1 : 0;
    at_line_start_ = c == '\n';
    return c;
  }

  // Some of what comes next; empty at the end of the file.
  std::string_view ahead() {
    return peek() == kEnd ? std::string_view() : std::string_view(text_).substr(next_);
  }
  // Passes over that much of ahead().
  void skip(std::size_t count);

  // The next line, without its ending. False at the end of the file.
  bool read_line(std::string& line, std::size_t longest);
  // All that is left.
  std::string read_rest(std::size_t longest);

  // The line of the last byte read, from 1.
  [[nodiscard]] std::int64_t line() const { return line_; }
  // FILE:LINE
  [[nodiscard]] std::string place(std::int64_t lines_back = 0) const;

 private:
  bool refill();
  void choose_encoding();
  std::string decode();

  File file_;
  std::string name_;
  Progress progress_;
  std::int64_t size_ = 0;
  std::int64_t bytes_read_ = 0;
  iconv_t converter_ = nullptr;
  std::string raw_;   // read but not yet decoded
  std::string held_;  // decoded, but perhaps the start of a character or line ending
  std::string text_;
  std::size_t next_ = 0;
  bool started_ = false;
  bool exhausted_ = false;
  bool at_line_start_ = true;
  std::int64_t line_ = 0;
};

}  // namespace movant
