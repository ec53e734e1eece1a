// Runs the paper's settings, then places the antennas for one realization.
#include <iostream>
#include <movant/movant.hpp>

int main() try {
  movant::Study study;
  study.schemes = {movant::Scheme::kFpBsum, movant::Scheme::kFpas};
  std::cout << movant::to_table(movant::run(study));

  const movant::Channels channels = movant::draw_channels(study.scenario, study.seed, 0);
  const movant::Solution best = movant::solve(study.scenario, channels, movant::Scheme::kGlobal);
  std::cout << "\nRealization 0 reaches " << best.rate << " bit/s/Hz with transmit antennas at\n";
  for (const auto& [x, y] : best.tx_positions) std::cout << "  " << x << ", " << y << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
