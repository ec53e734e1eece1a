// The places that the search offers to every antenna of a side, with their scaled streams.
#pragma once

#include "kernels/model/field_response.hpp"
#include "kernels/search/grid.hpp"
#include "kernels/search/trust.hpp"

namespace movant::kernels {

// Walks along a row of the grid, and gives the users' scaled streams. From one point to the next
// each path's term turns by a fixed factor, so a point costs no sines.
template <class Real, class Known>
class RowWalk {
 public:
  MOVANT_INLINE RowWalk(const Side<Real, Known>& side, const GridLayout& at)
      : side_(side),
        terms_(side.station.template own_temporary<kTerms>(at.terms)),
        turns_(side.station.complexes(at.turns)) {}

  // For the whole team.
  static MOVANT_INLINE void set_pitch(const Side<Real, Known>& side, const GridLayout& at,
                                      Real pitch) {
    side.team().each(side.users(), [&](int k) MOVANT_IN_PLACE {
      sample_phasors(side.directions().row(k), side.paths(), {pitch, Real(0)},
                     side.station.complexes(at.turns).from(k * side.paths()));
    });
  }

  MOVANT_INLINE void start_at(const Point<Real>& x) {
    thread_unrolled<Known::kUsers>(side_.users(), [&](int k) MOVANT_IN_PLACE {
      const Real scale = side_.column_scales()[k];
      thread_unrolled<Known::kPaths>(side_.paths(), [&](int l) MOVANT_IN_PLACE {
        terms_[k * side_.paths() + l] =
            (scale * side_.gains()(k, l)) * phasor_at(side_.directions()(k, l), x);
      });
    });
  }

  // Gives the streams here, and steps on.
  MOVANT_INLINE void next(Complexes<Real> u) {
    thread_unrolled<Known::kUsers>(side_.users(), [&](int k) MOVANT_IN_PLACE {
      auto sum = Complex<Real>::zero();
      thread_unrolled<Known::kPaths>(side_.paths(), [&](int l) MOVANT_IN_PLACE {
        const int path = k * side_.paths() + l;
        const Complex<Real> term = terms_[path];
        sum = sum + term;
        terms_[path] = term * turns_[path];
      });
      u[k] = sum;
    });
  }

 private:
  static constexpr int kTerms = Known::kUsers * Known::kPaths;

  Side<Real, Known> side_;
  Temporary<Complex<Real>, Real, kTerms> terms_;
  Complexes<Real> turns_;
};

template <class Real, class Known>
class Pool {
 public:
  MOVANT_INLINE Pool(const Side<Real, Known>& side, const SearchGrid& grid, const GridLayout& at,
                     int streams)
      : side_(side), grid_(grid), at_(at), streams_(streams) {}

  MOVANT_INLINE Complexes<Real> streams(int row, int column) const {
    return of_tile(at_.pool, streams_, row, column);
  }
  MOVANT_INLINE Point<Real>& place(int row, int column) const {
    return of_tile(at_.places, 1, row, column).template from<Point<Real>>(0)[0];
  }

  // Calls take(place, streams) for each tile of a row. A thread that knows their count fetches the
  // next tile's meanwhile.
  template <int Streams, class Take>
  MOVANT_INLINE void read_row(int row, const Take& take) const {
    if constexpr (Floating<Real> && Streams > 0) {
      Point<Real> next_place;
      Registers<Complex<Real>, Real, Streams> next;
      const auto fetch = [&](int column) MOVANT_IN_PLACE {
        next_place = place(row, column);
        unrolled<Streams>(0, Streams,
                          [&](int j) MOVANT_IN_PLACE { next[j] = streams(row, column)[j]; });
      };
      fetch(0);
      MOVANT_THREAD_LOOP
      for (int column = 1; column <= grid_.x.tiles; ++column) {
        const Point<Real> x = next_place;
        auto u = next;
        if (column < grid_.x.tiles) fetch(column);
        take(x, u.view());
      }
    } else {
      MOVANT_THREAD_LOOP
      for (int column = 0; column < grid_.x.tiles; ++column)
        take(place(row, column), streams(row, column));
    }
  }

