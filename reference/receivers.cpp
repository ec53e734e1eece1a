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

}  // namespace

ComplexRows mmse_receivers(const Scenario& scenario, const Channels& channels,
                           const movant::Design& design) {
  if (channels.uplink.empty()) return {};
  const System system(scenario, channels);
  const Design plain = plain_design(channels, design);
  const MatrixXcd receivers = receive_beamformer(system, ChannelMatrices(system, plain), plain);
  ComplexRows rows;
  for (const auto& row : receivers.rowwise()) rows.emplace_back(row.begin(), row.end());
  return rows;
}

Evaluation rates_of(const Scenario& scenario, const Channels& channels,
                    const movant::Design& design) {
  const System system(scenario, channels);
  const Design plain = plain_design(channels, design);
  const Sinrs found = sinrs(system, ChannelMatrices(system, plain), plain);
  const auto rates = [&](const VectorXd& of) {
    const VectorXd values = user_rates(system, of);
    return std::vector<double>(values.begin(), values.end());
  };
  return {weighted_sum_rate(system, found), rates(found.downlink), rates(found.uplink)};
}

void normalize_columns(ComplexRows& matrix) {
  for (std::size_t k = 0; !matrix.empty() && k < matrix.front().size(); ++k) {
    double length = 0;
    for (const auto& row : matrix) length = std::hypot(length, std::abs(row[k]));
    for (auto& row : matrix) row[k] /= length > 0 ? length : 1;
  }
}

}  // namespace movant::reference
