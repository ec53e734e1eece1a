// Each of the paper's schemes, iteration by iteration, against plain Eigen.
#include <Eigen/Eigenvalues>

#include "reference/solver.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using Eigen::MatrixXcd;
using Eigen::VectorXd;
using reference::Rule;

// The convex subproblem of `sca-bsum`, in units of the power limits and the noise. The kernels
// follow the central path of its dual; this climbs the primal by projected gradients with momentum.
class ConvexStep {
 public:
  ConvexStep(const reference::System& system, const reference::ChannelMatrices& h,
             const reference::Design& design)
      : down_(h.downlink.cols()), up_(h.uplink.cols()), couplings_(down_ + up_, up_) {
    const MatrixXcd filters = design.rx_beamformer.colwise().normalized();
    const MatrixXcd leaks = h.self_interference.adjoint() * filters;
    const MatrixXcd arrivals = filters.adjoint() * h.uplink;
    for (Eigen::Index i = 0; i < down_ + up_; ++i) {
      const bool downlink = i < down_;
      const double noise = downlink ? system.downlink_noise(i) : system.uplink_noise;
      const Eigen::Vector2cd z = downlink ? h.downlink.col(i) : leaks.col(i - down_);
      channels_.emplace_back(system.downlink_power / noise * z * z.adjoint());
      for (Eigen::Index j = 0; j < up_; ++j)
        couplings_(i, j) = system.uplink_power / noise *
                           std::norm(downlink ? system.inter_user(i, j) : arrivals(i - down_, j));
      weights_.push_back(downlink ? system.downlink_weights(i) : system.uplink_weights(i - down_));
    }
    for (Eigen::Index k = 0; k < down_; ++k) {
      const Eigen::Vector2cd w = design.tx_beamformer.col(k);
      start_.lifted.emplace_back(w * w.adjoint() / system.downlink_power);
    }
    start_.powers = design.uplink_powers / system.uplink_power;
  }

  static void apply(const reference::System& system, const reference::ChannelMatrices& h,
                    reference::Design& design) {
    const Point best = ConvexStep(system, h, design).climb();
    for (Eigen::Index k = 0; k < design.tx_beamformer.cols(); ++k) {
      const Eigen::SelfAdjointEigenSolver<Eigen::Matrix2cd> eigen(best.lifted[k]);
      design.tx_beamformer.col(k) =
          std::sqrt(system.downlink_power * std::max(0.0, eigen.eigenvalues()(1))) *
          eigen.eigenvectors().col(1);
    }
    design.uplink_powers = system.uplink_power * best.powers;
  }

 private:
  struct Point {
    std::vector<Eigen::Matrix2cd> lifted;
    VectorXd powers;
  };

  [[nodiscard]] double received(const Point& x, Eigen::Index i, bool with_signal) const {
    double sum = 1;
    for (Eigen::Index k = 0; k < down_; ++k)
      sum += with_signal || k != i ? (channels_[i] * x.lifted[k]).trace().real() : 0;
    for (Eigen::Index j = 0; j < up_; ++j)
      sum += with_signal || down_ + j != i ? couplings_(i, j) * x.powers(j) : 0;
    return sum;
  }

  // Up Σ a_i (ln T_i − I_i / I_i at the start).
  [[nodiscard]] Point uphill(const Point& x, double step) const {
    Point next = x;
    for (Eigen::Index i = 0; i < down_ + up_; ++i) {
      const double gain = step * weights_[i] / received(x, i, true);
      const double cost = step * weights_[i] / received(start_, i, false);
      for (Eigen::Index k = 0; k < down_; ++k)
        next.lifted[k] += (gain - (k == i ? 0 : cost)) * channels_[i];
      for (Eigen::Index j = 0; j < up_; ++j)
        next.powers(j) += (gain - (down_ + j == i ? 0 : cost)) * couplings_(i, j);
    }
    return next;
  }

