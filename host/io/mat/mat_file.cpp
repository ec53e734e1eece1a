#include "host/io/mat/mat_file.hpp"

#include <matio.h>

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "host/util/messages.hpp"

namespace movant {
namespace {

using OwnedVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

// matio reports faults to a log function, and often carries on with partial data.
std::string& complaint() {
  thread_local std::string text;
  return text;
}

void listen_for_complaints() {
  complaint().clear();
  // The message is const from matio 1.5.27 on.
  Mat_LogInitFunc("movant", [](int level, auto* message) {
    if (level <= MATIO_LOG_LEVEL_WARNING && complaint().empty()) complaint() = message;
  });
}

// Some versions of matio complain of a variable that is merely absent from a v7.3 file.
bool is_absent(mat_t* file, const std::string& name) {
  complaint().clear();
  std::size_t count = 0;
  const auto* names = Mat_GetDir(file, &count);
  return complaint().empty() &&
         (names == nullptr || std::none_of(names, names + count, [&](const char* listed) {
            return listed != nullptr && listed == name;
          }));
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

matvar_t* text_variable(const char* name, std::string& text) {
  std::array<std::size_t, 2> dimensions{1, text.size()};
  for (char& c : text)
    c = static_cast<unsigned char>(c) < 0x80 ? c : '?';  // readers differ on the rest
  return Mat_VarCreate(name, MAT_C_CHAR, MAT_T_UINT8, 2, dimensions.data(), text.data(), 0);
}

void store(mat_t* file, const OwnedVariable& variable, const std::filesystem::path& path) {
  if (!variable || Mat_VarWrite(file, variable.get(), MAT_COMPRESSION_NONE) != 0) {
    throw std::runtime_error(
        fmt::format("cannot write {}: is the disk full? {}", path.string(), complaint()));
  }
}

}  // namespace

MatArray::MatArray(std::vector<std::size_t> extents, bool complex)
    : dimensions(std::move(extents)) {
  real.assign(static_cast<std::size_t>(bytes(dimensions, false)) / sizeof(double),
              std::numeric_limits<double>::quiet_NaN());
  if (complex) imaginary = real;
}

void MatArray::set(std::size_t i, std::complex<double> value) {
  real.at(i) = value.real();
  if (!imaginary.empty()) imaginary[i] = value.imag();
}

ComplexRows MatArray::page(std::size_t index) const {
  ComplexRows rows(real.empty() ? 0 : extent(0));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < extent(1); ++j)
      rows[i].push_back(at((index * extent(1) + j) * extent(0) + i));
  }
  return rows;
}

void MatArray::set_page(std::size_t index, const ComplexRows& rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows[i].size(); ++j)
      set((index * extent(1) + j) * extent(0) + i, rows[i][j]);
  }
}

std::vector<Vector2> MatArray::pairs(std::size_t index) const {
  std::vector<Vector2> points(real.empty() ? 0 : extent(1));
  for (std::size_t i = 0; i < 2 * points.size(); ++i)
    points[i / 2].at(i % 2) = real[2 * index * extent(1) + i];
  return points;
}

void MatArray::set_pairs(std::size_t index, const std::vector<Vector2>& pairs) {
  for (std::size_t i = 0; i < 2 * pairs.size(); ++i)
    set(2 * index * extent(1) + i, pairs[i / 2].at(i % 2));
}

double MatArray::bytes(const std::vector<std::size_t>& dimensions, bool complex) {
  double total = complex ? sizeof(std::complex<double>) : sizeof(double);
  for (const std::size_t extent : dimensions) total *= static_cast<double>(extent);
  return total;
}

void MatFile::Closer::operator()(mat_t* file) const { Mat_Close(file); }

MatFile MatFile::to_read(const std::filesystem::path& path) {
  std::array<char, 6> start{};
  File::to_read(path).read(start.data(), start.size());
  listen_for_complaints();
  MatFile file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), path, false);
  if (!file.file_ || Mat_GetVersion(file.file_.get()) == MAT_FT_MAT4) {
    refuse("{}: {}", path.string(),
           std::string_view(start.data(), start.size()) == "MATLAB"
               ? "the MATLAB file is cut short or damaged"
               : "this is not a MATLAB v5 or v7.3 file; in Octave, save with -v7");
  }
  file.v73_ = Mat_GetVersion(file.file_.get()) == MAT_FT_MAT73;
  if (!file.v73_ && !count_v5_variables(path))
    refuse("{}: the MATLAB file is cut short", path.string());
  return file;
}

