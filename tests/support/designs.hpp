// Designs as a user might write them, and what a run says of them.
#pragma once

#include <nlohmann/json.hpp>

#include "tests/support/studies.hpp"

namespace movant::test {

inline nlohmann::json line_of(const Solution& solution) {
  const auto pairs = [](const ComplexRows& matrix) {
    nlohmann::json rows;
    for (const auto& row : matrix) {
      nlohmann::json& entries = rows.emplace_back();
      for (const std::complex<double> entry : row) entries.push_back({entry.real(), entry.imag()});
    }
    return rows;
  };
  return {{"tx_positions", solution.tx_positions},
          {"rx_positions", solution.rx_positions},
          {"tx_beamformer", pairs(solution.tx_beamformer)},
          {"rx_beamformer", pairs(solution.rx_beamformer)},
          {"uplink_power_w", solution.uplink_power_w}};
}

// `edit` may change each solution's line.
template <class Edit>
std::string lines_of(const std::vector<Solution>& solutions, const Edit& edit) {
  std::string text;
  for (const Solution& solution : solutions) {
    nlohmann::json line = line_of(solution);
    edit(solution, line);
    text += line.dump() + '\n';
  }
  return text;
}

inline std::string lines_of(const std::vector<Solution>& solutions) {
  return lines_of(solutions, [](const Solution&, nlohmann::json&) {});
}

struct Heard {
  Summary summary;
  std::string said;

  [[nodiscard]] double mean() const { return summary.points.back().rate.mean; }
};

inline Heard run_with(const Study& study, const GivenScheme& scheme, int batch = 0,
                      RunOptions options = {}) {
  Heard heard;
  options.resources = on_cpu(1, batch);
  options.resources.notice = [&](const std::string& line) { heard.said += line + '\n'; };
  options.given = {scheme};
  heard.summary = run(study, options);
  return heard;
}

inline double mean_of(const std::vector<Solution>& solutions) {
  double sum = 0;
  for (const Solution& solution : solutions) sum += solution.rate;
  return sum / static_cast<double>(solutions.size());
}

}  // namespace movant::test
