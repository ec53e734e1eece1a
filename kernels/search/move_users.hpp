// Moves each user of one side to the best place in its square, with the side's beams eliminated.
//
// Let L Lᴴ = I + Σ_j≠k g_j g_jᴴ over the other scaled streams, c_j = L⁻¹ g_j, and t = L⁻¹ g_k at
// the place that is tried. The mean squared errors are then
//     e_k = 1 / (1 + ‖t‖²)   and   e_j = 1 − ‖c_j‖² + |c_jᴴ t|² e_k.
#pragma once

#include "kernels/linalg/cholesky.hpp"
#include "kernels/model/user_places.hpp"
#include "kernels/search/searched_side.hpp"

namespace movant::kernels {

struct UserLayout {
  Span gram;
  Span paths;              // each path's part of t (path × antenna)
  Span others, errors;     // c_j, and 1 − ‖c_j‖²
  Span turns;              // each path's factor from one point of a row to the next
  Span phasors, whitened;  // each member's own
  int end;

  MOVANT_INLINE UserLayout(const Shape& shape, int start) {
    const int antennas = larger_of(shape.antennas);
    const int most_paths = larger_of(shape.paths);
    Cursor cursor(start);
    gram = cursor.pairs(antennas * antennas);
    paths = cursor.pairs(most_paths * antennas);
    others = cursor.pairs(larger_of(shape.users) * antennas);
    errors = cursor.reals(larger_of(shape.users));
    turns = cursor.pairs(most_paths);
    phasors = cursor.pairs(kCrewSize * most_paths);
    whitened = cursor.pairs(kCrewSize * antennas);
    end = cursor.end();
  }
};

// The side's score as a function of the phasors of user k's paths.
template <class Real, class Known>
class UserScore {
 public:
  MOVANT_INLINE UserScore(const Side<Real, Known>& side, const UserLayout& at, int k,
                          Ranking ranking)
      : side_(side), at_(at), k_(k), ranking_(ranking) {}

  MOVANT_INLINE void leave_out() const {
    const int antennas = side_.antennas();
    const auto scales = side_.column_scales();
    const auto l = by_antenna(at_.gram);
    side_.team().each(antennas, [&](int n) MOVANT_IN_PLACE {
      for (int m = 0; m <= n; ++m) {
        Complex<Real> sum{Real(m == n ? 1 : 0), Real(0)};
        for (int j = 0; j < side_.streams(); ++j) {
          if (j != k_)
            sum = conj_fma(side_.fields()(m, j), square(scales[j]) * side_.fields()(n, j), sum);
        }
        l(n, m) = sum;
      }
    });
    side_.team().once([&]()
                          MOVANT_IN_PLACE { cholesky(l, antennas, [](Real) { return Real(0); }); });
    side_.team().each(side_.paths(), [&](int path) MOVANT_IN_PLACE {
      const auto part = by_antenna(at_.paths).row(path);
      const Complex<Real> gain = scales[k_] * side_.gains()(k_, path);
      for (int n = 0; n < antennas; ++n)
        part[n] = gain * phasor_at(side_.directions()(k_, path), side_.positions()[n]);
      forward_substitute(l, antennas, part);
    });
    side_.team().each(side_.users(), [&](int j) MOVANT_IN_PLACE {
      const auto c = by_antenna(at_.others).row(j);
      for (int n = 0; n < antennas; ++n) c[n] = scales[j] * side_.fields()(n, j);
      forward_substitute(l, antennas, c);
      side_.station.reals(at_.errors)[j] =
          max(Real(1) - squared_norm(c, antennas), Real(kEpsilon<Real>));
    });
  }

  MOVANT_INLINE Real operator()(Complexes<Real> phasors) const {
    auto t = side_.station.template own_temporary<Known::kAntennas>(at_.whitened);
    Real total = Real(1);
    unrolled<Known::kAntennas>(0, side_.antennas(), [&](int n) MOVANT_IN_PLACE {
      ProductSums<Real> sums;
      unrolled<Known::kPaths>(0, side_.paths(), [&](int l) MOVANT_IN_PLACE {
        sums.add(by_antenna(at_.paths)(l, n), phasors[l]);
      });
      t[n] = sums.plain();
      total = total + norm(t[n]);
    });
    const Real own_error = Real(1) / total;
    Real value = Real(0);
    unrolled<Known::kUsers>(0, side_.users(), [&](int j) MOVANT_IN_PLACE {
      Real error = own_error;
      if (j != k_) {
        ProductSums<Real> sums;
        unrolled<Known::kAntennas>(0, side_.antennas(), [&](int n) MOVANT_IN_PLACE {
          sums.add(by_antenna(at_.others)(j, n), t[n]);
        });
        error = fma(norm(sums.conjugated()), own_error, side_.station.reals(at_.errors)[j]);
      }
      value = fma(side_.weights()[j], worth_of_error(ranking_, error), value);
    });
    return value;
  }

 private:
  MOVANT_INLINE ComplexMatrix<Real> by_antenna(Span span) const {
    return side_.station.matrix(span, side_.antennas());
  }

  Side<Real, Known> side_;
  UserLayout at_;
  int k_;
  Ranking ranking_;
};

struct MoveUsers {
  int side;
  float half_side;  // of a user's square
  int points;       // of its grid, along each axis
  int refinements;  // each tries the 8 neighbours of a place, nearer than the last did
  bool scattered;   // the users first jump to random places
  int draw;         // of the random numbers
  double si_limit;  // on a self-interference stream's mean SNR
  Goal goal;
  Ranking ranking;

