// Moves each antenna of one side to the best place in the whole region, with the side's
// beamformer eliminated.
#pragma once

#include "kernels/geometry/projection.hpp"
#include "kernels/search/mmse_score.hpp"
#include "kernels/search/pool.hpp"
#include "kernels/search/searched_side.hpp"

namespace movant::kernels {

struct GridSearch {
  int side;
  SearchGrid grid;
  int sweeps;
  int scattered;    // antennas that first jump to a random place
  int draw;         // of the random numbers
  double si_limit;  // on a self-interference stream's mean SNR; at 0 they are left out
  Goal goal;
  Ranking ranking;
  // After those sweeps, each restart scatters half of the antennas and sweeps again, on the same
  // pool. It is undone if the score falls.
  int restarts = 0;
  bool hasty = false;    // only the last sweep before a layout is judged tries short steps
  float distortion = 0;  // the goal's on this side, since a GPU is slow in double precision

  // The preparation, the rows of tiles a few at a time, each visit, and the new beams.
  [[nodiscard]] MOVANT_INLINE int parts(const Shape& shape) const {
    return first_visit() + (sweeps + restarts * kRestartSweeps) * shape.antennas[side] + 1;
  }

  static constexpr int kCrew = kCrewSize;
  [[nodiscard]] int near_size(const Layout& layout, bool sizes_known) const {
    const GridLayout at(layout.shape, grid, layout.work.crew_extra);
    return sizes_known ? at.terms : at.places;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                                       int part) const {
    const auto array = station.side(side);
    const GridLayout at(station.shape(), grid, station.scratch().crew_extra);
    const auto random = [&] { return RandomSource<Real>(seed, station.identity()); };
    if (part == 0) return prepare(array, at, random());
    if (part < first_visit()) return fill_rows(array, at, random(), part - 1);
    const int antennas = array.antennas();
    const Visit visit = visit_numbered(part - first_visit(), antennas);
    if (restarts > 0 && visit.opens_restart) keep_better(array, at, visit.restart == 1);
    if (visit.restart > restarts) return finish(station);
    if (visit.opens_restart) scatter(array, random(), (antennas + 1) / 2, visit.restart);
    const int n = antenna_at(visit.turn, visit.restart, antennas);
    const bool steps = visit.in_last_sweep || !hasty;
    if (Known::kUsers > 0 && si_limit > 0)
      return move_antenna<2 * Known::kUsers>(array, at, n, steps);
    move_antenna<Known::kUsers>(array, at, n, steps);
  }

 private:
  static constexpr int kRestartSweeps = 2;

  struct Visit {
    int restart;  // 0 for the first sweeps
    int turn;     // within its sweep
    bool opens_restart;
    bool in_last_sweep;  // of its restart
  };

  [[nodiscard]] MOVANT_INLINE int first_visit() const { return 1 + grid.row_groups(); }

  [[nodiscard]] MOVANT_INLINE Visit visit_numbered(int number, int antennas) const {
    const int turn = number % antennas;
    const int later = number / antennas - sweeps;  // sweeps since the first restart
    if (later < 0) return {0, turn, false, later == -1};
    const int sweep = later % kRestartSweeps;
    return {1 + later / kRestartSweeps, turn, sweep == 0 && turn == 0, sweep == kRestartSweeps - 1};
  }

  [[nodiscard]] MOVANT_INLINE int antenna_at(int turn, int restart, int antennas) const {
    return (turn + draw + restart) % antennas;
  }

  template <class Real, class Known>
  [[nodiscard]] MOVANT_INLINE int searched_streams(const Side<Real, Known>& array) const {
    return si_limit > 0 ? array.streams() : array.users();
  }

  template <class Real, class Known>
  MOVANT_INLINE Trust<Real> trust(const Station<Real, Known>& station, const GridLayout& at) const {
    return {goal.errors, station.real(at.load), distortion};
  }

