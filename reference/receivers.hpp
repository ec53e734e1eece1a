// Receivers and rates for someone else's design. This header needs no Eigen.
#pragma once

#include "movant/designs.hpp"

namespace movant::reference {

// The channels as fixed users would have them at the design's positions. A user with no directions
// at its own end stays as it is.
Channels at_user_positions(Channels channels, const movant::Design& design);

// For the design's positions, beams and powers.
ComplexRows mmse_receivers(const Scenario& scenario, const Channels& channels,
                           const movant::Design& design);

// Of a whole design with unit receivers. It names no violations.
Evaluation rates_of(const Scenario& scenario, const Channels& channels,
                    const movant::Design& design);

// Sets the power if the rates, which are the design's, meet the targets but for that share.
void judge_targets(const Scenario& scenario, const Channels& channels, const movant::Design& design,
                   double slack, Evaluation& rates);

// A column of zeros stays so.
void normalize_columns(ComplexRows& matrix);

}  // namespace movant::reference
