// Numeric arrays and text in MATLAB files, through matio.
#pragma once

#include <complex>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/io/mat/mat_v5.hpp"
#include "movant/channels.hpp"

struct _mat_t;  // NOLINT(readability-identifier-naming): matio's name

namespace movant {

// The most that is held in memory for one MATLAB file. It is also the v5 format's limit.
inline constexpr std::size_t kMatBytesLimit = std::size_t{2} << 30U;

// Column-major, as in MATLAB.
struct MatArray {
  MatArray() = default;
  // Filled with NaN.
  MatArray(std::vector<std::size_t> extents, bool complex);

  std::vector<std::size_t> dimensions;
  std::vector<double> real;
  std::vector<double> imaginary;  // empty for a real array

  // MATLAB drops trailing dimensions of 1.
  [[nodiscard]] std::size_t extent(std::size_t axis) const {
    return axis < dimensions.size() ? dimensions[axis] : 1;
  }
  [[nodiscard]] std::complex<double> at(std::size_t i) const {
    return {real[i], imaginary.empty() ? 0 : imaginary[i]};
  }
  void set(std::size_t i, std::complex<double> value);
  // A(:,:,index). A smaller matrix fills the page's top left.
  [[nodiscard]] ComplexRows page(std::size_t index) const;
  void set_page(std::size_t index, const ComplexRows& rows);
  // A page of two rows, as points.
  [[nodiscard]] std::vector<Vector2> pairs(std::size_t index) const;
  void set_pairs(std::size_t index, const std::vector<Vector2>& pairs);
  // The top of A(:,index).
  template <class T>
  void set_column(std::size_t index, const std::vector<T>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) set(index * extent(0) + i, values[i]);
  }

  static double bytes(const std::vector<std::size_t>& dimensions, bool complex);
};

class MatFile {
 public:
  static MatFile to_read(const std::filesystem::path& path);
  static MatFile to_write(const std::filesystem::path& path, bool v73);

  // None if the variable is absent. Throws InputError, without the file's name, if it is not
  // numeric.
  std::optional<MatArray> read(const std::string& name);

  void write(const std::string& name, MatArray& array);
  void write(const std::string& name, std::string text);
  void write(const std::string& name, double number);
  // A column of text, as a cell array.
  void write(const std::string& name, std::vector<std::string> lines);
  // Ends the writing, and checks that all of it reached the file.
  void close();

 private:
  struct Closer {
    void operator()(_mat_t* file) const;
  };
  MatFile(_mat_t* file, std::filesystem::path path, bool v73)
      : file_(file), path_(std::move(path)), index_(path_), v73_(v73) {}

  std::unique_ptr<_mat_t, Closer> file_;
  std::filesystem::path path_;
  V5Index index_;
  bool v73_;
  std::size_t bytes_read_ = 0;
  std::size_t variables_written_ = 0;
};

}  // namespace movant
