// Discrete places for the antennas: a centred grid, numbered row by row.
#pragma once

#include "kernels/geometry/projection.hpp"
#include "kernels/lanes/elementary.hpp"

namespace movant::kernels {

struct Ports {
  int columns = 0;
  int rows = 0;
  int count = 0;  // the last row may be short; with none, antennas may go anywhere
  double pitch = 0;
  // Between the distances at which two ports are too near and those at which they are not, so that
  // rounding decides nothing.
  double clearance = 0;

  friend bool operator==(const Ports&, const Ports&) = default;

  [[nodiscard]] MOVANT_INLINE bool exist() const { return count > 0; }

  // An index is a column and a row.
  template <class Real>
  MOVANT_INLINE Point<Real> at(const Point<Real>& index) const {
    return Real(pitch) * (index - middle<Real>());
  }
  template <class Real>
  [[nodiscard]] MOVANT_INLINE Point<Real> numbered(int port) const {
    const int row = port / columns;
    return at(Point<Real>{Real(port - row * columns), Real(row)});
  }
  template <class Real>
  MOVANT_INLINE MaskOf<Real> has(const Point<Real>& index) const {
    return min(index.x, index.y) >= Real(0) && index.x < Real(columns) &&
           fma(index.y, Real(columns), index.x) < Real(count);
  }
  template <class Real>
  MOVANT_INLINE Point<Real> index_near(const Point<Real>& x) const {
    const Point<Real> index = Real(1 / pitch) * x + middle<Real>();
    return {clamp(index.x - off_integer(index.x), Real(0), Real(columns - 1)),
            clamp(index.y - off_integer(index.y), Real(0), Real(rows - 1))};
  }

  // The three below also hold where there are no ports.
  template <class Real>
  MOVANT_INLINE Point<Real> nearest(const Point<Real>& x) const {
    return exist() ? at(index_near(x)) : x;
  }
  template <class Real, class Known>
  MOVANT_INLINE FreeSpace<Real> free_space(const Side<Real, Known>& side, int self) const {
    if (!exist()) return FreeSpace<Real>::of(side, Real(self));
    return {side.positions(), side.antennas(), Real(self), Real(pitch) * middle<Real>(),
            Real(clearance),  Real(clearance)};
  }
  // A uniform place, from two uniform numbers.
  template <class Real>
  MOVANT_INLINE Point<Real> anywhere(const FreeSpace<Real>& space, Real u, Real v) const {
    return nearest(Point<Real>{fma(Real(2), space.corner.x, Real(pitch)) * (u - Real(0.5)),
                               fma(Real(2), space.corner.y, Real(pitch)) * (v - Real(0.5))});
  }

 private:
  template <class Real>
  [[nodiscard]] MOVANT_INLINE Point<Real> middle() const {
    return {Real(0.5) * Real(columns - 1), Real(0.5) * Real(rows - 1)};
  }
};

// Searches outwards, ring by ring. Returns the lanes in which a free port was found.
template <class Real>
MOVANT_HD MaskOf<Real> move_to_free_port(const Ports& ports, const FreeSpace<Real>& space,
                                         Point<Real>& x) {
  const Point<Real> from = x;
  const Point<Real> centre = ports.index_near(from);
  Real least = Real(kHuge<Real>);
  for (int ring = 0; (ring < ports.columns || ring < ports.rows) &&
                     (ring == 0 || any(least > square(Real((ring - 0.5) * ports.pitch))));
       ++ring) {
    const int up = ring < ports.rows ? ring : ports.rows - 1;
    const int across = ring < ports.columns ? ring : ports.columns - 1;
    for (int dy = -up; dy <= up; ++dy) {
      const bool whole_row = dy == ring || dy == -ring;
      if (!whole_row && across < ring) continue;
      for (int dx = -across; dx <= across; dx += whole_row ? 1 : 2 * ring) {
        const Point<Real> index = centre + Point<Real>{Real(dx), Real(dy)};
        const Point<Real> port = ports.at(index);
        const MaskOf<Real> nearer =
            ports.has(index) && norm(port - from) < least && !space.crowded(port);
        least = select(nearer, norm(port - from), least);
        x = select(nearer, port, x);
      }
    }
  }
  return least < Real(kHuge<Real>);
}

// Each antenna in turn takes the nearest port that those before it leave free. If one finds none,
// they all take the lattice.
template <class Real>
MOVANT_HD void move_to_ports(const Side<Real, AnySizes>& side, const Ports& ports,
                             Points<Real> lattice) {
  auto space = ports.free_space(side, -1);
  MaskOf<Real> jammed = !every_lane<Real>();
  for (int n = 0; n < side.antennas(); ++n) {
    space.antennas = n;
    // A failed solve must stay failed.
    jammed = (!move_to_free_port(ports, space, side.positions()[n]) &&
              is_finite(norm(side.positions()[n]))) ||
             jammed;
  }
  for (int n = 0; n < side.antennas(); ++n)
    side.positions()[n] = select(jammed, lattice[n], side.positions()[n]);
}

}  // namespace movant::kernels
