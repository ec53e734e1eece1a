// Positions in a rectangle, kept apart from each other.
#pragma once

#include "reference/model.hpp"

namespace movant::reference {

// Projects `target` for antenna n, or returns its present position.
Vector2d project(const Scenario& scenario, const Matrix2Xd& positions, Eigen::Index n,
                 const Vector2d& target);

// The nearest point of the region on antenna n's side of the tangents to the other antennas' discs.
Vector2d project_on_tangents(const Scenario& scenario, const Matrix2Xd& positions, Eigen::Index n,
                             const Vector2d& target);

Vector2d clamped(const Scenario& scenario, const Vector2d& x);
// Whether antenna n would be too near another at x.
bool is_crowded(const Scenario& scenario, const Matrix2Xd& positions, Eigen::Index n,
                const Vector2d& x);

// Uniform over what is still feasible, one by one; a lattice over the region if that jams.
Matrix2Xd random_positions(const Scenario& scenario, int count, std::mt19937_64& generator);

// ⌈√count⌉ columns, centred, filled row by row.
Matrix2Xd planar_positions(int count, double pitch);

}  // namespace movant::reference
