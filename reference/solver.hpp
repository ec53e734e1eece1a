// The paper's algorithm, one realization at a time, in double precision.
#pragma once

#include "reference/model.hpp"

namespace movant::reference {

struct Result {
  Design design;
  std::vector<double> trace;  // the rate at the start and after each iteration
};

MatrixXcd receive_beamformer(const System& system, const ChannelMatrices& h, const Design& design);

// `fp-bsum`, or `fpas` if the antennas do not move, with perfect knowledge and the `rzf` or `mrt`
// start.
Result solve(const Scenario& scenario, const Channels& channels, bool antennas_move,
             std::mt19937_64& generator);

}  // namespace movant::reference
