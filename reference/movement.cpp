#include "reference/movement.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "reference/geometry.hpp"

namespace movant::reference {
namespace {

constexpr double kTwoPi = 2 * std::numbers::pi;

// The channel at one antenna.
struct Sample {
  Sample(const PositionProblem& problem, const Vector2d& x)
      : phasors(field_response(problem.directions, x).transpose()), z(problem.streams.size()) {
    for (Eigen::Index j = 0; j < z.size(); ++j) {
      const Stream& stream = problem.streams[j];
      z(j) = stream.gains.cwiseProduct(phasors.segment(stream.first, stream.gains.size())).sum();
    }
  }

  VectorXcd phasors;
  VectorXcd z;
};

// f_n(x) = Σ_j q_j |z_j|² + 2 Re(conj(z_j) b_j)
struct AntennaProblem {
  VectorXd q;
  VectorXcd b;

  [[nodiscard]] double value(const VectorXcd& z) const {
    return q.dot(z.cwiseAbs2()) + 2 * z.dot(b).real();
  }
};

struct Slope {
  Vector2d gradient = Vector2d::Zero();
  Eigen::Matrix2d hessian = Eigen::Matrix2d::Zero();
};

Slope slope_at(const PositionProblem& problem, const AntennaProblem& antenna, const Sample& here) {
  const VectorXcd& z = here.z;
  Slope slope;
  for (Eigen::Index j = 0; j < z.size(); ++j) {
    const std::complex<double> e = std::conj(antenna.q(j) * z(j) + antenna.b(j));
    Eigen::Vector2cd dz = Eigen::Vector2cd::Zero();
    const Stream& stream = problem.streams[j];
    for (Eigen::Index l = 0; l < stream.gains.size(); ++l) {
      const Vector2d k = kTwoPi * problem.directions.col(stream.first + l);
      const std::complex<double> term = stream.gains(l) * here.phasors(stream.first + l);
      dz += std::complex<double>(0, -1) * term * k;
      slope.hessian -= 2 * (e * term).real() * k * k.transpose();
    }
    slope.gradient += 2 * (e * dz).real();
    slope.hessian += 2 * antenna.q(j) * (dz * dz.adjoint()).real();
  }
  return slope;
}

double first_tau(Rule rule, const PositionProblem& problem, const AntennaProblem& antenna,
                 const Slope& slope) {
  const double quarter_wavelength = slope.gradient.norm() / 0.25;
  if (rule == Rule::kGradient) return quarter_wavelength;
  if (rule == Rule::kBsum) {
    const Eigen::Matrix2d& h = slope.hessian;
    return std::max(h.trace() / 2 + std::hypot((h(0, 0) - h(1, 1)) / 2, h(0, 1)),
                    quarter_wavelength);
  }
  double bound = 0;
  for (Eigen::Index j = 0; j < antenna.q.size(); ++j) {
    const Stream& stream = problem.streams[j];
    double s = 0;
    for (Eigen::Index l = 0; l < stream.gains.size(); ++l)
      s += std::abs(stream.gains(l)) *
           std::max(1.0, problem.directions.col(stream.first + l).squaredNorm());
    bound += 4 * antenna.q(j) * s * s + 2 * std::abs(antenna.b(j)) * s;
  }
  return kTwoPi * kTwoPi * bound;
}

// Returns how much f fell.
double move_antenna(const Scenario& scenario, Rule rule, const PositionProblem& problem,
                    const MatrixXcd& gram, Eigen::Index n, std::vector<Sample>& samples,
                    Matrix2Xd& positions) {
  VectorXcd from_others = VectorXcd::Zero(problem.omega.size());
  for (Eigen::Index m = 0; m < gram.cols(); ++m) {
    if (m != n) from_others += gram(n, m) * samples[m].z;
  }
  const AntennaProblem antenna{
      gram(n, n).real() * problem.omega,
      problem.omega.cwiseProduct(from_others) - problem.c.row(n).transpose()};
  const Slope slope = slope_at(problem, antenna, samples[n]);
  double tau = first_tau(rule, problem, antenna, slope);
  for (int tries = 0; tries < 20 && tau > 0; ++tries, tau *= 2) {
    const Vector2d target = positions.col(n) - slope.gradient / tau;
    const Vector2d x = rule == Rule::kBsum  ? project(scenario, positions, n, target)
                       : rule == Rule::kSca ? project_on_tangents(scenario, positions, n, target)
                                            : clamped(scenario, target);
    if (rule == Rule::kGradient && is_crowded(scenario, positions, n, x)) continue;
    Sample there(problem, x);
    const double fall = antenna.value(samples[n].z) - antenna.value(there.z);
    if (fall >= 0) {
      positions.col(n) = x;
      samples[n] = std::move(there);
      return fall;
    }
  }
  return 0;
}

}  // namespace

PositionProblem position_problem(const std::vector<Paths>& users, const VectorXd& omega,
                                 const MatrixXcd& b, const VectorXcd& c,
                                 const Matrix2Xd& si_directions, const MatrixXcd& si_gains) {
  const Eigen::Index streams = b.cols() + si_gains.cols();
  PositionProblem problem{
      si_directions, {}, VectorXd::Ones(streams), b, MatrixXcd::Zero(b.rows(), streams)};
  for (const Paths& user : users) {
    problem.streams.push_back({problem.directions.cols(), user.gains});
    problem.directions.conservativeResize(Eigen::NoChange,
                                          problem.directions.cols() + user.gains.size());
    problem.directions.rightCols(user.gains.size()) = user.directions;
  }
  for (Eigen::Index k = 0; k < si_gains.cols(); ++k)
    problem.streams.push_back({0, si_gains.col(k)});
  problem.omega.head(b.cols()) = omega;
  problem.c.leftCols(b.cols()) = b * c.asDiagonal();
  return problem;
}

void move_antennas(const Scenario& scenario, Rule rule, const PositionProblem& problem,
                   double enough, Matrix2Xd& positions, std::mt19937_64& generator) {
  const MatrixXcd gram = problem.b * problem.b.adjoint();
  std::vector<Sample> samples;
  samples.reserve(positions.cols());
  for (const auto& position : positions.colwise()) samples.emplace_back(problem, position);
  std::vector<Eigen::Index> order(positions.cols());
  std::iota(order.begin(), order.end(), 0);
  for (int sweep = 0; sweep < 50; ++sweep) {
    if (scenario.order == Order::kRandom) std::shuffle(order.begin(), order.end(), generator);
    double fall = 0;
    for (const Eigen::Index n : order)
      fall += move_antenna(scenario, rule, problem, gram, n, samples, positions);
    if (fall <= enough) break;
  }
}

}  // namespace movant::reference
