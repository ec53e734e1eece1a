#include "host/io/mat/mat_v5.hpp"

#include <matio.h>
#include <zlib.h>

#include <cstring>
#include <vector>

#include "host/util/messages.hpp"

namespace movant {
namespace {

constexpr std::uint64_t kMatHeaderBytes = 128;
constexpr std::uint64_t kTagBytes = 8;

class V5File {
 public:
  explicit V5File(const std::filesystem::path& path)
      : file_(File::to_read(path)), size_(std::filesystem::file_size(path)) {
    swapped_ = bytes(kMatHeaderBytes - 2, 2) == "MI";
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }

  // Fewer at the end of the file.
  [[nodiscard]] std::string bytes(std::uint64_t offset, std::uint64_t count) const {
    std::string read(std::min(count, size_ - std::min(offset, size_)), '\0');
    file_.read_at(offset, read.data(), read.size());
    return read;
  }

  [[nodiscard]] std::uint32_t word(std::string_view from, std::size_t index) const {
    std::uint32_t value = 0;
    if (index >= from.size() / sizeof value) refuse("the file is damaged: a header is cut short");
    std::memcpy(&value, from.data() + index * sizeof value, sizeof value);
    return swapped_ ? __builtin_bswap32(value) : value;
  }

  [[nodiscard]] std::uint64_t end_of_variable(std::uint64_t offset) const {
    return offset + kTagBytes + word(bytes(offset, kTagBytes), 1);
  }

 private:
  File file_;
  std::uint64_t size_;
  bool swapped_ = false;
};

// The first bytes of a variable, uncompressed: enough for its flags, dimensions and name.
std::string start_of_variable(const V5File& file, std::uint64_t offset) {
  constexpr std::size_t kWanted = 1024;
  std::string stored =
      file.bytes(offset, std::min(4 * kWanted, file.end_of_variable(offset) - offset));
  if (file.word(stored, 0) != MAT_T_COMPRESSED) return stored;
  std::string plain(kWanted, '\0');
  uLongf length = plain.size();
  // It stops with an error when the buffer is full, and `length` tells how far it got.
  uncompress(reinterpret_cast<Bytef*>(plain.data()), &length,
             reinterpret_cast<const Bytef*>(stored.data()) + kTagBytes, stored.size() - kTagBytes);
  plain.resize(length);
  return plain;
}

struct VariableHeader {
  std::string name;
  bool numeric = false;
  double elements = 1;
};

// In words: the variable's tag, the flags' tag and two words, the dimensions' tag and entries
// (padded to an even count), and the name's tag. A short name shares its tag's second word.
VariableHeader header_at(const V5File& file, std::uint64_t offset) {
  const std::string start = start_of_variable(file, offset);
  const auto word = [&](std::size_t index) { return file.word(start, index); };
  const auto require = [&](bool sound) {
    if (!sound) refuse("the file is damaged: the variable at byte {} has a bad header", offset);
  };
  require(word(0) == MAT_T_MATRIX && word(2) == MAT_T_UINT32 && word(3) == 8);
  const std::uint32_t kind = word(4) & 0xFFU;
  VariableHeader header;
  if (kind == MAT_C_OPAQUE) return header;  // an object, which has no dimensions
  header.numeric = kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64;

  const std::size_t rank = word(7) / 4;
  require((word(6) == MAT_T_INT32 || word(6) == MAT_T_UINT32) && word(7) % 4 == 0 && rank >= 2);
  for (std::size_t axis = 0; axis < rank; ++axis) header.elements *= word(8 + axis);
  const std::size_t tag = 8 + rank + rank % 2;
  const bool packed = word(tag) > 0xFFFFU;
  const std::size_t first = 4 * (tag + (packed ? 1 : 2));
  const std::size_t length = packed ? word(tag) >> 16U : word(tag + 1);
  const std::uint32_t type = word(tag) & 0xFFFFU;
  require((type == MAT_T_INT8 || type == MAT_T_UTF8) && first + length <= start.size());
  header.name = start.substr(first, length);
  return header;
}

}  // namespace

std::optional<std::size_t> count_v5_variables(const std::filesystem::path& path) {
  const V5File file(path);
  std::uint64_t offset = kMatHeaderBytes;
  std::size_t count = 0;
  for (; offset + kTagBytes <= file.size(); ++count) offset = file.end_of_variable(offset);
  return offset == file.size() ? std::optional(count) : std::nullopt;
}

V5Index::V5Index(std::filesystem::path path) : path_(std::move(path)), unread_(kMatHeaderBytes) {}

std::optional<File> V5Index::extract_array(const std::string& name) {
  constexpr double kGreatestCompression = 1032;  // of deflate
  constexpr std::uint64_t kPiece = 1U << 20U;
  const V5File file(path_);
  for (; !offsets_.contains(name); unread_ = file.end_of_variable(unread_)) {
    if (unread_ >= file.size()) return std::nullopt;
    offsets_.emplace(header_at(file, unread_).name, unread_);
  }
  std::uint64_t offset = offsets_.at(name);
  const std::uint64_t end = file.end_of_variable(offset);
  const VariableHeader header = header_at(file, offset);
  if (!header.numeric) refuse("it must be a full numeric array");
  if (!(header.elements <= kGreatestCompression * static_cast<double>(end - offset)))
    refuse("the file is damaged: it is too short for this array's size");
  File copy = File::temporary();
  copy.write(file.bytes(0, kMatHeaderBytes));
  for (; offset < end; offset += kPiece)
    copy.write(file.bytes(offset, std::min(kPiece, end - offset)));
  return copy;
}

}  // namespace movant
