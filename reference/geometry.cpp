#include "reference/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace movant::reference {
namespace {

using Points2 = std::vector<Vector2d>;

constexpr double kSlack = 1e-12;

bool clear_of(const Points2& discs, double radius, const Vector2d& x) {
  return std::all_of(discs.begin(), discs.end(),
                     [&](const Vector2d& disc) { return (x - disc).norm() >= radius - kSlack; });
}

Vector2d corner_of(const Scenario& scenario) {
  return Vector2d(scenario.region_width.value_or(scenario.region), scenario.region) / 2;
}

Points2 candidates(const Vector2d& half, const Points2& discs, double radius,
                   const Vector2d& centre) {
  const Vector2d inside = centre.cwiseMax(-half).cwiseMin(half);
  Points2 points{inside};
  for (const Vector2d& edge : Points2{-half, half}) {
    points.insert(points.end(), {{edge.x(), inside.y()},
                                 {inside.x(), edge.y()},
                                 {edge.x(), -half.y()},
                                 {edge.x(), half.y()}});
  }
  for (std::size_t i = 0; i < discs.size(); ++i) {
    const Vector2d& a = discs[i];
    points.emplace_back(a + radius * (centre - a).normalized());
    for (const double sign : {-1.0, 1.0}) {
      // Crossings that do not exist come out as NaN, which is never feasible.
      for (const Vector2d& edge : Points2{-half, half}) {
        points.emplace_back(
            edge.x(), a.y() + sign * std::sqrt(radius * radius - std::pow(edge.x() - a.x(), 2)));
        points.emplace_back(
            a.x() + sign * std::sqrt(radius * radius - std::pow(edge.y() - a.y(), 2)), edge.y());
      }
      for (std::size_t j = 0; j < i; ++j) {
        const Vector2d between = discs[j] - a;
        const double height = sign * std::sqrt(radius * radius / between.squaredNorm() - 0.25);
        points.emplace_back(a + between / 2 + height * Vector2d(-between.y(), between.x()));
      }
    }
  }
  return points;
}

std::optional<Vector2d> nearest_outside(const Vector2d& half, const Points2& discs, double radius,
                                        const Vector2d& centre) {
  std::optional<Vector2d> best;
  for (const Vector2d& x : candidates(half, discs, radius, centre)) {
    const bool feasible = std::abs(x.x()) <= half.x() + kSlack &&
                          std::abs(x.y()) <= half.y() + kSlack && clear_of(discs, radius, x);
    if (feasible && (!best || (x - centre).norm() < (*best - centre).norm())) best = x;
  }
  return best;
}

}  // namespace

Vector2d project(const Scenario& scenario, const Matrix2Xd& positions, Eigen::Index n,
                 const Vector2d& target) {
  const Vector2d half = corner_of(scenario);
  const double radius = scenario.min_spacing;
  const bool full = scenario.projection == Projection::kFull;
  Points2 others;
  for (Eigen::Index m = 0; m < positions.cols(); ++m) {
    if (m != n) others.emplace_back(positions.col(m));
  }
  Vector2d answer = clamped(scenario, target);
  Points2 unseen = others;
  Points2 active;
  while (!clear_of(unseen, radius, answer)) {
    if (!full) active.clear();
    const auto violated = std::partition(unseen.begin(), unseen.end(), [&](const Vector2d& disc) {
      return clear_of({disc}, radius, answer);
    });
    active.insert(active.end(), violated, unseen.end());
    unseen.erase(violated, unseen.end());
    answer = nearest_outside(half, active, radius, full ? target : answer).value_or(answer);
  }
  const bool useful = clear_of(others, radius, answer) &&
                      (answer - target).norm() <= (positions.col(n) - target).norm();
  return useful ? answer : positions.col(n);
}

// The optimum is the target, its foot on one line, or the crossing of two.
Vector2d project_on_tangents(const Scenario& scenario, const Matrix2Xd& positions, Eigen::Index n,
                             const Vector2d& target) {
  // normal · x >= least
  Points2 normals{{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
  const Vector2d low = -corner_of(scenario);
  std::vector<double> least{low.x(), low.x(), low.y(), low.y()};
  for (Eigen::Index m = 0; m < positions.cols() && scenario.min_spacing > 0; ++m) {
    if (m == n) continue;
    normals.emplace_back((positions.col(n) - positions.col(m)).normalized());
    least.push_back(normals.back().dot(positions.col(m)) + scenario.min_spacing);
  }
  Vector2d best = positions.col(n);
  const auto consider = [&](const Vector2d& x) {
    bool feasible = true;
    for (std::size_t i = 0; i < normals.size(); ++i)
      feasible = feasible && normals[i].dot(x) >= least[i] - kSlack;
    if (feasible && (x - target).norm() < (best - target).norm()) best = x;
  };
  consider(target);
  for (std::size_t i = 0; i < normals.size(); ++i) {
    const Vector2d& a = normals[i];
    consider(target + (least[i] - a.dot(target)) * a);
    for (std::size_t j = 0; j < i; ++j) {
      const Vector2d& b = normals[j];
      consider(Vector2d(least[i] * b.y() - least[j] * a.y(), least[j] * a.x() - least[i] * b.x()) /
               (a.x() * b.y() - a.y() * b.x()));
    }
  }
  return best;
}

Vector2d clamped(const Scenario& scenario, const Vector2d& x) {
  return x.cwiseMax(-corner_of(scenario)).cwiseMin(corner_of(scenario));
}

bool is_crowded(const Scenario& scenario, const Matrix2Xd& positions, Eigen::Index n,
                const Vector2d& x) {
  for (Eigen::Index m = 0; m < positions.cols(); ++m) {
    if (m != n && (x - positions.col(m)).norm() < scenario.min_spacing) return true;
  }
  return false;
}

Matrix2Xd random_positions(const Scenario& scenario, int count, std::mt19937_64& generator) {
  std::uniform_real_distribution<double> coordinate(-scenario.region / 2, scenario.region / 2);
  const double narrowing = 2 * corner_of(scenario).x() / scenario.region;
  Matrix2Xd positions(2, count);
  Points2 placed;
  for (int tries = 0; std::ssize(placed) < count; ++tries) {
    if (tries == 500 * count)
      return planar_positions(count, scenario.region / (std::ceil(std::sqrt(count)) - 1));
    const Vector2d x{narrowing * coordinate(generator), coordinate(generator)};
    if (!clear_of(placed, scenario.min_spacing, x)) continue;
    positions.col(std::ssize(placed)) = x;
    placed.push_back(x);
  }
  return positions;
}

Matrix2Xd planar_positions(int count, double pitch) {
  const int columns = static_cast<int>(std::ceil(std::sqrt(count)));
  const int rows = (count + columns - 1) / columns;
  Matrix2Xd positions(2, count);
  for (int n = 0; n < count; ++n) {
    const int row = n / columns;
    positions.col(n) << n % columns - (columns - 1) / 2.0, row - (rows - 1) / 2.0;
  }
  return pitch * positions;
}

}  // namespace movant::reference
