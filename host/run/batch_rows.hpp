// Between the host's types, in physical units, and the rows of doubles that an engine takes and
// gives.
#pragma once

#include <span>
#include <vector>

#include "host/run/batch_plan.hpp"
#include "movant/designs.hpp"

namespace movant {

// A row of conditions for each stretch of the chunk with one sweep point and consecutive numbers.
std::vector<double> condition_rows(const Job& job, const kernels::Plan& plan,
                                   const ChosenScheme& scheme, Chunk chunk);

// A row for each unit of the chunk; none if the channels are random.
std::vector<double> given_rows(const Job& job, const kernels::Plan& plan, Chunk chunk);

// Adds one such row, and returns it.
std::span<double> add_given_row(const kernels::Plan& plan, const Channels& channels,
                                std::vector<double>& rows);

// Puts the beams, powers and users' positions after the row's positions.
void put_design(const kernels::Plan& plan, const Scenario& scenario, const Design& design,
                std::span<double> row);

// The channel in a row that holds a record's true one.
Channels channels_from_row(const kernels::Plan& plan, std::span<const double> row);

// Fills in the columns of `outcome`.
Row outcome_from_row(std::span<const double> row, Row outcome);

std::span<const double> user_rates_in(const kernels::Plan& plan, std::span<const double> row,
                                      int side);

// Leaves the scheme, sweep point and index to the caller.
Solution solution_from_row(const kernels::Plan& plan, const Scenario& scenario,
                           std::span<const double> row);

}  // namespace movant
