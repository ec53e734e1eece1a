#include "host/io/mat/mat_array.hpp"

#include <limits>

namespace movant {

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

}  // namespace movant
