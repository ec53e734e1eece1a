// Between the host's types, in physical units, and the rows of doubles that an engine takes and
// gives.
#pragma once

#include <span>
#include <vector>

#include "host/run/batch_plan.hpp"

namespace movant {

// A row of conditions for each sweep point in the chunk.
std::vector<double> condition_rows(const Job& job, const kernels::Plan& plan,
                                   const ChosenScheme& scheme, Chunk chunk);

// A row for each unit of the chunk; none if the channels are random.
std::vector<double> given_rows(const Job& job, const kernels::Plan& plan, Chunk chunk);

// The channel in a row that PublishChannel wrote.
Channels channels_from_row(const kernels::Plan& plan, std::span<const double> row);

Outcome outcome_from_row(std::span<const double> row);

// Leaves the scheme, sweep point and index to the caller.
Solution solution_from_row(const kernels::Plan& plan, const Scenario& scenario,
                           std::span<const double> row);

}  // namespace movant