  template <class Real, class Known>
  static MOVANT_THREAD_INLINE void place(const Side<Real, Known>& array, int n, Point<Real> x) {
    array.team().once([&]() MOVANT_IN_PLACE { array.positions()[n] = x; });
    sample_streams(array, x, array.fields().row(n), array.si_phasors().row(n));
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void prepare(const Side<Real, Known>& array, const GridLayout& at,
                                    const RandomSource<Real>& random) const {
    const Real load = scale_searched_streams(array, goal, si_limit);
    array.team().once([&]() MOVANT_IN_PLACE { array.station.real(at.load) = load; });
    scatter(array, random, scattered, 0);
  }

  // The scattered antennas are visited last, or they would go straight back.
  template <class Real, class Known>
  MOVANT_THREAD_INLINE void scatter(const Side<Real, Known>& array,
                                    const RandomSource<Real>& random, int count,
                                    int restart) const {
    MOVANT_THREAD_LOOP
    for (int i = array.antennas() - count; i < array.antennas(); ++i) {
      const int n = antenna_at(i, restart, array.antennas());
      const auto space = grid.ports.free_space(array, n);
      const auto drawn = random.uniforms(kSearchKick + side, draw, n + restart * kMaxAntennas);
      const auto x = grid.anywhere(space, drawn);
      place(array, n, select(space.crowded(x), array.positions()[n], x));
    }
  }

  // Keeps the layout if it is the best so far, and otherwise goes back to that.
  template <class Real, class Known>
  static MOVANT_THREAD_INLINE void keep_better(const Side<Real, Known>& array, const GridLayout& at,
                                               bool first) {
    const Real score = array.station.real(at.score);
    Real& kept_score = array.station.real(at.kept_score);
    const auto kept = array.station.points(at.kept);
    const MaskOf<Real> better = first ? every_lane<Real>() : score > kept_score;
    array.team().each(array.antennas(), [&](int n) MOVANT_IN_PLACE {
      kept[n] = select(better, array.positions()[n], kept[n]);
      if (n == 0) kept_score = select(better, score, kept_score);
    });
    MOVANT_THREAD_LOOP
    for (int n = 0; n < array.antennas() && !first; ++n) place(array, n, kept[n]);
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void fill_rows(const Side<Real, Known>& array, const GridLayout& at,
                                      const RandomSource<Real>& random, int group) const {
    const auto frame = GridFrame<Real>::of(grid, array.station.corner(),
                                           random.uniforms(kSearchGrid + side, draw, 0));
    if (group == 0) RowWalk<Real, Known>::set_pitch(array, at, frame.pitch.x);
    const Pool<Real, Known> pool(array, grid, at, searched_streams(array));
    array.team().each_row(
        group * kCrewSize, grid.end_of_group(group),
        [&](int row) MOVANT_IN_PLACE { pool.fill_row(trust(array.station, at), frame, row); });
  }

  // Takes the best free place of the pool, tries a short step each way from it, and moves there if
  // that beats where the antenna is.
  template <int Streams, class Real, class Known>
  MOVANT_THREAD_INLINE void move_antenna(const Side<Real, Known>& array, const GridLayout& at,
                                         int n, bool steps) const {
    constexpr int kSteps = 4;
    const auto space = grid.ports.free_space(array, n);
    const MmseScore<Real, Known, Streams> score(array, at, searched_streams(array), ranking);
    const Pool<Real, Known> pool(array, grid, at, score.streams());
    const Point<Real> half = grid.covered(space.corner);
    const Point<Real> step{short_step(grid.x, half.x), short_step(grid.y, half.y)};
    const Point<Real> here = array.positions()[n];
    const Trust<Real> trusting = trust(array.station, at);
    score.leave_out(n, trusting);
    const auto offer_row = [&](int row, Offer<Real>& best) MOVANT_IN_PLACE {
      pool.template read_row<Streams>(
          row, [&](const Point<Real>& x, Complexes<Real> u) MOVANT_IN_PLACE {
            const Real value = score(u);
            if (any(value > best.score))
              best.take(value > best.score && !space.crowded(x), x, value);
          });
    };
    Offer<Real> best =
        array.team().best_of(grid.y.tiles, Offer<Real>{here, Real(-kHuge<Real>)}, offer_row);
    // The last trial is to stay.
    MOVANT_THREAD_LOOP
    for (int trial = steps ? 0 : kSteps; trial <= kSteps; ++trial) {
      const bool stay = trial == kSteps;
      const Point<Real> x = stay ? here : space.clamped(best.place + compass(step, trial));
      const auto u = array.station.complexes(at.trial_streams);
      if (!stay && score.streams() > array.users()) {
        sample_streams(array, x, u, array.station.complexes(at.trial_phasors));
      } else if (!stay) {
        array.team().each(array.users(),
                          [&](int k) MOVANT_IN_PLACE { u[k] = own_paths(array, k).at(x); });
      }
      const Real trusted = trusting.at(x);
      array.team().each(score.streams(), [&](int j) MOVANT_IN_PLACE {
        u[j] = (trusted * array.column_scales()[j]) * (stay ? array.fields()(n, j) : u[j]);
      });
      if (trusting.distorts())
        array.team().once([&]() MOVANT_IN_PLACE { trusting.whiten(u, score.streams()); });
      const Real value = score(u);
      best.take(stay ? !(best.score > value) : value > best.score && !space.crowded(x), x, value);
    }
    place(array, n, best.place);
    array.team().once([&]() MOVANT_IN_PLACE { array.station.real(at.score) = best.score; });
  }

  template <class Real>
  MOVANT_INLINE Real short_step(const GridAxis& axis, Real half) const {
    if (grid.ports.exist()) return Real(grid.ports.pitch);
    return min(Real(0.08), Real(0.64) * half / Real(axis.count > 1 ? axis.count - 1 : 1));
  }

  // East, west, north, south.
  template <class Real>
  static MOVANT_INLINE Point<Real> compass(const Point<Real>& step, int way) {
    const Real sign = Real(way % 2 == 0 ? 1 : -1);
    return way < 2 ? Point<Real>{sign * step.x, Real(0)} : Point<Real>{Real(0), sign * step.y};
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void finish(const Station<Real, Known>& station) const {
    finish_search(station, side, goal);
  }
};

}  // namespace movant::kernels
