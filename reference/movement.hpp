// Step 5 of the algorithm, for either side.
#pragma once

#include "reference/model.hpp"

namespace movant::reference {

// A sum of paths whose directions are those of its problem from `first` on.
struct Stream {
  Eigen::Index first;
  VectorXcd gains;
};

// f = Σ_j ω_j ‖Z[:,j]ᴴ B‖² − 2 Re Σ conj(Z) ∘ C, where column j of Z is streams[j] at the antennas.
struct PositionProblem {
  Matrix2Xd directions;  // each distinct one once
  std::vector<Stream> streams;
  VectorXd omega;
  MatrixXcd b;
  MatrixXcd c;
};

// One side's own users, then a self-interference stream for each column of `si_gains`.
PositionProblem position_problem(const std::vector<Paths>& users, const VectorXd& omega,
                                 const MatrixXcd& b, const VectorXcd& c,
                                 const Matrix2Xd& si_directions, const MatrixXcd& si_gains);

// How `fpas`, `fp-bsum`, `fp-gd` and `fp-sca` move an antenna.
enum class Rule { kFixed, kBsum, kGradient, kSca };

// Sweeps over the antennas until one lowers f by no more than `enough`.
void move_antennas(const Scenario& scenario, Rule rule, const PositionProblem& problem,
                   double enough, Matrix2Xd& positions, std::mt19937_64& generator);

}  // namespace movant::reference
