#include "host/io/mat/mat_v5.hpp"

#include <zlib.h>

#include <cstring>
#include <map>
#include <vector>

#include "host/io/mat/mat_reader.hpp"
#include "host/io/mat/mat_text.hpp"
#include "host/io/mat/mat_v5_text.hpp"
#include "host/io/mat/matio_support.hpp"
#include "host/util/file.hpp"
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
  [[nodiscard]] bool swapped() const { return swapped_; }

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

// The first bytes of a variable, uncompressed.
std::string start_of_variable(const V5File& file, std::uint64_t offset, std::size_t wanted) {
  std::string stored = file.bytes(
      offset, std::min<std::uint64_t>(4 * wanted, file.end_of_variable(offset) - offset));
  if (file.word(stored, 0) != MAT_T_COMPRESSED) return stored;
  std::string plain(wanted, '\0');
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
  bool text = false;
  double elements = 1;
  std::uint64_t bytes = 0;  // uncompressed, with its tag
};

// In words: the variable's tag, the flags' tag and two words, the dimensions' tag and entries
// (padded to an even count), and the name's tag. A short name shares its tag's second word. An
// object has no dimensions.
VariableHeader header_at(const V5File& file, std::uint64_t offset) {
  const std::string start = start_of_variable(file, offset, 1024);
  const auto word = [&](std::size_t index) { return file.word(start, index); };
  const auto require = [&](bool sound) {
    if (!sound) refuse("the file is damaged: the variable at byte {} has a bad header", offset);
  };
  require(word(0) == MAT_T_MATRIX && word(2) == MAT_T_UINT32 && word(3) == 8);
  const std::uint32_t kind = word(4) & 0xFFU;
  VariableHeader header;
  header.bytes = kTagBytes + word(1);
  header.text = kind == MAT_C_CHAR || kind == MAT_C_CELL || kind == MAT_C_OPAQUE;
  header.numeric = kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64;

  std::size_t tag = 6;
  if (kind != MAT_C_OPAQUE) {
    const std::size_t rank = word(7) / 4;
    require((word(6) == MAT_T_INT32 || word(6) == MAT_T_UINT32) && word(7) % 4 == 0 && rank >= 2);
    for (std::size_t axis = 0; axis < rank; ++axis) header.elements *= word(8 + axis);
    tag = 8 + rank + rank % 2;
  }
  const bool packed = word(tag) > 0xFFFFU;
  const std::size_t first = 4 * (tag + (packed ? 1 : 2));
  const std::size_t length = packed ? word(tag) >> 16U : word(tag + 1);
  const std::uint32_t type = word(tag) & 0xFFFFU;
  if (kind == MAT_C_OPAQUE && type != MAT_T_INT8) return header;  // its layout is not documented
  require((type == MAT_T_INT8 || type == MAT_T_UTF8) && first + length <= start.size());
  header.name = start.substr(first, length);
  return header;
}

template <class T>
std::vector<double> widened(const void* data, std::size_t count) {
  return {static_cast<const T*>(data), static_cast<const T*>(data) + count};
}

std::vector<double> doubles_of(const matvar_t& variable, const void* data, std::size_t count) {
  if (data == nullptr || variable.nbytes < count * Mat_SizeOfClass(variable.class_type))
    refuse("its data is missing");
  switch (variable.class_type) {
    case MAT_C_DOUBLE: return widened<double>(data, count);
    case MAT_C_SINGLE: return widened<float>(data, count);
    case MAT_C_INT8: return widened<std::int8_t>(data, count);
    case MAT_C_UINT8: return widened<std::uint8_t>(data, count);
    case MAT_C_INT16: return widened<std::int16_t>(data, count);
    case MAT_C_UINT16: return widened<std::uint16_t>(data, count);
    case MAT_C_INT32: return widened<std::int32_t>(data, count);
    case MAT_C_UINT32: return widened<std::uint32_t>(data, count);
    case MAT_C_INT64: return widened<std::int64_t>(data, count);
    default: return widened<std::uint64_t>(data, count);
  }
}

