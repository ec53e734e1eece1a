// The paper's algorithm, one realization at a time, in double precision.
#pragma once

#include <functional>

#include "reference/movement.hpp"

namespace movant::reference {

struct Result {
  Design design;
  std::vector<double> trace;  // the rate at the start and after each iteration
};

MatrixXcd receive_beamformer(const System& system, const ChannelMatrices& h, const Design& design);

// Sets the transmit beams and the uplink powers, in place of steps 2 and 4.
using BeamStep = std::function<void(const System&, const ChannelMatrices&, Design&)>;

// With perfect knowledge, and the `rzf` or `mrt` start.
Result solve(const Scenario& scenario, const Channels& channels, Rule rule,
             std::mt19937_64& generator, const BeamStep& beam_step = {});

}  // namespace movant::reference
