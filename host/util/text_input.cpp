#include "host/util/text_input.hpp"

#include <algorithm>
#include <cerrno>
#include <utility>

#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

using namespace std::string_view_literals;

// By the byte-order mark or, since every format starts with ASCII, by where the zero bytes are.
const char* wide_encoding(std::string_view start) {
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (start.size() < 4) return nullptr;
  if (start[0] != 0 && start[1] == 0 && start[3] == 0) return "UTF-16LE";
  if (start[0] == 0 && start[1] != 0 && start[2] == 0) return "UTF-16BE";
  return nullptr;
}

void plain_line_endings(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

// The length of the text without a last character that the next block may continue.
std::size_t settled_length(std::string_view text) {
  for (std::size_t back = 1; back <= std::min<std::size_t>(3, text.size()); ++back) {
    const auto c = static_cast<unsigned char>(text[text.size() - back]);
    if (c >= 0xC0 || (c == '\r' && back == 1)) return text.size() - back;
    if (c < 0x80) break;
  }
  return text.size();
}

}  // namespace

TextInput::TextInput(const std::filesystem::path& path, Progress progress)
    : file_(File::to_read(path)), name_(path.string()), progress_(std::move(progress)) {
  std::error_code has_none;
  const std::uintmax_t size = std::filesystem::file_size(path, has_none);
  size_ = has_none ? 0 : static_cast<std::int64_t>(size);
}

TextInput::~TextInput() {
  if (converter_ != nullptr) iconv_close(converter_);
}

std::string TextInput::place(std::int64_t lines_back) const {
  return fmt::format("{}:{}", name_, std::max<std::int64_t>(line_ - lines_back, 1));
}

void TextInput::choose_encoding() {
  started_ = true;
  const char* encoding = wide_encoding(raw_);
  if (encoding == nullptr) return;
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    refuse("this system cannot decode {}; save the file as UTF-8", encoding);
  converter_ = converter;
}

std::string TextInput::decode() {
  if (converter_ == nullptr) return std::exchange(raw_, {});
  std::string decoded(2 * raw_.size(), '\0');
  char* from = raw_.data();
  char* to = decoded.data();
  std::size_t from_left = raw_.size();
  std::size_t to_left = decoded.size();
  const bool stopped =
      iconv(converter_, &from, &from_left, &to, &to_left) == static_cast<std::size_t>(-1);
  if (stopped && (errno != EINVAL || exhausted_))
    refuse("the text is cut short or is not valid UTF-16 or UTF-32");
  raw_.erase(0, raw_.size() - from_left);
  decoded.resize(decoded.size() - to_left);
  return decoded;
}

bool TextInput::refill() {
  constexpr std::size_t kBlock = 1U << 16U;
  text_.clear();
  next_ = 0;
  while (text_.empty() && !exhausted_) {
    const std::size_t had = raw_.size();
    raw_.resize(had + kBlock);
    const std::size_t count = file_.read(&raw_[had], kBlock);
    raw_.resize(had + count);
    exhausted_ = count < kBlock;
    bytes_read_ += static_cast<std::int64_t>(count);
    if (progress_ && size_ > 0) progress_(std::min(bytes_read_, size_), size_);
    if (!started_) choose_encoding();
    text_ = held_ + decode();
    const std::size_t settled = exhausted_ ? text_.size() : settled_length(text_);
    held_ = text_.substr(settled);
    text_.resize(settled);
    if (exhausted_ && text_.ends_with('\x1A')) text_.pop_back();  // the end mark of DOS
    if (text_.find('\0') != std::string::npos) refuse("this is not a text file");
    plain_line_endings(text_);
    plain_punctuation(text_);
  }
  return !text_.empty();
}

void TextInput::skip(std::size_t count) {
  if (count == 0) return;
  const std::string_view passed = std::string_view(text_).substr(next_, count);
  line_ += at_line_start_ ? 1 : 0;
  for (std::size_t end = passed.find('\n'); end < count - 1; end = passed.find('\n', end + 1))
    ++line_;
  at_line_start_ = passed.back() == '\n';
  next_ += count;
}

bool TextInput::read_line(std::string& line, std::size_t longest) {
  line.clear();
  if (peek() == kEnd) return false;
  for (std::string_view more = ahead(); !more.empty(); more = ahead()) {
    const std::size_t end = more.find('\n');
    line += more.substr(0, end);
    skip(end == std::string_view::npos ? more.size() : end + 1);
    if (line.size() > longest) refuse("the line is longer than the limit of {} bytes", longest);
    if (end != std::string_view::npos) break;
  }
  return true;
}

std::string TextInput::read_rest(std::size_t longest) {
  std::string text;
  for (int c = get(); c != kEnd; c = get()) {
    if (text.size() == longest) refuse("the file is larger than the limit of {} bytes", longest);
    text += static_cast<char>(c);
  }
  return text;
}

}  // namespace movant
