// The places that the search offers to every antenna of a side, with their scaled streams.
#pragma once

#include "kernels/linalg/factor.hpp"
#include "kernels/model/field_response.hpp"
#include "kernels/search/grid.hpp"
#include "kernels/search/trust.hpp"

namespace movant::kernels {

// Walks along a row of the grid. From one point to the next each path's term turns by a fixed
// factor, so a point costs no sines.
template <class Real, class Known>
class RowWalk {
 public:
  MOVANT_INLINE RowWalk(const Side<Real, Known>& side, const GridLayout& at, int streams)
      : side_(side),
        terms_(side.station.complexes(at.terms)),
        turns_(side.station.complexes(at.turns)),
        streams_(streams) {}

  MOVANT_HD void set_pitch(Real pitch) const { sample(turns_, {pitch, Real(0)}); }

  MOVANT_HD void start_at(Point<Real> x) const {
    sample(terms_, x);
    const int paths = side_.paths();
    for (int k = 0; k < side_.users(); ++k) {
      const Real scale = side_.column_scales()[k];
      for (int l = 0; l < paths; ++l)
        terms_[k * paths + l] = (scale * side_.gains()(k, l)) * terms_[k * paths + l];
    }
  }

  // Gives the streams here, and steps on.
  MOVANT_INLINE void next(Complexes<Real> u) const {
    const int users = side_.users();
    const int paths = side_.paths();
    for (int k = 0; k < users; ++k) {
      auto sum = Complex<Real>::zero();
      for (int l = k * paths; l < (k + 1) * paths; ++l) {
        const Complex<Real> term = terms_[l];
        sum = sum + term;
        terms_[l] = term * turns_[l];
      }
      u[k] = sum;
    }
    if (streams_ == users) return;
    const int first = users * paths;
    sum_si_streams(side_, terms_.from(first), u);
    for (int j = users; j < side_.streams(); ++j) u[j] = side_.column_scales()[j] * u[j];
    for (int l = first; l < first + side_.si_paths(); ++l) terms_[l] = terms_[l] * turns_[l];
  }

 private:
  MOVANT_HD void sample(Complexes<Real> phasors, Point<Real> x) const {
    const int own = side_.users() * side_.paths();
    sample_phasors(side_.directions().elements, own, x, phasors);
    sample_phasors(side_.si_directions(), side_.si_paths(), x, phasors.from(own));
  }

  Side<Real, Known> side_;
  Complexes<Real> terms_;
  Complexes<Real> turns_;
  int streams_;
};

// Fills one row of tiles, from a grid that starts at `corner`. A tile of several points keeps the
// one where the users would do best alone.
template <class Real, class Known>
MOVANT_HD void fill_pool_row(const Side<Real, Known>& side, const SearchGrid& grid,
                             const GridLayout& at, int streams, const Trust<Real>& trust,
                             Point<Real> corner, Point<Real> pitch, int row) {
  const auto& station = side.station;
  const RowWalk<Real, Known> walk(side, at, streams);
  const auto pool = station.matrix(at.pool, streams);
  const auto places = station.points(at.places);
  const auto merits = station.reals(at.merits);
  const auto u = station.complexes(at.trial_streams);
  const Point<Real> limit = station.corner();
  if (row == 0) walk.set_pitch(pitch.x);
  for (int line = 0; line < grid.y.points && row * grid.y.points + line < grid.y.count; ++line) {
    const Real y = min(fma(Real(row * grid.y.points + line), pitch.y, corner.y), limit.y);
    walk.start_at({corner.x, y});
    for (int column = 0; column < grid.x.tiles; ++column) {
      const int tile = row * grid.x.tiles + column;
      for (int step = 0; step < grid.x.points && column * grid.x.points + step < grid.x.count;
           ++step) {
        const Point<Real> place{
            min(fma(Real(column * grid.x.points + step), pitch.x, corner.x), limit.x), y};
        if (grid.x.points * grid.y.points == 1) {
          places[tile] = place;
          walk.next(pool.row(tile));
          trust.discount(place, pool.row(tile), streams);
          continue;
        }
        walk.next(u);
        trust.discount(place, u, streams);
        Real merit = Real(0);
        for (int k = 0; k < side.users(); ++k)
          merit = fma(side.weights()[k], rough_log2(Real(1) + norm(u[k])), merit);
        const MaskOf<Real> better = line + step == 0 ? every_lane<Real>() : merit > merits[column];
        merits[column] = select(better, merit, merits[column]);
        places[tile] = select(better, place, places[tile]);
        for (int j = 0; j < streams; ++j) pool(tile, j) = select(better, u[j], pool(tile, j));
      }
    }
  }
}

}  // namespace movant::kernels
