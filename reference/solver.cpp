#include "reference/solver.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <numbers>

#include "reference/geometry.hpp"

namespace movant::reference {
namespace {

// A = √(a(1 + γ)) and y for the users of one direction.
struct Auxiliaries {
  VectorXd amplitude;
  VectorXcd y;
};

// y = A · signal / (received power), and the received power is |signal|² (1 + γ) / γ.
Auxiliaries auxiliaries(const VectorXd& weights, const VectorXd& sinr, const VectorXcd& signal) {
  Auxiliaries result{(weights.array() * (1 + sinr.array())).sqrt(), VectorXcd::Zero(signal.size())};
  for (Eigen::Index k = 0; k < signal.size(); ++k) {
    if (sinr(k) > 0)
      result.y(k) = result.amplitude(k) * sinr(k) / (1 + sinr(k)) / std::conj(signal(k));
  }
  return result;
}

MatrixXcd first_beamformer(const System& system, Start start, const MatrixXcd& downlink) {
  const MatrixXcd h = downlink * system.downlink_noise.cwiseSqrt().cwiseInverse().asDiagonal();
  MatrixXcd w = h;
  if (start == Start::kRzf) {
    MatrixXcd gram = h * h.adjoint();
    gram.diagonal().array() += static_cast<double>(h.cols()) / system.downlink_power;
    w = gram.llt().solve(h);
    const VectorXd strength = h.colwise().squaredNorm();
    for (Eigen::Index k = 0; k < h.cols(); ++k) {
      w.col(k).normalize();
      if ((strength.array() > strength(k)).count() >= h.rows()) w.col(k) *= 0.1;
    }
  }
  return std::sqrt(system.downlink_power) * w.normalized();
}

// Step 2
MatrixXcd transmit_beamformer(const System& system, const ChannelMatrices& h,
                              const Auxiliaries& down, const MatrixXcd& v) {
  const MatrixXcd wanted = h.downlink * down.y.asDiagonal();
  const MatrixXcd leaked = h.self_interference.adjoint() * v;
  const MatrixXcd h_t = wanted * wanted.adjoint() + leaked * leaked.adjoint();
  const Eigen::SelfAdjointEigenSolver<MatrixXcd> eigen(h_t);
  const Eigen::ArrayXd lambda = eigen.eigenvalues().cwiseMax(0);
  MatrixXcd target = eigen.eigenvectors().adjoint() * wanted;
  for (Eigen::Index i = 0; i < lambda.size(); ++i) {
    if (lambda(i) <= 1e-14 * lambda.maxCoeff()) target.row(i).setZero();  // the null space of H_t
  }
  target *= down.amplitude.asDiagonal();
  const Eigen::ArrayXd load = target.rowwise().squaredNorm();
  if (load.sum() == 0) return target;

  double high = std::sqrt(load.sum() / system.downlink_power);
  double low = high * 1e-30;
  while (high > low * (1 + 1e-12)) {
    const double mu = std::sqrt(low) * std::sqrt(high);
    ((load / (lambda + mu).square()).sum() <= system.downlink_power ? high : low) = mu;
  }
  target = (lambda + high).inverse().matrix().asDiagonal() * target;
  return eigen.eigenvectors() * target;
}

// Step 4
VectorXd uplink_powers(const System& system, const ChannelMatrices& h, const Auxiliaries& down,
                       const Auxiliaries& up, const MatrixXcd& v) {
  const MatrixXcd arrivals = v.adjoint() * h.uplink;
  VectorXd powers(h.uplink.cols());
  for (Eigen::Index k = 0; k < powers.size(); ++k) {
    const double c1 = 2 * up.amplitude(k) * arrivals(k, k).real();
    const double c2 = arrivals.col(k).squaredNorm() +
                      down.y.cwiseAbs2().dot(system.inter_user.col(k).cwiseAbs2());
    powers(k) = c1 > 0 ? std::min(system.uplink_power, std::pow(c1 / (2 * c2), 2)) : 0;
  }
  return powers;
}

// Step 5
void move_both_sides(const Scenario& scenario, Rule rule, const System& system,
                     const Auxiliaries& down, const Auxiliaries& up, const MatrixXcd& v,
                     double enough, Design& design, std::mt19937_64& generator) {
  const MatrixXcd heard =
      field_response(system.si_rx_directions, design.rx_positions).adjoint() * v;
  move_antennas(scenario, rule,
                position_problem(system.downlink, down.y.cwiseAbs2(), design.tx_beamformer,
                                 down.y.conjugate().cwiseProduct(down.amplitude),
                                 system.si_tx_directions, system.si_response.adjoint() * heard),
                enough, design.tx_positions, generator);
  const MatrixXcd sent =
      field_response(system.si_tx_directions, design.tx_positions).adjoint() * design.tx_beamformer;
  const VectorXd signal = up.amplitude.cwiseProduct(design.uplink_powers.cwiseSqrt());
  move_antennas(
      scenario, rule,
      position_problem(system.uplink, design.uplink_powers, v, signal.cast<std::complex<double>>(),
                       system.si_rx_directions, system.si_response * sent),
      enough, design.rx_positions, generator);
}

}  // namespace

// Step 3
MatrixXcd receive_beamformer(const System& system, const ChannelMatrices& h, const Design& design) {
  const MatrixXcd arriving = h.uplink * design.uplink_powers.cwiseSqrt().asDiagonal();
  const MatrixXcd leaked = h.self_interference * design.tx_beamformer;
  MatrixXcd h_r = arriving * arriving.adjoint() + leaked * leaked.adjoint();
  h_r.diagonal().array() += system.uplink_noise;
  if (system.distorts()) h_r += uplink_distortion(system, h, design);
  return h_r.llt().solve(h.uplink);
}

Result solve(const Scenario& scenario, const Channels& channels, Rule rule,
             std::mt19937_64& generator, const BeamStep& beam_step) {
  const bool antennas_move = rule != Rule::kFixed;
  const System system(scenario, channels);
  const auto first_positions = [&](const std::vector<Vector2>& given, int count) {
    if (!given.empty()) return to_eigen(given);
    return antennas_move ? random_positions(scenario, count, generator)
                         : planar_positions(count, std::max(0.5, scenario.min_spacing));
  };
  Design design;
  design.tx_positions = first_positions(channels.tx_start, scenario.tx_antennas);
  design.rx_positions = first_positions(channels.rx_start, scenario.rx_antennas);
  ChannelMatrices h(system, design);
  design.uplink_powers = VectorXd::Constant(h.uplink.cols(), system.uplink_power);
  design.tx_beamformer = first_beamformer(system, scenario.start, h.downlink);
  design.rx_beamformer = receive_beamformer(system, h, design);

  Sinrs gamma = sinrs(system, h, design);
  std::vector<double> trace{weighted_sum_rate(system, gamma)};
  for (int iteration = 0; iteration < scenario.max_iterations; ++iteration) {
    const double before = trace.back();
    if (beam_step) {
      beam_step(system, h, design);
      design.rx_beamformer = receive_beamformer(system, h, design);
      gamma = sinrs(system, h, design);
    }
    const VectorXd root_powers = design.uplink_powers.cwiseSqrt();
    const Auxiliaries down = auxiliaries(system.downlink_weights, gamma.downlink,
                                         (h.downlink.adjoint() * design.tx_beamformer).diagonal());
    const Auxiliaries up = auxiliaries(
        system.uplink_weights, gamma.uplink,
        (h.uplink.adjoint() * design.rx_beamformer).diagonal().cwiseProduct(root_powers));
    MatrixXcd v = design.rx_beamformer * up.y.conjugate().asDiagonal();
    if (!beam_step) {
      design.tx_beamformer = transmit_beamformer(system, h, down, v);
      design.rx_beamformer = receive_beamformer(system, h, design);
      v = design.rx_beamformer * up.amplitude.cwiseProduct(root_powers).asDiagonal();
      design.uplink_powers = uplink_powers(system, h, down, up, v);
    }
    if (antennas_move) {
      move_both_sides(scenario, rule, system, down, up, v,
                      scenario.inner_tolerance * before / system.time_share * std::numbers::ln2,
                      design, generator);
      h = ChannelMatrices(system, design);
    }
    gamma = sinrs(system, h, design);
    trace.push_back(weighted_sum_rate(system, gamma));
    if (scenario.tolerance > 0 && std::abs(trace.back() - before) <= scenario.tolerance * before)
      break;
  }
  for (Eigen::Index k = 0; k < design.rx_beamformer.cols(); ++k)
    design.rx_beamformer.col(k).normalize();
  return {design, trace};
}

}  // namespace movant::reference
