// Moves each antenna of one side to the best place in the whole region, with the side's
// beamformer eliminated.
#pragma once

#include "kernels/geometry/projection.hpp"
#include "kernels/search/dual_uplink.hpp"
#include "kernels/search/mmse_score.hpp"
#include "kernels/search/pool.hpp"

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
  bool hasty = false;  // only the last sweep before a layout is judged tries short steps

  // The preparation, each row of tiles, each visit, and the new beams.
  [[nodiscard]] MOVANT_INLINE int parts(const Shape& shape) const {
    return first_visit() + (sweeps + restarts * kRestartSweeps) * shape.antennas[side] + 1;
  }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                            int part) const {
    const auto array = station.side(side);
    const GridLayout at(station.shape(), grid, station.scratch().extra);
    const auto random = [&] { return RandomSource<Real>(seed, station.identity()); };
    if (part == 0) return prepare(array, at, random());
    if (part < first_visit()) return fill_row(array, at, random(), part - 1);
    const int antennas = array.antennas();
    const Visit visit = visit_numbered(part - first_visit(), antennas);
    if (restarts > 0 && visit.opens_restart) keep_better(array, at, visit.restart == 1);
    if (visit.restart > restarts) return finish(station);
    if (visit.opens_restart) scatter(array, random(), (antennas + 1) / 2, visit.restart);
    move_antenna(array, at, antenna_at(visit.turn, visit.restart, antennas),
                 visit.in_last_sweep || !hasty);
  }

 private:
  static constexpr int kRestartSweeps = 2;

  struct Visit {
    int restart;  // 0 for the first sweeps
    int turn;     // within its sweep
    bool opens_restart;
    bool in_last_sweep;  // of its restart
  };

  [[nodiscard]] MOVANT_INLINE int first_visit() const { return 1 + grid.y.tiles; }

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
    return {goal.errors, station.real(at.load)};
  }

  template <class Real, class Known>
  static MOVANT_HD void place(const Side<Real, Known>& array, int n, Point<Real> x) {
    array.positions()[n] = x;
    sample_streams(array, x, array.fields().row(n), array.si_phasors().row(n));
  }

  template <class Real, class Known>
  MOVANT_HD void prepare(const Side<Real, Known>& array, const GridLayout& at,
                         const RandomSource<Real>& random) const {
    if (side == kTransmit) {
      // A soft minimum's weights are too uneven to rank places by.
      if (goal.is_fair()) weigh_auxiliaries(array.station, Objective::kProportional, Real(1));
      scale_dual_streams(array.station, !goal.is_plain());
    } else {
      scale_receive_factor(array.station);
    }
    Real& load = array.station.real(at.load) = Real(0);
    for (int j = 0; j < array.streams(); ++j) {
      const Real energy = j < array.users() ? squared_norm(array.gains().row(j), array.paths())
                                            : squared_norm(array.si_gains().row(j - array.users()),
                                                           array.si_paths());
      Real& scale = array.column_scales()[j];
      scale = min(scale,
                  sqrt(Real((j < array.users() ? kMostSearchedSnr : si_limit) / array.antennas()) /
                       (energy + Real(1e-20))));
      load = fma(square(scale), energy, load);
    }
    scatter(array, random, scattered, 0);
  }

  // The scattered antennas are visited last, or they would go straight back.
  template <class Real, class Known>
  MOVANT_HD void scatter(const Side<Real, Known>& array, const RandomSource<Real>& random,
                         int count, int restart) const {
    for (int i = array.antennas() - count; i < array.antennas(); ++i) {
      const int n = antenna_at(i, restart, array.antennas());
      const auto space = grid.ports.free_space(array, n);
      const auto drawn = random.uniforms(kSearchKick + side, draw, n + restart * kMaxAntennas);
      const auto x = space.clamped(grid.ports.anywhere(space, drawn.u[0], drawn.u[1]));
      place(array, n, select(space.crowded(x), array.positions()[n], x));
    }
  }

  // Keeps the layout if it is the best so far, and otherwise goes back to that.
  template <class Real, class Known>
  static MOVANT_HD void keep_better(const Side<Real, Known>& array, const GridLayout& at,
                                    bool first) {
    const Real score = array.station.real(at.score);
    Real& kept_score = array.station.real(at.kept_score);
    const auto kept = array.station.points(at.kept);
    const MaskOf<Real> better = first ? every_lane<Real>() : score > kept_score;
    kept_score = select(better, score, kept_score);
    for (int n = 0; n < array.antennas(); ++n) {
      kept[n] = select(better, array.positions()[n], kept[n]);
      if (!first) place(array, n, kept[n]);
    }
  }

  // The grid falls short of the region by a third of a pitch, shared at random between its edges.
  template <class Real, class Known>
  MOVANT_HD void fill_row(const Side<Real, Known>& array, const GridLayout& at,
                          const RandomSource<Real>& random, int row) const {
    constexpr double kPlay = 1.0 / 3;
    const Point<Real> half = array.station.corner();
    Point<Real> pitch{Real(2 / (grid.x.count - 1 + kPlay)) * half.x,
                      Real(2 / (grid.y.count - 1 + kPlay)) * half.y};
    const auto drawn = random.uniforms(kSearchGrid + side, draw, 0);
    Point<Real> corner{fma(Real(kPlay) * drawn.u[0], pitch.x, -half.x),
                       fma(Real(kPlay) * drawn.u[1], pitch.y, -half.y)};
    if (grid.ports.exist()) {
      pitch = {Real(grid.ports.pitch), Real(grid.ports.pitch)};
      corner = grid.ports.numbered<Real>(0);
    }
    fill_pool_row(array, grid, at, searched_streams(array), trust(array.station, at), corner, pitch,
                  row);
  }

  // Takes the best free place of the pool, tries a short step each way from it, and moves there if
  // that beats where the antenna is.
  template <class Real, class Known>
  MOVANT_HD void move_antenna(const Side<Real, Known>& array, const GridLayout& at, int n,
                              bool steps) const {
    constexpr int kSteps = 4;
    const auto& station = array.station;
    const auto space = grid.ports.free_space(array, n);
    const MmseScore<Real, Known> score(array, at, searched_streams(array), ranking);
    const auto pool = station.matrix(at.pool, score.streams());
    const Point<Real> step{short_step(grid.x, space.corner.x), short_step(grid.y, space.corner.y)};
    const Point<Real> here = array.positions()[n];
    Point<Real> best = here;
    Real best_score = Real(-kHuge<Real>);
    score.leave_out(n, trust(station, at));
    // Trials below 0 are the pool's, and the last is to stay.
    const int tiles = grid.tiles();
    for (int trial = -tiles; trial <= kSteps; ++trial) {
      if (trial == 0 && !steps) trial = kSteps;
      const bool stay = trial == kSteps;
      const Point<Real> x = trial < 0 ? station.points(at.places)[tiles + trial]
                            : stay    ? here
                                      : space.clamped(best + compass(step, trial));
      const Real value = score(trial < 0 ? pool.row(tiles + trial) : scaled_streams(array, at, x));
      if (!stay && !any(value > best_score)) continue;
      const MaskOf<Real> taken =
          stay ? !(best_score > value) : value > best_score && !space.crowded(x);
      best = select(taken, x, best);
      best_score = select(taken, value, best_score);
    }
    place(array, n, best);
    station.real(at.score) = best_score;
  }

  template <class Real>
  MOVANT_INLINE Real short_step(const GridAxis& axis, Real half) const {
    if (grid.ports.exist()) return Real(grid.ports.pitch);
    return min(Real(0.08), Real(0.64 / (axis.count > 1 ? axis.count - 1 : 1)) * half);
  }

  // East, west, north, south.
  template <class Real>
  static MOVANT_INLINE Point<Real> compass(const Point<Real>& step, int way) {
    const Real sign = Real(way % 2 == 0 ? 1 : -1);
    return way < 2 ? Point<Real>{sign * step.x, Real(0)} : Point<Real>{Real(0), sign * step.y};
  }

  template <class Real, class Known>
  MOVANT_HD Complexes<Real> scaled_streams(const Side<Real, Known>& array, const GridLayout& at,
                                           Point<Real> x) const {
    const auto u = array.station.complexes(at.trial_streams);
    sample_streams(array, x, u, array.station.complexes(at.trial_phasors));
    for (int j = 0; j < array.streams(); ++j) u[j] = array.column_scales()[j] * u[j];
    trust(array.station, at).discount(x, u, array.streams());
    return u;
  }

  template <class Real, class Known>
  MOVANT_HD void finish(const Station<Real, Known>& station) const {
    if (side == kTransmit) {
      scale_dual_streams(station);
      steer_beams(station.transmit());
    }
    open_iterations(station);
  }
};

}  // namespace movant::kernels
