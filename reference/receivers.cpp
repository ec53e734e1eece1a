#include "reference/receivers.hpp"

#include "reference/solver.hpp"

namespace movant::reference {

namespace {

Design plain_design(const Channels& channels, const movant::Design& design) {
  const auto beams = [](const ComplexRows& rows, const auto& antennas, const auto& users) {
    return rows.empty() ? MatrixXcd::Zero(std::ssize(antennas), std::ssize(users)).eval()
                        : to_eigen(rows, std::ssize(antennas), std::ssize(users));
  };
  return {
      to_eigen(design.tx_positions), to_eigen(design.rx_positions),
      beams(design.tx_beamformer, design.tx_positions, channels.downlink),
      beams(design.rx_beamformer, design.rx_positions, channels.uplink),
      VectorXd::Map(design.uplink_power_w.data(), std::ssize(design.uplink_power_w)).cwiseMax(0)};
}

void move_users(std::vector<UserPaths>& users, const std::vector<Vector2>& positions) {
  for (std::size_t k = 0; k < positions.size(); ++k) {
    UserPaths& user = users.at(k);
    const MatrixXcd phases =
        field_response(to_eigen(user.user_directions), to_eigen({positions[k]}));
    for (Eigen::Index l = 0; l < phases.cols(); ++l) user.gains[l] *= phases(0, l);
  }
}

}  // namespace

Channels at_user_positions(Channels channels, const movant::Design& design) {
  move_users(channels.downlink, design.downlink_user_positions);
  move_users(channels.uplink, design.uplink_user_positions);
  return channels;
}

ComplexRows mmse_receivers(const Scenario& scenario, const Channels& channels,
                           const movant::Design& design) {
  if (channels.uplink.empty()) return {};
  const System system(scenario, at_user_positions(channels, design));
  const Design plain = plain_design(channels, design);
  const MatrixXcd receivers = receive_beamformer(system, ChannelMatrices(system, plain), plain);
  ComplexRows rows;
  for (const auto& row : receivers.rowwise()) rows.emplace_back(row.begin(), row.end());
  return rows;
}

Evaluation rates_of(const Scenario& scenario, const Channels& channels,
                    const movant::Design& design) {
  const System system(scenario, at_user_positions(channels, design));
  const Design plain = plain_design(channels, design);
  const Sinrs found = sinrs(system, ChannelMatrices(system, plain), plain);
  const auto rates = [&](const VectorXd& of) {
    const VectorXd values = user_rates(system, of);
    return std::vector<double>(values.begin(), values.end());
  };
  return {weighted_sum_rate(system, found), rates(found.downlink), rates(found.uplink)};
}

void judge_targets(const Scenario& scenario, const Channels& channels, const movant::Design& design,
                   double slack, Evaluation& rates) {
  const System system(scenario, channels);
  std::size_t user = 0;
  int counted = 0;
  int met = 0;
  const auto judge = [&](const std::vector<Paths>& users, const VectorXd& weights,
                         const std::vector<double>& found) {
    for (Eigen::Index k = 0; k < std::ssize(users); ++k, ++user) {
      const double target = scenario.target_rate.at(scenario.target_rate.size() > 1 ? user : 0);
      if (target == 0 || weights(k) == 0 || users[k].gains.squaredNorm() == 0) continue;
      ++counted;
      met += found[k] >= (1 - slack) * target ? 1 : 0;
    }
  };
  judge(system.downlink, system.downlink_weights, rates.downlink_rates);
  if (scenario.duplex != Duplex::kDownlink)
    judge(system.uplink, system.uplink_weights, rates.uplink_rates);
  const Design plain = plain_design(channels, design);
  const double watts = plain.tx_beamformer.squaredNorm() + plain.uplink_powers.sum();
  rates.meets_targets = counted > 0 && met == counted && watts > 0;
  if (rates.meets_targets) rates.power_dbm = 10 * std::log10(watts) + 30;
}

void normalize_columns(ComplexRows& matrix) {
  for (std::size_t k = 0; !matrix.empty() && k < matrix.front().size(); ++k) {
    double length = 0;
    for (const auto& row : matrix) length = std::hypot(length, std::abs(row[k]));
    for (auto& row : matrix) row[k] /= length > 0 ? length : 1;
  }
}

}  // namespace movant::reference
