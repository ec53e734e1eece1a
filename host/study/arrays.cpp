#include "host/study/arrays.hpp"

#include <algorithm>
#include <cmath>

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

std::vector<Vector2> square_lattice(int count, int columns) {
  return positions_of({columns, (count + columns - 1) / columns, count, 1, 0}, count);
}

// The pitch at which a lattice of unit pitch just fills the region.
double filling_pitch(const std::vector<Vector2>& lattice, const Scenario& scenario) {
  const auto [width, height] = extent_of(lattice);
  return std::min(width > 0 ? width_of(scenario) / width : HUGE_VAL,
                  height > 0 ? scenario.region / height : HUGE_VAL);
}

// Takes each port that is free when its turn comes, along every `stride`th row or column.
std::vector<Vector2> first_fit(const kernels::Ports& ports, int count, bool by_rows, int stride) {
  std::vector<Vector2> taken;
  for (int line = 0; line < (by_rows ? ports.rows : ports.columns); line += stride) {
    for (int i = 0; i < (by_rows ? ports.columns : ports.rows) && std::ssize(taken) < count; ++i) {
      const auto port =
          ports.numbered<double>(by_rows ? line * ports.columns + i : i * ports.columns + line);
      if (std::all_of(taken.begin(), taken.end(), [&](const Vector2& other) {
            return norm(port - kernels::Point<double>{other[0], other[1]}) >
                   ports.clearance * ports.clearance;
          }))
        taken.push_back({port.x, port.y});
    }
  }
  return taken;
}

}  // namespace

Vector2 extent_of(const std::vector<Vector2>& positions) {
  Vector2 extent{};
  for (const auto& [x, y] : positions)
    extent = {std::max(extent[0], 2 * std::abs(x)), std::max(extent[1], 2 * std::abs(y))};
  return extent;
}

double side_of(const std::vector<Vector2>& positions) {
  const auto [width, height] = extent_of(positions);
  return std::max(width, height);
}

std::vector<Vector2> tightest_lattice(int count) {
  std::vector<Vector2> best = square_lattice(count, static_cast<int>(std::ceil(std::sqrt(count))));
  for (int half_pitches = 1; half_pitches < 2 * side_of(best); ++half_pitches) {
    std::vector<Vector2> lattice = hexagonal_lattice(count, half_pitches);
    if (side_of(lattice) < side_of(best)) best = std::move(lattice);
  }
  return best;
}

SpreadLattice spread_lattice(int count, const Scenario& scenario) {
  std::vector<Vector2> best = tightest_lattice(count);
  if (count == 1) return {best, HUGE_VAL};
  for (int across = 1; across <= 2 * count && width_of(scenario) != scenario.region; ++across) {
    for (std::vector<Vector2> lattice :
         {square_lattice(count, std::min(across, count)), hexagonal_lattice(count, across)}) {
      for (int turn = 0; turn < 2; ++turn) {
        if (filling_pitch(lattice, scenario) > filling_pitch(best, scenario)) best = lattice;
        for (Vector2& position : lattice) std::swap(position[0], position[1]);
      }
    }
  }
  const double pitch = filling_pitch(best, scenario);
  return {scaled(best, pitch), pitch};
}

std::vector<Vector2> positions_of(const kernels::Ports& ports, int count) {
  std::vector<Vector2> positions(count);
  for (int n = 0; n < count; ++n)
    positions[n] = {ports.numbered<double>(n).x, ports.numbered<double>(n).y};
  return positions;
}

std::vector<Vector2> port_lattice(const kernels::Ports& ports, int count) {
  std::vector<Vector2> best;
  const double apart = std::min<double>(std::ceil(ports.clearance / ports.pitch), ports.count);
  for (const double stride : {apart, std::ceil(apart * std::sqrt(0.75)), 1.0}) {
    for (const bool by_rows : {true, false}) {
      if (std::ssize(best) == count) return best;
      std::vector<Vector2> found = first_fit(ports, count, by_rows, static_cast<int>(stride));
      if (found.size() > best.size()) best = std::move(found);
    }
  }
  return best;
}

std::vector<Vector2> regular_positions(const SchemeRow& row, const Scenario& scenario, int side) {
  const int count = antennas_of(scenario, side);
  const kernels::Ports ports = ports_of(row, scenario, side);
  if (row.has_fixed_array())
    return positions_of(ports.exist() ? ports : fixed_array(scenario, count), count);
  return ports.exist() ? port_lattice(ports, count) : spread_lattice(count, scenario).positions;
}

}  // namespace movant
