#include "reference/checks/placements.hpp"

#include <Eigen/Cholesky>
#include <Eigen/QR>

#include "reference/geometry.hpp"
#include "reference/solver.hpp"

namespace movant::reference {
namespace {

MatrixXcd closed_form_beams(Beams kind, const System& system, const MatrixXcd& downlink) {
  if (downlink.cols() == 0) return downlink;
  const auto users = static_cast<double>(downlink.cols());
  const MatrixXcd h = downlink * system.downlink_noise.cwiseSqrt().cwiseInverse().asDiagonal();
  MatrixXcd w = h;
  if (kind == Beams::kZf) {
    w = h.completeOrthogonalDecomposition().pseudoInverse().adjoint();
  } else if (kind != Beams::kMrt) {
    MatrixXcd gram = h * h.adjoint();
    gram.diagonal().array() += users / system.downlink_power;
    w = gram.llt().solve(h);
  }
  for (Eigen::Index k = 0; k < w.cols(); ++k) w.col(k).normalize();
  return std::sqrt(system.downlink_power / users) * w;
}

Matrix2Xd random_layout(const Scenario& scenario, std::mt19937_64& generator) {
  Matrix2Xd layout(2, scenario.tx_antennas + scenario.rx_antennas);
  layout.leftCols(scenario.tx_antennas) =
      random_positions(scenario, scenario.tx_antennas, generator);
  layout.rightCols(scenario.rx_antennas) =
      random_positions(scenario, scenario.rx_antennas, generator);
  return layout;
}

double score_of(const Scenario& scenario, const System& system, const Matrix2Xd& layout) {
  return closed_form(scenario, system, layout.leftCols(scenario.tx_antennas),
                     layout.rightCols(scenario.rx_antennas))
      .rate;
}

int crowded_pairs(const Scenario& scenario, const Matrix2Xd& layout) {
  int pairs = 0;
  for (Eigen::Index n = 0; n < layout.cols(); ++n) {
    for (Eigen::Index m = n < scenario.tx_antennas ? 0 : scenario.tx_antennas; m < n; ++m)
      pairs += (layout.col(n) - layout.col(m)).norm() < scenario.min_spacing ? 1 : 0;
  }
  return pairs;
}

}  // namespace

ScoredDesign closed_form(const Scenario& scenario, const System& system,
                         const Matrix2Xd& tx_positions, const Matrix2Xd& rx_positions) {
  Design design{tx_positions,
                rx_positions,
                {},
                {},
                VectorXd::Constant(std::ssize(system.uplink), system.uplink_power)};
  const ChannelMatrices h(system, design);
  design.tx_beamformer = closed_form_beams(scenario.beams, system, h.downlink);
  design.rx_beamformer = receive_beamformer(system, h, design);
  const double loud = weighted_sum_rate(system, sinrs(system, h, design));
  design.uplink_powers.setZero();
  const double muted = weighted_sum_rate(system, sinrs(system, h, design));
  if (muted >= loud || scenario.duplex == Duplex::kDownlink) return {design, muted};
  design.uplink_powers.setConstant(system.uplink_power);
  return {design, loud};
}

double random_layouts(const Scenario& scenario, const System& system, std::mt19937_64& generator) {
  double best = 0;
  for (int i = 0; i < scenario.tries; ++i)
    best = std::max(best, score_of(scenario, system, random_layout(scenario, generator)));
  return best;
}

double particle_swarm(const Scenario& scenario, const System& system, std::mt19937_64& generator) {
  struct Particle {
    Matrix2Xd place, velocity, best;
    double fitness;
  };
  std::vector<Particle> swarm;
  Particle leader{{}, {}, {}, -HUGE_VAL};
  double answer = 0;
  const auto judge = [&](Particle& particle) {
    const int pairs = crowded_pairs(scenario, particle.place);
    const double fitness = score_of(scenario, system, particle.place) - 10 * pairs;
    if (pairs == 0) answer = std::max(answer, fitness);
    if (fitness > particle.fitness)
      particle = {particle.place, particle.velocity, particle.place, fitness};
    if (fitness > leader.fitness) leader = particle;
  };
  for (int i = 0; i < scenario.particles; ++i) {
    const Matrix2Xd start = random_layout(scenario, generator);
    judge(swarm.emplace_back(Particle{start, 0 * start, start, -HUGE_VAL}));
  }
  std::uniform_real_distribution<double> pull(0, 1.4);
  for (int t = 0; t < scenario.swarm_iterations; ++t) {
    const double inertia = 0.9 - 0.5 * t / std::max(1, scenario.swarm_iterations - 1);
    for (Particle& particle : swarm) {
      for (Eigen::Index i = 0; i < particle.place.size(); ++i) {
        particle.velocity(i) = inertia * particle.velocity(i) +
                               pull(generator) * (particle.best(i) - particle.place(i));
        particle.velocity(i) += pull(generator) * (leader.best(i) - particle.place(i));
      }
      for (Eigen::Index n = 0; n < particle.place.cols(); ++n)
        particle.place.col(n) = clamped(scenario, particle.place.col(n) + particle.velocity.col(n));
      judge(particle);
    }
  }
  return answer;
}

}  // namespace movant::reference
