// One realization in a one-wide lane, for calling kernels directly.
#pragma once

#include <gtest/gtest.h>

#include <Eigen/Core>
#include <random>
#include <vector>

#include "kernels/beams/convex_dual.hpp"
#include "kernels/steps/solver_steps.hpp"

namespace movant::kernels {

// Room for `count` reals of one thread of a warp.
template <class Real>
std::vector<Real> lane_memory(int count) {
  return std::vector<Real>(static_cast<std::size_t>(count + 2) * kWarpSize);
}

inline std::complex<double> to_std(const Complex<double>& z) { return {z.re, z.im}; }

inline Eigen::MatrixXcd to_eigen(ComplexMatrix<double> matrix, int rows, int columns) {
  return Eigen::MatrixXcd::NullaryExpr(rows, columns, [&](Eigen::Index i, Eigen::Index j) {
    return to_std(matrix(static_cast<int>(i), static_cast<int>(j)));
  });
}

inline std::vector<ObjectiveRow> rate_objectives() {
  std::vector<ObjectiveRow> rows;
  std::ranges::copy_if(kObjectives, std::back_inserter(rows), &ObjectiveRow::is_of_rates);
  return rows;
}

// A random shape and channel, in the kernels' units, at the start of its iterations.
class Rig {
 public:
  explicit Rig(int seed, bool diagonal_si = false, bool has_targets = false)
      : generator_(seed),
        layout_(random_layout(diagonal_si, has_targets)),
        memory_(lane_memory<double>(layout_.workspace_size())) {
    const Station<double> all = station();
    const Complexes<double> channel{all.problem};
    for (int i = 0; i < layout_.problem.channel_size / 2; ++i) channel[i] = {uniform(), uniform()};
    all.corner() = {2, 2};
    all.spacing() = 0.5;
    for (const int s : {kTransmit, kReceive}) {
      for (int k = 0; k < all.side(s).users(); ++k)
        all.side(s).weights()[k] = 0.2 + 0.1 * uniform();
      for (int n = 0; n < all.side(s).antennas(); ++n)
        all.side(s).positions()[n] = {2 * uniform(), 2 * uniform()};
    }
    BeginSolve{Start::kRandom, 0.5}(all, seed, 0);
  }

  static SearchGrid grid_for(const Shape& shape) { return make_search_grid(shape, 4, 4); }
  Station<double> station() { return Station<double>::over(layout_, memory_.data()); }
  double uniform() { return std::uniform_real_distribution(-1.0, 1.0)(generator_); }

 private:
  Layout random_layout(bool diagonal_si, bool has_targets) {
    const auto count = [&] { return 1 + static_cast<int>(generator_() % 5); };
    Shape shape{{count(), count()}, {count(), count()}, {count(), count()},
                {count(), count()}, diagonal_si,        false,
                has_targets};
    if (diagonal_si) shape.si_paths[1] = shape.si_paths[0];
    return make_layout(shape, std::max({PolishLayout(shape, 0).end + RobustLayout(shape, 0).end,
                                        PolishLayout(shape, 0).end + TargetLayout(shape, 0).end,
                                        ConvexLayout(shape, 0).end, DistortionLayout(shape, 0).end,
                                        GridLayout(shape, {}, 0).end, NewtonLayout(shape, 0).end,
                                        QuietLayout(shape, grid_for(shape), 0).end}));
  }

  std::mt19937_64 generator_;
  Layout layout_;
  std::vector<double> memory_;
};

}  // namespace movant::kernels
