// Rough counts of one realization's multiply-adds. They choose backends, routes and the sizes of
// launches, and never change a result.
#pragma once

#include "kernels/data/layout.hpp"
#include "kernels/data/settings.hpp"

namespace movant::kernels {

// To sample every stream at every antenna.
double field_operations(const Shape& shape);

// Steps 2 to 4 of an iteration.
double beam_operations(const Shape& shape, Beamforming beamforming);

// Step 5 of an ordinary iteration, which has one sweep a side.
double sweep_operations(const Shape& shape);

// To score one layout under closed-form beams.
double score_operations(const Shape& shape, Beams beams);

// The dearest part of a step of `global`: a visit to some 300 places, or an evaluation of the
// polish.
double search_part_operations(const Shape& shape);

}  // namespace movant::kernels
