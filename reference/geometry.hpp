// Positions in a square, kept apart from each other.
#pragma once

#include "reference/model.hpp"

namespace movant::reference {

// Projects `target` for antenna n, or returns its present position.
Vector2d project(const Scenario& scenario, const Matrix2Xd& positions, Eigen::Index n,
                 const Vector2d& target);

// Uniform over what is still feasible, one by one; a lattice over the region if that jams.
Matrix2Xd random_positions(const Scenario& scenario, int count, std::mt19937_64& generator);

// ⌈√count⌉ columns, centred, filled row by row.
Matrix2Xd planar_positions(int count, double pitch);

}  // namespace movant::reference
