// The steps by which the field's placements choose a layout.
#pragma once

#include "host/schemes/scheme_setup.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

// From the start in each slot's state to the chosen layout. Other schemes keep their start.
void choose_layouts(kernels::Engine& engine, const SchemeSetup& setup);

// About how many that scores for each realization.
double scored_layouts(const SchemeSetup& setup);

// The most entries that the trace of its search can have; 0 if there is no such search.
int traced_steps(const SchemeSetup& setup);

}  // namespace movant
