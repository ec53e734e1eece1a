// First positions for a design that serves everyone. No beam can then null the self-interference,
// so the best layouts are among the rare ones with a weak H_SI. This finds such a layout cheaply:
// each side in turn takes the places where its users are strongest beside the other side's
// antennas.
#pragma once

#include "kernels/beams/start.hpp"
#include "kernels/search/grid.hpp"

namespace movant::kernels {

// The places are the first point of each tile.
template <class Real, class Known>
class QuietPlaces {
 public:
  MOVANT_INLINE QuietPlaces(const Station<Real, Known>& station, const SearchGrid& grid,
                            const GridFrame<Real>& frame)
      : station_(station),
        grid_(grid),
        frame_(frame),
        at_(station.shape(), grid, station.scratch().crew_extra) {}

  MOVANT_INLINE Points<Real> trial(int s) const {
    return station_.points(at_.trial).from(s * station_.transmit().antennas());
  }
  MOVANT_INLINE Real& best_score() const { return station_.real(at_.score); }

  // Every user with a weight counts alike, however far away.
  MOVANT_INLINE void measure_users(const Side<Real, Known>& side, int first_row,
                                   int end_row) const {
    const auto gains = station_.reals(at_.gains[side.index]);
    side.team().each_entry(
        end_row - first_row, grid_.x.tiles, [&](int i, int column) MOVANT_IN_PLACE {
          Real sum = Real(1e-6);
          MOVANT_THREAD_LOOP
          for (int k = 0; k < side.users(); ++k) {
            const Real gain = norm(own_paths(side, k).at(place(first_row + i, column)));
            sum = fma(side.weights()[k],
                      guarded_ratio(gain, squared_norm(side.gains().row(k), side.paths())), sum);
          }
          gains[(first_row + i) * grid_.x.tiles + column] = sum;
        });
  }

  // Moves the trial's side to the best free places. Returns the sums of its leakage and of its
  // gains, with no gain if there are too few places.
  MOVANT_INLINE Point<Real> take_turn(const Side<Real, Known>& side) const {
    set_sources(side);
    side.team().each(grid_.y.tiles, [&](int row) MOVANT_IN_PLACE { rate_row(side, row); });
    const Real clearance = grid_.ports.free_space(side, 0).accepted_radius;
    const auto merits = station_.reals(at_.merits);
    const auto gains = station_.reals(at_.gains[side.index]);
    Point<Real> sums{Real(0), Real(0)};
    MaskOf<Real> placed = every_lane<Real>();
    Choice last{{Real(1e9), Real(0)}, Real(0), Real(0)};
    MOVANT_THREAD_LOOP
    for (int n = 0; n < side.antennas(); ++n) {
      last = side.team().best_of(grid_.y.tiles, Choice{last.place, Real(0), Real(0)},
                                 [&](int row, Choice& best) MOVANT_IN_PLACE {
                                   for (int column = 0, tile = row * grid_.x.tiles;
                                        column < grid_.x.tiles; ++column, ++tile) {
                                     const Point<Real> x = place(row, column);
                                     const Real merit = merits[tile] =
                                         select(norm(x - last.place) > square(clearance),
                                                merits[tile], Real(0));
                                     const MaskOf<Real> better = merit > best.score;
                                     best = {select(better, x, best.place), max(merit, best.score),
                                             select(better, gains[tile], best.gain)};
                                   }
                                 });
      side.team().once([&]() MOVANT_IN_PLACE { trial(side.index)[n] = last.place; });
      placed = placed && last.score > Real(0);
      sums = sums + Point<Real>{guarded_ratio(last.gain, last.score), last.gain};
    }
    return {sums.x, select(placed, sums.y, Real(0))};
  }

 private:
  struct Choice {
    Point<Real> place;
    Real score;
    Real gain;
  };

  MOVANT_INLINE Point<Real> place(int row, int column) const {
    return frame_.point(column * grid_.x.points, row * grid_.y.points);
  }

  // As set_si_gains(), with each antenna for a beam.
  MOVANT_INLINE void set_sources(const Side<Real, Known>& side) const {
    const auto other = side.other();
    const bool diagonal = station_.layout->shape.diagonal_si;
    side.team().each_entry(other.antennas(), side.si_paths(), [&](int n, int l) MOVANT_IN_PLACE {
      auto sum = Complex<Real>::zero();
      MOVANT_THREAD_LOOP
      for (int m = diagonal ? l : 0; m < (diagonal ? l + 1 : other.si_paths()); ++m) {
        const int entry = diagonal                 ? l
                          : side.index == kReceive ? l * other.si_paths() + m
                                                   : m * side.si_paths() + l;
        sum = conj_fma(phasor_at(other.si_directions()[m], trial(other.index)[n]),
                       si_entry(side, entry), sum);
      }
      station_.matrix(at_.sources, side.si_paths())(n, l) = sum;
      if (n == 0)
        station_.complexes(at_.turns)[l] =
            phasor_at(side.si_directions()[l], {Real(grid_.x.points) * frame_.pitch.x, Real(0)});
    });
  }