MatFile MatFile::to_write(const std::filesystem::path& path, bool v73) {
  File::to_write(path);  // for its error message
  listen_for_complaints();
  const char* header =
      v73 ? "MATLAB 7.3 MAT-file, written by movant" : "MATLAB 5.0 MAT-file, written by movant";
  MatFile file(Mat_CreateVer(path.c_str(), header, v73 ? MAT_FT_MAT73 : MAT_FT_MAT5), path, v73);
  if (!file.file_)
    throw std::runtime_error(fmt::format("cannot write {}: {}", path.string(), complaint()));
  return file;
}

std::optional<MatArray> MatFile::read(const std::string& name) {
  return with_place(
      [&] { return name; },
      [&]() -> std::optional<MatArray> {
        if (!v73_) {
          const std::optional<File> alone = index_.extract_array(name);
          if (!alone) return std::nullopt;
          file_.reset(Mat_Open(alone->open_path().c_str(), MAT_ACC_RDONLY));
          if (!file_) throw std::runtime_error("cannot open a temporary file through /proc");
        }
        const OwnedVariable variable(Mat_VarReadInfo(file_.get(), name.c_str()), Mat_VarFree);
        if (!variable && v73_ && is_absent(file_.get(), name)) return std::nullopt;
        if (!variable) refuse("the file is damaged: {}", in_quotes(complaint()));
        if (variable->class_type < MAT_C_DOUBLE || variable->class_type > MAT_C_UINT64 ||
            variable->dims == nullptr)
          refuse("it must be a full numeric array");
        MatArray array;
        array.dimensions.assign(variable->dims, variable->dims + variable->rank);
        const double bytes = MatArray::bytes(array.dimensions, variable->isComplex != 0);
        if (bytes > static_cast<double>(kMatBytesLimit - bytes_read_))
          refuse("the arrays are past the limit of {} bytes; JSON and CSV have none",
                 kMatBytesLimit);
        bytes_read_ += static_cast<std::size_t>(bytes);
        const auto count =
            static_cast<std::size_t>(MatArray::bytes(array.dimensions, false)) / sizeof(double);
        if (count == 0) return array;
        if (Mat_VarReadDataAll(file_.get(), variable.get()) != 0 || !complaint().empty() ||
            variable->data == nullptr) {
          refuse("the file is damaged: {}", in_quotes(complaint()));
        }
        const auto* parts = static_cast<const mat_complex_split_t*>(variable->data);
        array.real =
            doubles_of(*variable, variable->isComplex != 0 ? parts->Re : variable->data, count);
        if (variable->isComplex != 0) array.imaginary = doubles_of(*variable, parts->Im, count);
        return array;
      });
}

void MatFile::write(const std::string& name, MatArray& array) {
  mat_complex_split_t parts{array.real.data(), array.imaginary.data()};
  const bool complex = !array.imaginary.empty();
  store(file_.get(),
        {Mat_VarCreate(name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE,
                       static_cast<int>(array.dimensions.size()), array.dimensions.data(),
                       complex ? static_cast<void*>(&parts) : array.real.data(),
                       MAT_F_DONT_COPY_DATA | (complex ? MAT_F_COMPLEX : 0)),
         Mat_VarFree},
        path_);
  ++variables_written_;
}

void MatFile::write(const std::string& name, std::string text) {
  store(file_.get(), {text_variable(name.c_str(), text), Mat_VarFree}, path_);
  ++variables_written_;
}

void MatFile::write(const std::string& name, double number) {
  MatArray array({1, 1}, false);
  array.real[0] = number;
  write(name, array);
}

void MatFile::write(const std::string& name, std::vector<std::string> lines) {
  std::array<std::size_t, 2> dimensions{lines.size(), 1};
  const OwnedVariable cells(
      Mat_VarCreate(name.c_str(), MAT_C_CELL, MAT_T_CELL, 2, dimensions.data(), nullptr, 0),
      Mat_VarFree);
  for (std::size_t i = 0; i < lines.size(); ++i)
    Mat_VarSetCell(cells.get(), static_cast<int>(i), text_variable(nullptr, lines[i]));
  store(file_.get(), cells, path_);
  ++variables_written_;
}

void MatFile::close() {
  // matio does not check its writes to a v5 file. It fills in each length after the data, from
  // where the file then ends, so a full disk can also leave an unbroken chain of short variables.
  const bool closed = Mat_Close(file_.release()) == 0;
  if (!closed || (!v73_ && (count_v5_variables(path_) != variables_written_ ||
                            std::filesystem::space(path_).available == 0))) {
    throw std::runtime_error(fmt::format("cannot write {}: is the disk full?", path_.string()));
  }
}

}  // namespace movant
