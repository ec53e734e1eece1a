#include "reference/receivers.hpp"

#include "reference/solver.hpp"

namespace movant::reference {

ComplexRows mmse_receivers(const Scenario& scenario, const Channels& channels,
                           const movant::Design& design) {
  if (channels.uplink.empty()) return {};
  const System system(scenario, channels);
  Design plain{
      to_eigen(design.tx_positions),
      to_eigen(design.rx_positions),
      to_eigen(design.tx_beamformer, std::ssize(design.tx_positions),
               std::ssize(channels.downlink)),
      {},
      VectorXd::Map(design.uplink_power_w.data(), std::ssize(design.uplink_power_w)).cwiseMax(0)};
  const MatrixXcd receivers = receive_beamformer(system, ChannelMatrices(system, plain), plain);
  ComplexRows rows;
  for (const auto& row : receivers.rowwise()) rows.emplace_back(row.begin(), row.end());
  return rows;
}

void normalize_columns(ComplexRows& matrix) {
  for (std::size_t k = 0; !matrix.empty() && k < matrix.front().size(); ++k) {
    double length = 0;
    for (const auto& row : matrix) length = std::hypot(length, std::abs(row[k]));
    for (auto& row : matrix) row[k] /= length > 0 ? length : 1;
  }
}

}  // namespace movant::reference
