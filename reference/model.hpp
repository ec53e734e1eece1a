// The system model in plain Eigen, in physical units. The reference shares no code with the
// kernels: it checks them in the tests, is their baseline in the benchmarks, and scores `movant
// evaluate`.
#pragma once

#include <Eigen/Core>
#include <random>

#include "movant/results.hpp"

namespace movant::reference {

using Eigen::Matrix2Xd;
using Eigen::MatrixXcd;
using Eigen::Vector2d;
using Eigen::VectorXcd;
using Eigen::VectorXd;

// z(x) = Σ_l gains_l exp(−j2π directions_l·x)
struct Paths {
  Matrix2Xd directions;
  VectorXcd gains;
};

struct System {
  System(const Scenario& scenario, const Channels& channels);
  [[nodiscard]] bool distorts() const { return tx_distortion > 0 || rx_distortion > 0; }

  std::vector<Paths> downlink, uplink;
  Matrix2Xd si_tx_directions, si_rx_directions;
  MatrixXcd si_response;
  MatrixXcd inter_user;
  VectorXd downlink_weights, uplink_weights, downlink_noise;
  double uplink_noise, downlink_power, uplink_power;
  double time_share;
  double tx_distortion, rx_distortion;  // κ and β
};

struct Design {
  Matrix2Xd tx_positions, rx_positions;
  MatrixXcd tx_beamformer, rx_beamformer;
  VectorXd uplink_powers;
};

struct ChannelMatrices {
  ChannelMatrices(const System& system, const Design& design);
  MatrixXcd downlink, uplink, self_interference;
};

struct Sinrs {
  VectorXd downlink, uplink;
};

// exp(−j2π d_l·x_n), antenna × path
MatrixXcd field_response(const Matrix2Xd& directions, const Matrix2Xd& positions);
// antenna × user
MatrixXcd channel_matrix(const std::vector<Paths>& users, const Matrix2Xd& positions);

// The covariance of the distortion at the receive array, from both radios.
MatrixXcd uplink_distortion(const System& system, const ChannelMatrices& h, const Design& design);

Sinrs sinrs(const System& system, const ChannelMatrices& h, const Design& design);
// log₂(1 + SINR), times the direction's share of the time
VectorXd user_rates(const System& system, const VectorXd& sinrs);
double weighted_sum_rate(const System& system, const Sinrs& sinrs);

Matrix2Xd to_eigen(const std::vector<Vector2>& points);
MatrixXcd to_eigen(const ComplexRows& rows, Eigen::Index row_count, Eigen::Index column_count);
Design design_of(const Solution& solution);

// Random channels from the standard library's generator, so not those of a run.
Channels random_channels(const Scenario& scenario, std::mt19937_64& generator);

}  // namespace movant::reference
