#include "reference/model.hpp"

#include <cmath>
#include <numbers>

namespace movant::reference {
namespace {

double linear(double decibels) { return std::pow(10.0, decibels / 10); }

VectorXd vector_of(const std::vector<double>& values) {
  return Eigen::Map<const VectorXd>(values.data(), std::ssize(values));
}

std::vector<Paths> paths_of(const std::vector<UserPaths>& users) {
  std::vector<Paths> paths;
  paths.reserve(users.size());
  for (const UserPaths& user : users) {
    paths.push_back({to_eigen(user.directions),
                     Eigen::Map<const VectorXcd>(user.gains.data(), std::ssize(user.gains))});
  }
  return paths;
}

// The sum of the row without its k-th entry.
double others(VectorXd powers, Eigen::Index k) {
  powers(k) = 0;
  return powers.sum();
}

// The power of the noise that each transmit antenna adds.
VectorXd sent_noise(const System& system, const Design& design) {
  return system.tx_distortion * design.tx_beamformer.rowwise().squaredNorm();
}

// The same for each receive antenna.
VectorXd received_noise(const System& system, const ChannelMatrices& h, const Design& design) {
  const VectorXd heard = h.uplink.cwiseAbs2() * design.uplink_powers +
                         (h.self_interference * design.tx_beamformer).rowwise().squaredNorm() +
                         h.self_interference.cwiseAbs2() * sent_noise(system, design);
  return system.rx_distortion * (heard.array() + system.uplink_noise);
}

}  // namespace

Matrix2Xd to_eigen(const std::vector<Vector2>& points) {
  Matrix2Xd matrix(2, points.size());
  for (Eigen::Index i = 0; i < matrix.cols(); ++i) matrix.col(i) << points[i][0], points[i][1];
  return matrix;
}

MatrixXcd to_eigen(const ComplexRows& rows, Eigen::Index row_count, Eigen::Index column_count) {
  MatrixXcd matrix = MatrixXcd::Zero(row_count, column_count);
  for (Eigen::Index i = 0; i < std::ssize(rows); ++i) {
    for (Eigen::Index j = 0; j < std::ssize(rows[i]); ++j) matrix(i, j) = rows[i][j];
  }
  return matrix;
}

Design design_of(const Solution& solution) {
  const auto matrix = [](const ComplexRows& rows, const std::vector<Vector2>& antennas) {
    return to_eigen(rows, std::ssize(antennas), rows.empty() ? 0 : std::ssize(rows[0]));
  };
  return {to_eigen(solution.tx_positions), to_eigen(solution.rx_positions),
          matrix(solution.tx_beamformer, solution.tx_positions),
          matrix(solution.rx_beamformer, solution.rx_positions),
          vector_of(solution.uplink_power_w)};
}

System::System(const Scenario& scenario, const Channels& channels)
    : downlink(paths_of(channels.downlink)),
      uplink(paths_of(channels.uplink)),
      si_tx_directions(to_eigen(channels.self_interference.tx_directions)),
      si_rx_directions(to_eigen(channels.self_interference.rx_directions)),
      si_response(to_eigen(channels.self_interference.response, si_rx_directions.cols(),
                           si_tx_directions.cols())),
      inter_user(to_eigen(channels.inter_user, std::ssize(downlink), std::ssize(uplink))),
      uplink_noise(linear(scenario.noise_dbm - 30)),
      downlink_power(linear(scenario.downlink_power_dbm - 30)),
      uplink_power(scenario.duplex == Duplex::kDownlink ? 0
                                                        : linear(scenario.uplink_power_dbm - 30)),
      time_share(scenario.duplex == Duplex::kTdd ? 0.5 : 1),
      tx_distortion(scenario.tx_distortion_db ? linear(*scenario.tx_distortion_db) : 0),
      rx_distortion(scenario.rx_distortion_db ? linear(*scenario.rx_distortion_db) : 0) {
  const Eigen::Index down = inter_user.rows();
  const Eigen::Index up = inter_user.cols();
  VectorXd weights =
      scenario.weights.empty() ? VectorXd::Ones(down + up) : vector_of(scenario.weights);
  if (scenario.uplink_share) {
    weights.head(down) *= (1 - *scenario.uplink_share) / static_cast<double>(down);
    weights.tail(up) *= *scenario.uplink_share / static_cast<double>(up);
  }
  downlink_weights = weights.head(down) / weights.sum();
  uplink_weights = weights.tail(up) / weights.sum();
  downlink_noise = VectorXd::Constant(down, uplink_noise);
  for (Eigen::Index k = 0; k < std::ssize(scenario.downlink_noise_dbm); ++k)
    downlink_noise(k) = linear(scenario.downlink_noise_dbm[k] - 30);
  if (scenario.duplex == Duplex::kTdd) {
    si_response.setZero();
    inter_user.setZero();
  }
}

MatrixXcd field_response(const Matrix2Xd& directions, const Matrix2Xd& positions) {
  const Eigen::MatrixXd phases = -2 * std::numbers::pi * positions.transpose() * directions;
  return phases.unaryExpr([](double phase) { return std::polar(1.0, phase); });
}

MatrixXcd channel_matrix(const std::vector<Paths>& users, const Matrix2Xd& positions) {
  MatrixXcd h(positions.cols(), users.size());
  for (Eigen::Index k = 0; k < h.cols(); ++k)
    h.col(k) = field_response(users[k].directions, positions) * users[k].gains;
  return h;
}

ChannelMatrices::ChannelMatrices(const System& system, const Design& design)
    : downlink(channel_matrix(system.downlink, design.tx_positions)),
      uplink(channel_matrix(system.uplink, design.rx_positions)) {
  const MatrixXcd arriving =
      field_response(system.si_rx_directions, design.rx_positions) * system.si_response;
  self_interference =
      arriving * field_response(system.si_tx_directions, design.tx_positions).adjoint();
}

MatrixXcd uplink_distortion(const System& system, const ChannelMatrices& h, const Design& design) {
  MatrixXcd covariance =
      h.self_interference * sent_noise(system, design).asDiagonal() * h.self_interference.adjoint();
  covariance.diagonal() += received_noise(system, h, design);
  return covariance;
}

Sinrs sinrs(const System& system, const ChannelMatrices& h, const Design& design) {
  Sinrs result{VectorXd(h.downlink.cols()), VectorXd(h.uplink.cols())};
  const VectorXd inter_user = system.inter_user.cwiseAbs2() * design.uplink_powers;
  VectorXd downlink_noise = system.downlink_noise;
  VectorXd uplink_noise = VectorXd::Zero(h.uplink.cols());
  if (system.distorts()) {
    const VectorXd sent = sent_noise(system, design);
    downlink_noise += h.downlink.cwiseAbs2().transpose() * sent;
    uplink_noise = (design.rx_beamformer.adjoint() * h.self_interference).cwiseAbs2() * sent +
                   design.rx_beamformer.cwiseAbs2().transpose() * received_noise(system, h, design);
  }
  for (Eigen::Index k = 0; k < h.downlink.cols(); ++k) {
    const VectorXd powers = (design.tx_beamformer.adjoint() * h.downlink.col(k)).cwiseAbs2();
    result.downlink(k) = powers(k) / (others(powers, k) + inter_user(k) + downlink_noise(k));
  }
  const MatrixXcd leakage = h.self_interference * design.tx_beamformer;
  for (Eigen::Index k = 0; k < h.uplink.cols(); ++k) {
    const auto w = design.rx_beamformer.col(k);
    const VectorXd powers = (h.uplink.adjoint() * w).cwiseAbs2().cwiseProduct(design.uplink_powers);
    const double disturbance = others(powers, k) + (leakage.adjoint() * w).squaredNorm() +
                               system.uplink_noise * w.squaredNorm() + uplink_noise(k);
    result.uplink(k) = powers(k) == 0 ? 0 : powers(k) / disturbance;
  }
  return result;
}

VectorXd user_rates(const System& system, const VectorXd& sinrs) {
  return system.time_share / std::numbers::ln2 * sinrs.array().log1p();
}

double weighted_sum_rate(const System& system, const Sinrs& sinrs) {
  return system.downlink_weights.dot(user_rates(system, sinrs.downlink)) +
         system.uplink_weights.dot(user_rates(system, sinrs.uplink));
}

Channels random_channels(const Scenario& scenario, std::mt19937_64& generator) {
  std::uniform_real_distribution<double> angle(0, std::numbers::pi);
  std::uniform_real_distribution<double> distance(scenario.distance_min_m, scenario.distance_max_m);
  std::normal_distribution<double> normal;
  const auto direction = [&] {
    const double theta = angle(generator);
    return Vector2{std::sin(theta) * std::cos(angle(generator)), std::cos(theta)};
  };
  const auto gain = [&](double variance) {
    return std::sqrt(variance / 2) * std::complex<double>{normal(generator), normal(generator)};
  };

  Channels channels;
  channels.downlink.resize(scenario.downlink_users);
  channels.uplink.resize(scenario.uplink_users);
  // From the noise that a user's signal meets, up to the limit of its power.
  const auto headroom_db = [&](const std::vector<UserPaths>* users, const UserPaths& user) {
    if (users == &channels.uplink) return scenario.uplink_power_dbm - scenario.noise_dbm;
    return scenario.downlink_power_dbm - (scenario.downlink_noise_dbm.empty()
                                              ? scenario.noise_dbm
                                              : scenario.downlink_noise_dbm[&user - users->data()]);
  };
  for (auto* users : {&channels.downlink, &channels.uplink}) {
    for (UserPaths& user : *users) {
      const double power = scenario.snr_db
                               ? linear(*scenario.snr_db - headroom_db(users, user))
                               : linear(scenario.reference_loss_db) *
                                     std::pow(distance(generator), -scenario.path_loss_exponent);
      for (int l = 0; l < scenario.paths; ++l) {
        user.directions.push_back(direction());
        user.gains.push_back(gain(power / scenario.paths));
      }
    }
  }
  SelfInterference& si = channels.self_interference;
  for (int l = 0; l < scenario.si_paths; ++l) {
    si.rx_directions.push_back(direction());
    si.tx_directions.push_back(direction());
    si.response.emplace_back(scenario.si_paths)[l] =
        gain(linear(scenario.si_db) / scenario.si_paths);
  }
  for (int i = 0; i < scenario.downlink_users; ++i) {
    for (auto& entry : channels.inter_user.emplace_back(scenario.uplink_users))
      entry = gain(linear(scenario.iui_db));
  }
  return channels;
}

}  // namespace movant::reference
