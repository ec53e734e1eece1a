// The order of the steps that solve a batch, on any backend.
#pragma once

#include "host/schemes/scheme_setup.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

// Leaves a row of results for each slot of the engine's open batch.
void solve_batch(kernels::Engine& engine, const kernels::Plan& plan, const SchemeSetup& setup);

// The most iterations that a solution can report.
int most_iterations(const SchemeSetup& setup);

}  // namespace movant