  // A place's merit is its gain over the self-interference there, which counts as at least the
  // noise.
  MOVANT_INLINE void rate_row(const Side<Real, Known>& side, int row) const {
    const auto sources = station_.matrix(at_.sources, side.si_paths());
    auto phasors = station_.template own_temporary<Known::kSiPaths>(at_.phasors);
    thread_unrolled<Known::kSiPaths>(side.si_paths(), [&](int l) MOVANT_IN_PLACE {
      phasors[l] = phasor_at(side.si_directions()[l], place(row, 0));
    });
    MOVANT_THREAD_LOOP
    for (int tile = row * grid_.x.tiles; tile < (row + 1) * grid_.x.tiles; ++tile) {
      Real leakage = Real(1);
      for (int n = 0; n < side.other().antennas(); ++n)
        leakage = leakage + norm(product_sum(sources.row(n), phasors.view(), side.si_paths()));
      station_.reals(at_.merits)[tile] = station_.reals(at_.gains[side.index])[tile] / leakage;
      thread_unrolled<Known::kSiPaths>(side.si_paths(), [&](int l) MOVANT_IN_PLACE {
        phasors[l] = phasors[l] * station_.complexes(at_.turns)[l];
      });
    }
  }

  Station<Real, Known> station_;
  const SearchGrid& grid_;
  GridFrame<Real> frame_;
  QuietLayout at_;
};

struct QuietStart {
  SearchGrid grid;
  int tries;  // the best is kept
  int draw;   // of the random numbers

  // The users' gains a few rows at a time, each try, and the new beams.
  [[nodiscard]] MOVANT_INLINE int parts(const Shape& /*shape*/) const {
    return grid.row_groups() + tries + 1;
  }

  static constexpr int kCrew = kCrewSize;
  [[nodiscard]] int near_size(const Layout& layout, bool /*sizes_known*/) const {
    return QuietLayout(layout.shape, grid, layout.work.crew_extra).end;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                                       int part) const {
    const RandomSource<Real> random(seed, station.identity());
    const QuietPlaces<Real, Known> places(
        station, grid,
        GridFrame<Real>::of(grid, station.corner(), random.uniforms(kSearchGrid, draw, 0)));
    const int attempt = part - grid.row_groups();
    if (attempt == tries) {
      update_fields(station);
      return open_iterations(station);
    }
    if (attempt >= 0) return try_once(station, places, random, attempt);
    MOVANT_THREAD_LOOP
    for (int s = 0; s < 2; ++s)
      places.measure_users(station.side(s), part * kCrewSize, grid.end_of_group(part));
  }

 private:
  // It starts with all the transmit antennas at one random place.
  template <class Real, class Known>
  MOVANT_INLINE void try_once(const Station<Real, Known>& station,
                              const QuietPlaces<Real, Known>& places,
                              const RandomSource<Real>& random, int attempt) const {
    constexpr int kTurns = 4;
    const auto drawn = random.uniforms(kSearchKick, draw, attempt);
    const Point<Real> start = grid.anywhere(grid.ports.free_space(station.transmit(), 0), drawn);
    station.team().each(station.transmit().antennas(),
                        [&](int n) MOVANT_IN_PLACE { places.trial(kTransmit)[n] = start; });
    Real gain_before = Real(0);
    Real score = Real(0);
    MOVANT_THREAD_LOOP
    for (int turn = 1; turn <= kTurns; ++turn) {
      const Point<Real> sums = places.take_turn(station.side(turn % 2));
      score = gain_before * guarded_ratio(sums.y, sums.x);
      gain_before = sums.y;
    }
    const Real best = attempt == 0 ? Real(0) : places.best_score();
    station.team().each(station.antennas(), [&](int n) MOVANT_IN_PLACE {
      station.positions()[n] =
          select(score > best, places.trial(kTransmit)[n], station.positions()[n]);
      if (n == 0) places.best_score() = select(score > best, score, best);
    });
  }
};

}  // namespace movant::kernels
