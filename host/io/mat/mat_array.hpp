// A numeric array of a MATLAB file.
#pragma once

#include <complex>
#include <vector>

#include "movant/channels.hpp"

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

}  // namespace movant