  // The preparation, each user, and the new beams.
  [[nodiscard]] MOVANT_INLINE int parts(const Shape& shape) const { return shape.users[side] + 2; }

  static constexpr int kCrew = kCrewSize;
  static constexpr bool kChangesProblem = true;
  [[nodiscard]] static int near_size(const Layout& layout, bool sizes_known) {
    const UserLayout at(layout.shape, layout.work.crew_extra);
    return sizes_known ? at.phasors : at.end;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                                       int part) const {
    const auto array = station.side(side);
    const RandomSource<Real> random(seed, station.identity());
    if (part > array.users()) return finish_search(station, side, goal);
    if (part > 0) {
      const int k = (part + draw) % array.users();
      return place(array, k, best_place(array, k, random.uniforms(kUserGrid + side, draw, k)));
    }
    scale_searched_streams(array, goal, si_limit);
    MOVANT_THREAD_LOOP
    for (int k = 0; k < array.users() && scattered; ++k) {
      const auto drawn = random.uniforms(kUserGrid + side, draw, k);
      place(array, k,
            inside<Real>({Real(2 * half_side) * (drawn.u[2] - Real(0.5)),
                          Real(2 * half_side) * (drawn.u[3] - Real(0.5))}));
    }
  }

 private:
  template <class Real>
  MOVANT_INLINE Point<Real> inside(const Point<Real>& u) const {
    return {clamp(u.x, Real(-half_side), Real(half_side)),
            clamp(u.y, Real(-half_side), Real(half_side))};
  }

  template <class Real, class Known>
  static MOVANT_INLINE void place(const Side<Real, Known>& array, int k, Point<Real> u) {
    const Point<Real> shift = u - array.user_positions()[k];
    array.team().each(array.paths(), [&](int l) MOVANT_IN_PLACE { fold_path(array, k, l, shift); });
    array.team().each(array.antennas(), [&](int n) MOVANT_IN_PLACE {
      if (n == 0) array.user_positions()[k] = u;
      array.fields()(n, k) = own_paths(array, k).at(array.positions()[n]);
    });
  }

  // The peak nearest to the grid's best point, unless that nearest to the user is as high.
  template <class Real, class Known>
  MOVANT_INLINE Point<Real> best_place(const Side<Real, Known>& array, int k,
                                       const FourUniforms<Real>& drawn) const {
    constexpr double kShrink = 0.4;
    const UserLayout at(array.station.shape(), array.station.scratch().crew_extra);
    const UserScore<Real, Known> score(array, at, k, ranking);
    const Point<Real> here = array.user_positions()[k];
    const auto directions = array.user_directions().row(k);
    auto phasors = array.station.template own_temporary<Known::kPaths>(at.phasors);
    const auto go_to = [&](const Point<Real>& u) MOVANT_IN_PLACE {
      unrolled<Known::kPaths>(0, array.paths(), [&](int l) MOVANT_IN_PLACE {
        phasors[l] = phasor_at(directions[l], u - here);
      });
    };
    const GridAxis axis{points, 1, points};
    const auto frame =
        GridFrame<Real>::of({axis, axis, {}}, {Real(half_side), Real(half_side)}, drawn);
    const auto turns = array.station.complexes(at.turns);
    score.leave_out();
    array.team().each(array.paths(), [&](int l) MOVANT_IN_PLACE {
      turns[l] = phasor_at<Real>(directions[l], {frame.pitch.x, Real(0)});
    });

    const Offer<Real> none{here, Real(-kHuge<Real>)};
    const Offer<Real> on_grid =
        array.team().best_of(points, none, [&](int row, Offer<Real>& best) MOVANT_IN_PLACE {
          go_to(frame.point(0, row));
          MOVANT_THREAD_LOOP
          for (int column = 0; column < points; ++column) {
            const Real value = score(phasors.view());
            best.take(value > best.score, frame.point(column, row), value);
            unrolled<Known::kPaths>(0, array.paths(), [&](int l) MOVANT_IN_PLACE {
              phasors[l] = phasors[l] * turns[l];
            });
          }
        });

    // The first refinement of the user's own place only measures it.
    Offer<Real> winner = none;
    MOVANT_THREAD_LOOP
    for (int from_grid = 0; from_grid < 2; ++from_grid) {
      Offer<Real> best = from_grid > 0 ? on_grid : none;
      Real step = Real(half_side < 0.25F ? half_side : 0.25F);
      if (from_grid > 0) step = min(step, frame.pitch.x);
      MOVANT_THREAD_LOOP
      for (int level = from_grid - 1; level < refinements; ++level) {
        const Point<Real> centre = best.place;
        step = Real(kShrink) * step;
        best = array.team().best_of(
            level < 0 ? 1 : 8, best, [&](int way, Offer<Real>& offer) MOVANT_IN_PLACE {
              const Point<Real> u =
                  level < 0 ? centre : inside(centre + step * neighbour<Real>(way));
              go_to(u);
              const Real value = score(phasors.view());
              offer.take(value > offer.score, u, value);
            });
      }
      winner.take(best.score > winner.score, best.place, best.score);
    }
    return winner.place;
  }

  // The 3 × 3 points around the origin, but for that.
  template <class Real>
  static MOVANT_INLINE Point<Real> neighbour(int way) {
    const int cell = way < 4 ? way : way + 1;
    const int row = cell / 3;
    return {Real(cell % 3 - 1), Real(row - 1)};
  }
};

}  // namespace movant::kernels
