#include "host/study/arrays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "host/study/limits.hpp"

namespace movant {
namespace {

std::vector<Vector2> centred(std::vector<Vector2> positions) {
  for (const int axis : {0, 1}) {
    const auto [low, high] =
        std::minmax_element(positions.begin(), positions.end(),
                            [&](const Vector2& a, const Vector2& b) { return a[axis] < b[axis]; });
    const double middle = ((*low)[axis] + (*high)[axis]) / 2;
    for (Vector2& position : positions) position[axis] -= middle;
  }
  return positions;
}

std::vector<Vector2> scaled(std::vector<Vector2> positions, double factor) {
  for (Vector2& position : positions) position = {factor * position[0], factor * position[1]};
  return positions;
}

// Rows at most `half_pitches` wide, every second one shifted by half a pitch.
std::vector<Vector2> hexagonal_lattice(int count, int half_pitches) {
  std::vector<Vector2> positions;
  for (int row = 0; std::ssize(positions) < count; ++row) {
    for (int x = row % 2; x <= half_pitches && std::ssize(positions) < count; x += 2) {
      positions.push_back({x / 2.0, row * std::sqrt(0.75)});
    }
  }
  return centred(positions);
}

}  // namespace

std::vector<Vector2> planar_array(int count) {
  const int columns = static_cast<int>(std::ceil(std::sqrt(count)));
  std::vector<Vector2> positions;
  positions.reserve(count);
  for (int n = 0; n < count; ++n) {
    const int row = n / columns;
    positions.push_back({static_cast<double>(n % columns), static_cast<double>(row)});
  }
  return centred(positions);
}

double side_of(const std::vector<Vector2>& positions) {
  double reach = 0;
  for (const Vector2& position : positions)
    reach = std::max({reach, std::abs(position[0]), std::abs(position[1])});
  return 2 * reach;
}

std::vector<Vector2> tightest_lattice(int count) {
  std::vector<Vector2> best = planar_array(count);
  for (int half_pitches = 1; half_pitches < 2 * side_of(best); ++half_pitches) {
    std::vector<Vector2> lattice = hexagonal_lattice(count, half_pitches);
    if (side_of(lattice) < side_of(best)) best = std::move(lattice);
  }
  return best;
}

std::vector<Vector2> spread_lattice(int count, double region) {
  const std::vector<Vector2> lattice = tightest_lattice(count);
  return count == 1 ? lattice : scaled(lattice, region / side_of(lattice));
}

std::vector<Vector2> fixed_array(int count, double min_spacing) {
  return scaled(planar_array(count), std::max(0.5, min_spacing));
}

std::vector<PositionFault> position_faults(const std::vector<Vector2>& positions,
                                           const Scenario& scenario) {
  std::vector<PositionFault> faults;
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const auto [x, y] = positions[n];
    if (!(std::max(std::abs(x), std::abs(y)) <= scenario.region / 2 + limits::kFeasibility)) {
      faults.push_back(
          {"region", fmt::format("antenna {} at ({}, {}) is outside the region of side {}", n, x, y,
                                 scenario.region)});
    }
    for (std::size_t m = 0; m < n; ++m) {
      const double distance = std::hypot(x - positions[m][0], y - positions[m][1]);
      if (!(distance >= scenario.min_spacing - limits::kFeasibility)) {
        faults.push_back(
            {"spacing",
             fmt::format("antennas {} and {} are {:.10g} apart, less than min_spacing = {}", m, n,
                         distance, scenario.min_spacing)});
      }
    }
  }
  return faults;
}

}  // namespace movant