// matio trusts the sizes and the nesting of every variable that it passes over, so it is shown only
// one array at a time, whose header has been checked.
class V5Reader final : public MatReader {
 public:
  explicit V5Reader(const std::filesystem::path& path) : file_(path) {
    for (std::uint64_t at = kMatHeaderBytes; at < file_.size(); at = file_.end_of_variable(at)) {
      const std::string name = header_at(file_, at).name;
      if (!name.empty() && offsets_.emplace(name, at).second) names_.push_back(name);
    }
  }

  bool is_text(const std::string& name) override {
    return has(name) && header_at(file_, offsets_.at(name)).text;
  }

 private:
  std::vector<std::string> texts_present(const std::string& name) override {
    const VariableHeader header = header_at(file_, offsets_.at(name));
    if (!header.text) refuse_as_text("");
    if (header.bytes > kMatTextLimit) refuse("it is past the limit of {} bytes", kMatTextLimit);
    return v5_texts(start_of_variable(file_, offsets_.at(name), header.bytes), file_.swapped());
  }

  // A v5 file with only the variable at that offset.
  [[nodiscard]] File copy_of(std::uint64_t offset) const {
    constexpr double kGreatestCompression = 1032;  // of deflate
    constexpr std::uint64_t kPiece = 1U << 20U;
    const std::uint64_t end = file_.end_of_variable(offset);
    const VariableHeader header = header_at(file_, offset);
    if (!header.numeric) refuse("it must be a full numeric array");
    if (!(header.elements <= kGreatestCompression * static_cast<double>(end - offset)))
      refuse("the file is damaged: it is too short for this array's size");
    File copy = File::temporary();
    copy.write(file_.bytes(0, kMatHeaderBytes));
    for (; offset < end; offset += kPiece)
      copy.write(file_.bytes(offset, std::min(kPiece, end - offset)));
    return copy;
  }

  MatArray read_present(const std::string& name) override {
    const File alone = copy_of(offsets_.at(name));
    listen_for_complaints();
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(
        Mat_Open(alone.open_path().c_str(), MAT_ACC_RDONLY), Mat_Close);
    if (!file) throw std::runtime_error("cannot open a temporary file through /proc");
    const OwnedVariable variable(Mat_VarReadInfo(file.get(), name.c_str()), Mat_VarFree);
    if (!variable) refuse("the file is damaged: {}", in_quotes(complaint()));
    if (variable->class_type < MAT_C_DOUBLE || variable->class_type > MAT_C_UINT64 ||
        variable->dims == nullptr)
      refuse("it must be a full numeric array");
    MatArray array;
    array.dimensions.assign(variable->dims, variable->dims + variable->rank);
    const bool complex = variable->isComplex != 0;
    const std::size_t count = admit(array.dimensions, complex);
    if (count == 0) return array;
    if (Mat_VarReadDataAll(file.get(), variable.get()) != 0 || !complaint().empty() ||
        variable->data == nullptr) {
      refuse("the file is damaged: {}", in_quotes(complaint()));
    }
    const auto* parts = static_cast<const mat_complex_split_t*>(variable->data);
    array.real = doubles_of(*variable, complex ? parts->Re : variable->data, count);
    if (complex) array.imaginary = doubles_of(*variable, parts->Im, count);
    return array;
  }

  V5File file_;
  std::map<std::string, std::uint64_t> offsets_;
};

}  // namespace

std::optional<std::size_t> count_v5_variables(const std::filesystem::path& path) {
  const V5File file(path);
  std::uint64_t offset = kMatHeaderBytes;
  std::size_t count = 0;
  for (; offset + kTagBytes <= file.size(); ++count) offset = file.end_of_variable(offset);
  return offset == file.size() ? std::optional(count) : std::nullopt;
}

std::unique_ptr<MatReader> open_mat_v5(const std::filesystem::path& path) {
  if (!count_v5_variables(path)) refuse("the MATLAB file is cut short");
  return std::make_unique<V5Reader>(path);
}

}  // namespace movant