  // Fills one row of tiles. A tile of several points keeps the
  // one where the users would do best alone.
  MOVANT_INLINE void fill_row(const Trust<Real>& trust, const GridFrame<Real>& frame,
                              int row) const {
    const GridAxis& across = grid_.x;
    RowWalk<Real, Known> walk(side_, at_);
    auto u = side_.station.template own_temporary<Known::kUsers>(at_.whitened);
    MOVANT_THREAD_LOOP
    for (int line = 0; line < grid_.y.points_in(row); ++line) {
      const int y = row * grid_.y.points + line;
      walk.start_at(frame.point(0, y));
      MOVANT_THREAD_LOOP
      for (int column = 0; column < across.tiles; ++column) {
        Real& kept_merit = of_tile(at_.merits, 1, row, column)[0].re;
        Real best = line == 0 ? Real(0) : kept_merit;
        MOVANT_THREAD_LOOP
        for (int step = 0; step < across.points_in(column); ++step) {
          const Point<Real> x = frame.point(column * across.points + step, y);
          walk.next(u.view());
          trust.discount(x, u.view(), side_.users());
          const Real merit = across.points * grid_.y.points > 1 ? merit_of(u.view()) : Real(0);
          if (line + step == 0) {
            keep(row, column, x, u.view());
          } else {
            keep_where(merit > best, row, column, x, u.view());
          }
          best = max(merit, best);
        }
        kept_merit = best;
      }
    }
    MOVANT_THREAD_LOOP
    for (int column = 0; column < across.tiles && streams_ > side_.users(); ++column)
      add_leakage(trust, place(row, column), streams(row, column));
    MOVANT_THREAD_LOOP
    for (int column = 0; column < across.tiles && trust.distorts(); ++column)
      trust.whiten(streams(row, column), streams_);
  }

 private:
  // A crew's members read a row each, so there the rows are interleaved.
  MOVANT_INLINE Complexes<Real> of_tile(Span span, int size, int row, int column) const {
    const auto all = side_.station.template far_array<Complex<Real>>(span);
    if constexpr (Station<Real, Known>::kInCrew) {
      auto own = all.from(column * size * grid_.y.tiles + row);
      own.stride = grid_.y.tiles;
      return own;
    } else {
      return all.from((row * grid_.x.tiles + column) * size);
    }
  }

  MOVANT_INLINE Real merit_of(Complexes<Real> u) const {
    Real merit = Real(0);
    thread_unrolled<Known::kUsers>(side_.users(), [&](int k) MOVANT_IN_PLACE {
      merit = fma(side_.weights()[k], rough_log2(Real(1) + norm(u[k])), merit);
    });
    return merit;
  }

  MOVANT_INLINE void keep(int row, int column, const Point<Real>& x, Complexes<Real> u) const {
    const auto kept = streams(row, column);
    place(row, column) = x;
    thread_unrolled<Known::kUsers>(side_.users(), [&](int k) MOVANT_IN_PLACE { kept[k] = u[k]; });
  }
  MOVANT_INLINE void keep_where(MaskOf<Real> lanes, int row, int column, const Point<Real>& x,
                                Complexes<Real> u) const {
    if constexpr (Floating<Real>) {
      if (lanes) keep(row, column, x, u);
    } else {
      const auto kept = streams(row, column);
      place(row, column) = select(lanes, x, place(row, column));
      for (int k = 0; k < side_.users(); ++k) kept[k] = select(lanes, u[k], kept[k]);
    }
  }

  MOVANT_INLINE void add_leakage(const Trust<Real>& trust, const Point<Real> x,
                                 Complexes<Real> u) const {
    auto phasors = side_.station.template own_temporary<Known::kSiPaths>(at_.own_phasors);
    thread_unrolled<Known::kSiPaths>(side_.si_paths(), [&](int l) MOVANT_IN_PLACE {
      phasors[l] = phasor_at(side_.si_directions()[l], x);
    });
    const Real trusted = trust.at(x);
    for (int j = side_.users(); j < side_.streams(); ++j)
      u[j] = (trusted * side_.column_scales()[j]) *
             leaked_stream(side_, j - side_.users(), phasors.view());
  }

  Side<Real, Known> side_;
  const SearchGrid& grid_;
  GridLayout at_;
  int streams_;
};

}  // namespace movant::kernels
