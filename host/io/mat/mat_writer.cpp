#include "host/io/mat/mat_writer.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "host/io/mat/mat_text.hpp"
#include "host/io/mat/mat_v5.hpp"
#include "host/io/mat/mat_v5_text.hpp"
#include "host/io/mat/matio_support.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// Past ASCII it is UTF-16, as MATLAB writes it: MATLAB, Octave and SciPy disagree on how to count
// the characters of UTF-8.
matvar_t* text_variable(const char* name, std::string text) {
  std::u16string units = utf16_of(text);
  std::array<std::size_t, 2> dimensions{1, units.size()};
  if (std::ranges::all_of(units, [](char16_t unit) { return unit < 0x80; }))
    return Mat_VarCreate(name, MAT_C_CHAR, MAT_T_UINT8, 2, dimensions.data(), text.data(), 0);
  return Mat_VarCreate(name, MAT_C_CHAR, MAT_T_UTF16, 2, dimensions.data(), units.data(), 0);
}

// SciPy refuses a whole v5 file if one character in it takes two units of UTF-16.
bool needs_utf32(const std::string& text) { return utf16_of(text).size() > utf32_of(text).size(); }

void store(mat_t* file, const OwnedVariable& variable, const std::filesystem::path& path) {
  if (!variable || Mat_VarWrite(file, variable.get(), MAT_COMPRESSION_NONE) != 0) {
    throw std::runtime_error(
        fmt::format("cannot write {}: is the disk full? {}", path.string(), complaint()));
  }
}

}  // namespace

void MatWriter::Closer::operator()(mat_t* file) const { Mat_Close(file); }

MatWriter::MatWriter(const std::filesystem::path& path, bool v73) : path_(path), v73_(v73) {
  listen_for_complaints();
  file_.reset(Mat_CreateVer(
      path.c_str(),
      v73 ? "MATLAB 7.3 MAT-file, written by movant" : "MATLAB 5.0 MAT-file, written by movant",
      v73 ? MAT_FT_MAT73 : MAT_FT_MAT5));
  if (!file_)
    throw std::runtime_error(fmt::format("cannot write {}: {}", path.string(), complaint()));
}

void MatWriter::write(const std::string& name, MatArray& array) {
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

void MatWriter::write(const std::string& name, const std::string& text) {
  if (!v73_ && needs_utf32(text)) {
    appended_ += v5_utf32_variable(name, text);
  } else {
    store(file_.get(), {text_variable(name.c_str(), text), Mat_VarFree}, path_);
  }
  ++variables_written_;
}

void MatWriter::write(const std::string& name, double number) {
  MatArray array({1, 1}, false);
  array.real[0] = number;
  write(name, array);
}

void MatWriter::write(const std::string& name, const std::vector<std::string>& lines) {
  ++variables_written_;
  if (!v73_ && std::ranges::any_of(lines, needs_utf32)) {
    appended_ += v5_utf32_variable(name, lines);
    return;
  }
  std::array<std::size_t, 2> dimensions{lines.size(), 1};
  const OwnedVariable cells(
      Mat_VarCreate(name.c_str(), MAT_C_CELL, MAT_T_CELL, 2, dimensions.data(), nullptr, 0),
      Mat_VarFree);
  for (std::size_t i = 0; i < lines.size(); ++i)
    Mat_VarSetCell(cells.get(), static_cast<int>(i), text_variable(nullptr, lines[i]));
  store(file_.get(), cells, path_);
}

void MatWriter::close() {
  // matio does not check its writes to a v5 file. It fills in each length after the data, from
  // where the file then ends, so a full disk can also leave an unbroken chain of short variables.
  const bool closed = Mat_Close(file_.release()) == 0;
  if (!appended_.empty()) File::to_write(path_, std::filesystem::file_size(path_)).write(appended_);
  if (!closed || (!v73_ && (count_v5_variables(path_) != variables_written_ ||
                            std::filesystem::space(path_).available == 0))) {
    throw std::runtime_error(fmt::format("cannot write {}: is the disk full?", path_.string()));
  }
}

void MatWriter::write_file(const std::filesystem::path& path, bool v73,
                           const std::function<void(MatWriter&)>& fill) {
  File::to_write(path);  // for its error message
  if (!v73) {
    MatWriter file(path, false);
    fill(file);
    return file.close();
  }
  // After a failed write, HDF5 crashes when its file is closed or the program exits. So it works in
  // a process of its own, which then does neither.
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child == 0) {
    std::unique_ptr<MatWriter> file;
    try {
      file.reset(new MatWriter(path, true));
      fill(*file);
      file->close();
      _exit(complaint().empty() ? 0 : 1);
    } catch (...) {
      _exit(1);
    }
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status != 0)
    throw std::runtime_error(fmt::format(
        "cannot write {}: is the disk full, or was matio built without HDF5?", path.string()));
}

}  // namespace movant
