// The Jacobi eigensolver against Eigen's, and the bisection against its definition.
#include <Eigen/Eigenvalues>

#include "kernels/beams/transmit.hpp"
#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

using Eigen::MatrixXcd;

// Of unit norm. Rows are drawn, then made zero, equal or orthonormal, for zero and repeated
// eigenvalues.
MatrixXcd test_factor(int rows, int columns, int kind) {
  MatrixXcd g = MatrixXcd::Random(rows, columns);
  if (kind == 1 && rows > 1) g.row(rows - 1) = g.row(0);
  if (kind == 2 && columns > 1) g.col(0).setZero();
  for (int i = 0; kind == 3 && i < rows; ++i) {
    for (int m = 0; m < i; ++m) g.row(i) -= g.row(m).dot(g.row(i)) * g.row(m);
    g.row(i) *= i < columns ? 1 / g.row(i).norm() : 0;
  }
  for (int j = 0; kind == 4 && j < columns; ++j) g.col(j) *= std::pow(0.1, j % 6);
  return g / g.norm();
}

template <class Real>
void expect_eigenpairs(const MatrixXcd& g) {
  const auto rows = static_cast<int>(g.rows());
  const auto columns = static_cast<int>(g.cols());
  auto entries = lane_memory<Real>(2 * rows * columns);
  auto ones = lane_memory<Real>(columns);
  auto space = lane_memory<Real>(2 * rows * (rows + 2 * columns));
  auto values = lane_memory<Real>(rows);
  std::fill(ones.begin(), ones.end(), 1);
  const ComplexMatrix<Real> fields{{entries.data()}, columns};
  for (int i = 0; i < rows * columns; ++i) {
    const std::complex<Real> entry(g(i / columns, i % columns));
    fields.elements[i] = {entry.real(), entry.imag()};
  }
  const SquareRoot<Real> root = take_square_root<Real>(
      ScaledColumns<Real>{fields, {ones.data()}, rows, columns}, {space.data()}, {values.data()});
  orthogonalize(root);

  const double tolerance = 30 * kEpsilon<Real>;
  const MatrixXcd hermitian = g * g.adjoint();
  MatrixXcd rebuilt = MatrixXcd::Zero(rows, columns);
  std::vector<double> found(rows);
  for (int i = 0; i < root.count; ++i) {
    MatrixXcd vector(rows, 1);
    for (int n = 0; n < rows; ++n) vector(n) = {root.vectors(i, n).re, root.vectors(i, n).im};
    found[i] = root.eigenvalues[i];
    EXPECT_LE((hermitian * vector - found[i] * vector).norm(), tolerance);
    for (int j = 0; j < columns; ++j)
      rebuilt.col(j) += vector * std::complex<double>(root.track(i, j).re, -root.track(i, j).im);
  }
  EXPECT_LE((rebuilt - g).norm(), tolerance);
  std::sort(found.begin(), found.end());
  const Eigen::VectorXd expected =
      Eigen::SelfAdjointEigenSolver<MatrixXcd>(hermitian, Eigen::EigenvaluesOnly).eigenvalues();
  for (int i = 0; i < rows; ++i) EXPECT_NEAR(found[i], expected(i), tolerance);
}

TEST(Eigensolver, MatchesEigenWithRepeatedAndZeroEigenvalues) {
  std::srand(1);
  for (const int rows : {1, 2, 3, 4, 5, 8, 17}) {
    for (const int columns : {1, 3, 8, 20}) {
      for (int kind = 0; kind < 5; ++kind) {
        SCOPED_TRACE(testing::Message() << rows << " x " << columns << ", kind " << kind);
        const MatrixXcd g = test_factor(rows, columns, kind);
        expect_eigenpairs<float>(g);
        expect_eigenpairs<double>(g);
      }
    }
  }
}

TEST(Bisection, FindsTheLeastFeasibleMultiplier) {
  const std::array<double, 2> eigenvalues{2, 0};
  EXPECT_NEAR(bisect_multiplier<double>(eigenvalues, {9, 0}, 2), 1, 1e-12);
  EXPECT_NEAR(bisect_multiplier<double>(eigenvalues, {4.5, 0.5}, 2), 1, 1e-12);
  EXPECT_GE(bisect_multiplier<double>(eigenvalues, {9, 0}, 2), 1 - 1e-15);
  EXPECT_LT(bisect_multiplier<double>(eigenvalues, {1, 0}, 2), 1e-30);
}

template <class Real>
void expect_power_at_its_limit() {
  std::mt19937_64 generator(4);
  std::uniform_real_distribution<Real> decades(-12, 0);
  for (int trial = 0; trial < 20000; ++trial) {
    std::array<Real, 4> eigenvalues{};
    std::array<Real, 4> loads{};
    for (int i = 0; i < 4; ++i) {
      eigenvalues[i] = std::pow(Real(10), decades(generator));
      loads[i] = eigenvalues[i] * std::pow(Real(10), decades(generator));
    }
    const auto power_at = [&](long double multiplier) {
      long double power = 0;
      for (int i = 0; i < 4; ++i) power += loads[i] / std::pow(eigenvalues[i] + multiplier, 2);
      return power;
    };
    ASSERT_NEAR(power_at(bisect_multiplier<Real>(eigenvalues, loads, 4)),
                std::min(1.0L, power_at(0)), 10 * kEpsilon<Real>)
        << trial;
  }
}

TEST(Bisection, MeetsThePowerLimitToRoundingOverTwelveDecades) {
  expect_power_at_its_limit<float>();
  expect_power_at_its_limit<double>();
}

}  // namespace
}  // namespace movant::kernels
