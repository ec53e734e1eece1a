#include "host/run/batch_rows.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/schemes/user_weights.hpp"
#include "host/statistics/columns.hpp"
#include "host/study/arrays.hpp"
#include "host/study/quantities.hpp"
#include "host/util/numbers.hpp"

namespace movant {
namespace {

using kernels::kReceive;
using kernels::kTransmit;

// Points and complex numbers are both pairs of doubles.
template <class Pair>
void put_pairs(const std::vector<Pair>& pairs, std::span<double> row, int offset, int first = 0) {
  std::copy_n(reinterpret_cast<const double*>(pairs.data()), 2 * pairs.size(),
              row.begin() + offset + 2L * first);
}

template <class Pair>
std::vector<Pair> get_pairs(std::span<const double> row, int offset, int count, int first = 0,
                            double scale = 1) {
  std::vector<Pair> pairs(count);
  for (int i = 0, at = offset + 2 * first; i < count; ++i, at += 2)
    pairs[i] = {scale * row[at], scale * row[at + 1]};
  return pairs;
}

ComplexRows get_matrix(std::span<const double> row, int offset, int rows, int columns,
                       double scale = 1) {
  ComplexRows matrix(rows);
  for (int i = 0; i < rows; ++i)
    matrix[i] = get_pairs<std::complex<double>>(row, offset, columns, i * columns, scale);
  return matrix;
}

void put_targets(const kernels::RecordLayout& at, const Scenario& scenario, std::span<double> row) {
  std::ranges::transform(user_targets(scenario), row.begin() + at.targets, [&](double bits) {
    return bits * std::numbers::ln2 / time_share_of(scenario);
  });
  const double downlink = scenario.downlink_users > 0 ? watts(scenario.downlink_power_dbm) : 0;
  const double uplink = scenario.uplink_users > 0 ? watts(scenario.uplink_power_dbm) : 0;
  const double ceiling = downlink + scenario.uplink_users * uplink;
  row[at.power_units + kernels::kDownlinkUnit] = downlink / ceiling;
  row[at.power_units + kernels::kUplinkUnit] = uplink / ceiling;
  row[at.power_units + kernels::kCeilingDbm] = in_dbm(ceiling);
}

void put_conditions(const kernels::RecordLayout& at, const Scenario& scenario,
                    const SchemeRow& scheme, std::span<double> row) {
  const double downlink_power = watts(scenario.downlink_power_dbm);
  const double uplink_power = watts(scenario.uplink_power_dbm);
  const double coupling = scenario.duplex == Duplex::kTdd ? 0 : 1;
  row[kernels::kNearestDistance] = scenario.distance_min_m;
  row[kernels::kDistanceSpan] = scenario.distance_max_m - scenario.distance_min_m;
  row[kernels::kLossExponent] = loss_exponent(scenario);
  row[kernels::kSiVariance] = from_decibels(scenario.si_db);
  row[kernels::kInterUserVariance] = from_decibels(scenario.iui_db);
  row[kernels::kAngleError] = angle_error(scenario);
  row[kernels::kGainErrorVariance] = scenario.gain_error_variance;
  row[kernels::kUplinkScale] = std::sqrt(uplink_power / watts(scenario.noise_dbm));
  row[kernels::kSiScale] = coupling * std::sqrt(downlink_power / watts(scenario.noise_dbm));
  row[kernels::kHalfWidth] = width_of(scenario) / 2;
  row[kernels::kHalfHeight] = scenario.region / 2;
  row[kernels::kRicianFactor] = scenario.rician_k;
  row[kernels::kSpacing] = scenario.min_spacing;
  const std::vector<double> weights = user_weights(scenario);
  for (int k = 0; k < scenario.downlink_users; ++k) {
    row[at.downlink_scales + k] = std::sqrt(downlink_power / downlink_noise_watts(scenario, k));
    row[at.inter_user_scales + k] =
        coupling * std::sqrt(uplink_power / downlink_noise_watts(scenario, k));
    row[at.reference_gains[kTransmit] + k] = reference_gain(scenario, true, k);
    row[at.weights[kTransmit] + k] = weights[k];
  }
  for (int k = 0; k < scenario.uplink_users; ++k) {
    row[at.reference_gains[kReceive] + k] = reference_gain(scenario, false, k);
    row[at.weights[kReceive] + k] = weights[scenario.downlink_users + k];
  }
  for (const int s : {kTransmit, kReceive})
    put_pairs(regular_positions(scheme, scenario, s), row, at.arrays[s]);
}

// The row starts as zeros, which pad it.
void put_channels(const kernels::Plan& plan, const Channels& channels, std::span<double> row) {
  const kernels::Shape& shape = plan.layout.shape;
  const kernels::ProblemLayout& at = plan.layout.problem;
  const SelfInterference& si = channels.self_interference;
  for (const int s : {kTransmit, kReceive}) {
    const std::vector<UserPaths>& users = s == kTransmit ? channels.downlink : channels.uplink;
    for (int k = 0; k < shape.users[s]; ++k) {
      put_pairs(users[k].directions, row, at.directions[s], k * shape.paths[s]);
      put_pairs(users[k].gains, row, at.gains[s], k * shape.paths[s]);
      if (shape.users_move)
        put_pairs(users[k].user_directions, row, at.user_directions[s], k * shape.paths[s]);
    }
    put_pairs(s == kTransmit ? si.tx_directions : si.rx_directions, row, at.si_directions[s]);
    const std::vector<Vector2>& start = s == kTransmit ? channels.tx_start : channels.rx_start;
    row[plan.record.given_flags + s] = start.empty() ? 0 : 1;
    put_pairs(start, row, plan.record.given_positions[s]);
  }
  for (int a = 0; a < std::ssize(si.response); ++a) {
    if (shape.diagonal_si) {
      put_pairs(std::vector{si.response[a][a]}, row, at.si_response, a);
    } else {
      put_pairs(si.response[a], row, at.si_response, a * shape.si_paths[kTransmit]);
    }
  }
  for (int i = 0; i < std::ssize(channels.inter_user); ++i)
    put_pairs(channels.inter_user[i], row, at.inter_user, i * shape.users[kReceive]);
}

// The first of a point's units whose number does not follow the one before.
std::int64_t end_of_neighbours(const Job& job, Chunk units) {
  if (!job.given || !job.given->number) return units.end;
  std::int64_t unit = units.begin + 1;
  while (unit < units.end && job.random_number(unit) == job.random_number(unit - 1) + 1) ++unit;
  return unit;
}

std::span<double> new_row(std::vector<double>& rows, int size) {
  rows.resize(rows.size() + size);
  return std::span(rows).last(size);
}

}  // namespace

std::vector<double> condition_rows(const Job& job, const kernels::Plan& plan,
                                   const ChosenScheme& scheme, Chunk chunk) {
  const WorkList& work_list = job.work_list;
  std::vector<double> rows;
  for (std::int64_t unit = chunk.begin; unit < chunk.end;) {
    std::vector<double> row(plan.record.conditions_size);
    const Scenario scenario = scheme.scenario_at(work_list.point(unit).scenario);
    put_conditions(plan.record, scenario, *scheme.row, row);
    if (plan.layout.shape.has_targets) put_targets(plan.record, scenario, row);
    for (const std::int64_t end = std::min(work_list.point_end(unit), chunk.end); unit < end;
         unit = end_of_neighbours(job, {unit, end})) {
      row[kernels::kFirstSlot] = static_cast<double>(unit - chunk.begin);
      row[kernels::kFirstRealization] = static_cast<double>(job.random_number(unit));
      rows.insert(rows.end(), row.begin(), row.end());
    }
  }
  return rows;
}

std::vector<double> given_rows(const Job& job, const kernels::Plan& plan, Chunk chunk) {
  std::vector<double> rows;
  if (!job.given) return rows;
  rows.reserve(static_cast<std::size_t>(chunk.size()) * plan.record.given_size);
  for (std::int64_t unit = chunk.begin; unit < chunk.end; ++unit) {
    add_given_row(plan, job.given->get(job.work_list.realization(unit)), rows);
  }
  return rows;
}

std::span<double> add_given_row(const kernels::Plan& plan, const Channels& channels,
                                std::vector<double>& rows) {
  const std::span<double> row = new_row(rows, plan.record.given_size);
  put_channels(plan, channels, row);
  return row;
}

void put_design(const kernels::Plan& plan, const Scenario& scenario, const Design& design,
                std::span<double> row) {
  const kernels::DesignLayout& at = plan.layout.design;
  const std::span<double> block = row.subspan(plan.record.given_positions[kTransmit]);
  for (const int s : {kTransmit, kReceive}) {
    const ComplexRows& beams = s == kTransmit ? design.tx_beamformer : design.rx_beamformer;
    for (int n = 0; n < std::ssize(beams); ++n)
      put_pairs(beams[n], block, at.beams[s], n * plan.layout.shape.users[s]);
  }
  for (int i = at.beams[kTransmit]; i < at.beams[kReceive]; ++i)
    block[i] /= std::sqrt(watts(scenario.downlink_power_dbm));
  for (int k = 0; k < std::ssize(design.uplink_power_w); ++k)
    block[at.powers + k] = design.uplink_power_w[k] / watts(scenario.uplink_power_dbm);
  if (!plan.layout.shape.users_move) return;
  put_pairs(design.downlink_user_positions, block, at.user_positions);
  put_pairs(design.uplink_user_positions, block, at.user_positions, scenario.downlink_users);
}

Channels channels_from_row(const kernels::Plan& plan, std::span<const double> row) {
  const kernels::Shape& shape = plan.layout.shape;
  const kernels::ProblemLayout& at = plan.layout.problem;
  Channels channels;
  SelfInterference& si = channels.self_interference;
  for (const int s : {kTransmit, kReceive}) {
    const int paths = shape.paths[s];
    for (int k = 0; k < shape.users[s]; ++k) {
      (s == kTransmit ? channels.downlink : channels.uplink)
          .push_back({get_pairs<Vector2>(row, at.directions[s], paths, k * paths),
                      get_pairs<std::complex<double>>(row, at.gains[s], paths, k * paths),
                      get_pairs<Vector2>(row, at.user_directions[s], shape.users_move ? paths : 0,
                                         k * paths)});
    }
    (s == kTransmit ? si.tx_directions : si.rx_directions) =
        get_pairs<Vector2>(row, at.si_directions[s], shape.si_paths[s]);
  }
  if (shape.diagonal_si) {
    const auto diagonal = get_pairs<std::complex<double>>(row, at.si_response, shape.si_entries());
    for (std::size_t a = 0; a < diagonal.size(); ++a)
      si.response.emplace_back(diagonal.size())[a] = diagonal[a];
  } else {
    si.response =
        get_matrix(row, at.si_response, shape.si_paths[kReceive], shape.si_paths[kTransmit]);
  }
  channels.inter_user =
      get_matrix(row, at.inter_user, shape.users[kTransmit], shape.users[kReceive]);
  return channels;
}

Row outcome_from_row(std::span<const double> row, Row outcome) {
  const auto status = static_cast<int>(row[kernels::kFinalStatus]);
  const bool failed = status == kernels::kFailed ||
                      !std::isfinite(row[kernels::kTotalRate] + row[kernels::kUpperBound]);
  for_each_column(
      [&](auto c) { kColumns[c].set(outcome, failed ? std::nan("") : row[kColumns[c].score]); });
  if (!outcome.meets_targets) outcome.power_dbm = std::nan("");
  // These three describe a failure too.
  outcome.iterations = static_cast<int>(row[kernels::kIterations]);
  outcome.converged = !failed && status == kernels::kConverged;
  outcome.failed = failed;
  return outcome;
}

std::span<const double> user_rates_in(const kernels::Plan& plan, std::span<const double> row,
                                      int side) {
  const kernels::Shape& shape = plan.layout.shape;
  return row.subspan(
      plan.record.user_rates - plan.record.scores + (side == kReceive ? shape.users[kTransmit] : 0),
      shape.users[side]);
}

Solution solution_from_row(const kernels::Plan& plan, const Scenario& scenario,
                           std::span<const double> row) {
  const Row outcome = outcome_from_row(row, {});
  Solution solution;
  for (const Column& column : kColumns) {
    if (!exists(column.row)) continue;
    with_member(solution, column.solution, [&]<class Value>(Value& value) {
      value = static_cast<Value>(column.value_in(outcome));
    });
  }
  if (outcome.failed) return solution;
  // After a refit on the true channel, nothing is left to expect.
  if (scenario.robust && !scenario.refit)
    solution.expected_rate =
        has_channel_error(scenario) ? row[kernels::kExpectedRate] : outcome.rate;

  const kernels::Shape& shape = plan.layout.shape;
  const kernels::DesignLayout& at = plan.layout.design;
  const auto copy = [](std::span<const double> values) {
    return std::vector<double>(values.begin(), values.end());
  };
  solution.downlink_rates = copy(user_rates_in(plan, row, kTransmit));
  solution.uplink_rates = copy(user_rates_in(plan, row, kReceive));
  const auto design = row.subspan(plan.scores_size());
  solution.tx_positions =
      get_pairs<Vector2>(design, at.positions[kTransmit], shape.antennas[kTransmit]);
  solution.rx_positions =
      get_pairs<Vector2>(design, at.positions[kReceive], shape.antennas[kReceive]);
  solution.tx_beamformer =
      get_matrix(design, at.beams[kTransmit], shape.antennas[kTransmit], shape.users[kTransmit],
                 std::sqrt(watts(scenario.downlink_power_dbm)));
  solution.rx_beamformer =
      get_matrix(design, at.beams[kReceive], shape.antennas[kReceive], shape.users[kReceive]);
  solution.uplink_power_w = copy(design.subspan(at.powers, shape.users[kReceive]));
  for (double& power : solution.uplink_power_w) power *= watts(scenario.uplink_power_dbm);
  if (shape.users_move) {
    solution.downlink_user_positions =
        get_pairs<Vector2>(design, at.user_positions, shape.users[kTransmit]);
    solution.uplink_user_positions = get_pairs<Vector2>(
        design, at.user_positions, shape.users[kReceive], shape.users[kTransmit]);
  }
  if (plan.trace_offset > 0)
    solution.trace = copy(row.subspan(plan.trace_offset, outcome.iterations + 1));
  if (at.history.size > 0) {
    solution.search_trace =
        copy(design.subspan(at.history + 1, static_cast<std::size_t>(design[at.history])));
    for (double& merit : solution.search_trace) merit *= kernels::row_of(scenario.objective).sign();
  }
  return solution;
}

}  // namespace movant
