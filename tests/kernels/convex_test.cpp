// The subproblem of `sca-bsum`: a feasible primal point and a feasible dual point, both valued here
// in Eigen from the problem's statement, differ by no more than the promised gap.
#include <Eigen/Eigenvalues>

#include "kernels/beams/convex_beams.hpp"
#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

// Stream i has the total power z_iᴴ (Σ X_k) z_i + couplings(i, :) p + 1.
struct Subproblem {
  explicit Subproblem(const Station<double>& station)
      : down(station.transmit().users()), up(station.receive().users()) {
    const auto transmit = station.transmit();
    const auto receive = station.receive();
    Eigen::MatrixXcd filters = to_eigen(receive.beams(), receive.antennas(), up);
    filters.colwise().normalize();
    const Eigen::MatrixXcd arriving =
        to_eigen(receive.si_phasors(), receive.antennas(), receive.si_paths()) *
        to_eigen({station.si_response(), transmit.si_paths()}, receive.si_paths(),
                 transmit.si_paths());
    const Eigen::MatrixXcd heard = arriving.adjoint() * filters;
    z.resize(transmit.antennas(), down + up);
    z << to_eigen(transmit.fields(), transmit.antennas(), down),
        to_eigen(transmit.si_phasors(), transmit.antennas(), transmit.si_paths()) * heard;
    couplings.resize(down + up, up);
    couplings << to_eigen(station.inter_user(), down, up).cwiseAbs2(),
        (filters.adjoint() * to_eigen(receive.fields(), receive.antennas(), up)).cwiseAbs2();

    const Eigen::MatrixXcd beams = to_eigen(transmit.beams(), transmit.antennas(), down);
    for (int k = 0; k < down; ++k) lifted.emplace_back(beams.col(k) * beams.col(k).adjoint());
    for (int j = 0; j < up; ++j) powers.push_back(station.powers()[j]);
    for (int i = 0; i < down + up; ++i) {
      weights.push_back(i < down ? transmit.weights()[i] : receive.weights()[i - down]);
      tangents.push_back(weights[i] / received(i, false));
    }
  }

  [[nodiscard]] double received(int i, bool with_signal) const {
    double sum = 1;
    for (int k = 0; k < down; ++k)
      sum += with_signal || k != i ? z.col(i).dot(lifted[k] * z.col(i)).real() : 0;
    for (int j = 0; j < up; ++j)
      sum += with_signal || down + j != i ? couplings(i, j) * powers[j] : 0;
    return sum;
  }

  [[nodiscard]] double primal() const {
    double sum = 0;
    for (int i = 0; i < down + up; ++i)
      sum += weights[i] * std::log(received(i, true)) - tangents[i] * received(i, false);
    return sum;
  }

  // From a ln T <= a ln(a / t) − a + t T, given that every slack(t, k) is positive semidefinite.
  [[nodiscard]] double dual(Reals<double> t) const {
    double sum = t[down + up];
    for (int i = 0; i < down + up; ++i)
      sum += weights[i] * (std::log(weights[i] / t[i]) - 1) + t[i] - tangents[i];
    for (int j = 0; j < up; ++j) {
      double slope = 0;
      for (int i = 0; i < down + up; ++i)
        slope += couplings(i, j) * (t[i] - (i == down + j ? 0 : tangents[i]));
      sum += std::max(0.0, slope);
    }
    return sum;
  }

  [[nodiscard]] Eigen::MatrixXcd slack(Reals<double> t, int k) const {
    Eigen::MatrixXcd s = t[down + up] * Eigen::MatrixXcd::Identity(z.rows(), z.rows());
    for (int i = 0; i < down + up; ++i)
      s += ((i == k ? 0 : tangents[i]) - t[i]) * Eigen::MatrixXcd(z.col(i) * z.col(i).adjoint());
    return s;
  }

  int down, up;
  Eigen::MatrixXcd z;
  Eigen::MatrixXd couplings;
  std::vector<double> weights, tangents, powers;
  std::vector<Eigen::MatrixXcd> lifted;
};

TEST(ConvexSubproblem, TheStepClosesTheDualityGap) {
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Rig rig(seed);
    const Station<double> station = rig.station();
    Subproblem problem(station);
    const double at_start = problem.primal();
    update_beams_by_convex_step(station, false);

    const Subproblem after(station);
    problem.lifted = after.lifted;
    problem.powers = after.powers;
    const Reals<double> point = station.reals(ConvexDual<double>(station, false).at.point);
    double spent = 0;
    for (int k = 0; k < problem.down; ++k) {
      EXPECT_GE(Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd>(problem.slack(point, k),
                                                                Eigen::EigenvaluesOnly)
                    .eigenvalues()(0),
                0);
      spent += problem.lifted[k].trace().real();
    }
    EXPECT_LE(spent, 1 + 1e-12);
    for (const double power : problem.powers) EXPECT_TRUE(power >= 0 && power <= 1);
    EXPECT_NEAR(problem.dual(point) - problem.primal(), kConvexGap, kConvexGap);
    EXPECT_GT(problem.primal(), at_start + 1e-3);
  }
}

}  // namespace
}  // namespace movant::kernels
