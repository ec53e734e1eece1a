// Receivers and rates for someone else's design. This header needs no Eigen.
#pragma once

#include "movant/designs.hpp"

namespace movant::reference {

// For the design's positions, beams and powers.
ComplexRows mmse_receivers(const Scenario& scenario, const Channels& channels,
                           const movant::Design& design);

// Of a whole design with unit receivers. It names no violations.
Evaluation rates_of(const Scenario& scenario, const Channels& channels,
                    const movant::Design& design);

// A column of zeros stays so.
void normalize_columns(ComplexRows& matrix);

}  // namespace movant::reference