  // Lowers every eigenvalue alike until the positive ones sum to at most 1.
  static Point feasible(Point x) {
    std::vector<Eigen::SelfAdjointEigenSolver<Eigen::Matrix2cd>> eigens(x.lifted.begin(),
                                                                        x.lifted.end());
    std::vector<double> values;
    for (const auto& eigen : eigens)
      values.insert(values.end(), eigen.eigenvalues().begin(), eigen.eigenvalues().end());
    std::sort(values.rbegin(), values.rend());
    double level = 0;
    double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      level = std::max(level, ((sum += values[i]) - 1) / static_cast<double>(i + 1));
    for (std::size_t k = 0; k < eigens.size(); ++k) {
      x.lifted[k].setZero();
      for (const int i : {0, 1}) {
        const Eigen::Vector2cd u = eigens[k].eigenvectors().col(i);
        x.lifted[k] += std::max(0.0, eigens[k].eigenvalues()(i) - level) * u * u.adjoint();
      }
    }
    x.powers = x.powers.cwiseMax(0).cwiseMin(1);
    return x;
  }

  [[nodiscard]] Point climb() const {
    double curvature = 0;
    for (Eigen::Index i = 0; i < down_ + up_; ++i)
      curvature += weights_[i] * (static_cast<double>(down_) * channels_[i].squaredNorm() +
                                  couplings_.row(i).squaredNorm());
    Point x = start_;
    Point ahead = x;
    for (int step = 0; step < 4000; ++step) {
      const Point next = feasible(uphill(ahead, 1 / curvature));
      const double momentum = step % 400 / (step % 400 + 3.0);
      for (Eigen::Index k = 0; k < down_; ++k)
        ahead.lifted[k] = next.lifted[k] + momentum * (next.lifted[k] - x.lifted[k]);
      ahead.powers = next.powers + momentum * (next.powers - x.powers);
      x = next;
    }
    return x;
  }

  Eigen::Index down_, up_;
  Eigen::MatrixXd couplings_;
  std::vector<Eigen::Matrix2cd> channels_;
  std::vector<double> weights_;
  Point start_;
};

// The largest gap between a scheme's traces and the reference's.
double gap_from_reference(const Settings& settings, Rule rule,
                          const reference::BeamStep& beam_step = {}) {
  const Scratch scratch;
  Study study = study_with(
      {"order=cyclic", "projection=full", "tolerance=0", "max_iterations=4", "precision=double"},
      settings);
  std::mt19937_64 generator(2);
  std::vector<Channels> given(4);
  for (Channels& channels : given) channels = irregular_channels(study.scenario, generator);
  study.channels = scratch.write_channels(given);
  double gap = 0;
  for (const Solution& solution : solutions_of(study)) {
    const std::vector<double> expected =
        reference::solve(study.scenario, given[solution.realization], rule, generator, beam_step)
            .trace;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      const double here = std::abs(solution.trace.at(i) - expected[i]);
      gap = std::isfinite(here) ? std::max(gap, here) : HUGE_VAL;
    }
  }
  return gap;
}

TEST(Baselines, EachRuleOfMovementMatchesItsOwnReferenceAndNoOther) {
  const std::vector<std::pair<std::string, Rule>> rules{{"fpas", Rule::kFixed},
                                                        {"fp-bsum", Rule::kBsum},
                                                        {"fp-gd", Rule::kGradient},
                                                        {"fp-sca", Rule::kSca}};
  for (const char* region : {"region=4", "region=1.3"}) {
    for (const auto& [scheme, own] : rules) {
      for (const auto& [other, rule] : rules) {
        const double gap =
            gap_from_reference({"schemes=" + scheme, region, "downlink_power_dbm=10"}, rule);
        EXPECT_TRUE(rule == own ? gap < 1e-7 : gap > 1e-3)
            << scheme << " against " << other << ", " << region << ": " << gap;
      }
    }
  }
}

// At low power, where plain gradients converge.
TEST(Baselines, ScaBsumMatchesAPrimalSolverOfItsSubproblem) {
  const Settings settings{"schemes=sca-bsum", "antennas=2",           "users=2",
                          "max_iterations=2", "downlink_power_dbm=0", "uplink_power_dbm=0",
                          "distance_min_m=50"};
  EXPECT_LT(gap_from_reference(settings, Rule::kBsum, ConvexStep::apply), 1e-4);
  EXPECT_GT(gap_from_reference(settings, Rule::kBsum), 1e-2);
}

}  // namespace
}  // namespace movant::test
