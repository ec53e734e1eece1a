#include "host/run/worker.hpp"

#include <fmt/format.h>

#include "host/run/batch_rows.hpp"
#include "host/run/given_schemes.hpp"
#include "host/run/key_remarks.hpp"
#include "host/schemes/step_sequence.hpp"
#include "host/statistics/tally.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/stopwatch.hpp"

namespace movant {
namespace {

std::vector<double> design_rows(const kernels::Plan& plan, const Scenario& scenario,
                                std::span<const CheckedDesign> designs, bool with_the_rest) {
  std::vector<double> rows;
  for (const CheckedDesign& checked : designs) {
    const std::span<double> row = add_given_row(plan, checked.channels, rows);
    if (with_the_rest) put_design(plan, scenario, checked.design, row);
  }
  return rows;
}

// The designs are those of neighbouring units at one point, whose outcomes the result has.
StatedAtPoint stated_rates(const WorkList& work_list, int scheme, std::int64_t unit,
                           const std::vector<CheckedDesign>& designs, const ChunkResult& result) {
  StatedAtPoint stated{work_list.point_index(unit), scheme, {}};
  const Scenario scenario = work_list.schemes()[scheme].scenario_at(work_list.point(unit).scenario);
  for (const CheckedDesign& checked : designs) {
    const Row& row =
        result.outcomes[(unit++ - result.chunk.begin) * work_list.scheme_count() + scheme];
    // A refit replaces the beams that the rate was stated for.
    if (!scenario.refit) stated.rates.add(scenario, row.realization, checked.design, row.rate);
  }
  return stated;
}

void note_narrow_miss(const std::string& name, const Scenario& scenario, const kernels::Plan& plan,
                      std::span<const double> row, double slack, ChunkResult& result) {
  const std::string doubt =
      doubt_about_targets(scenario, user_rates_in(plan, row, kernels::kTransmit),
                          user_rates_in(plan, row, kernels::kReceive), slack);
  if (!doubt.empty()) result.warnings.push_back(name + ": " + doubt);
}

}  // namespace

ChunkResult Worker::solve(Chunk chunk) {
  const int schemes = job_.work_list.scheme_count();
  ChunkResult result;
  result.chunk = chunk;
  result.outcomes.resize(static_cast<std::size_t>(chunk.size()) * schemes);
  result.user_rates.resize(result.outcomes.size() * job_.work_list.user_columns().size(), NAN);
  result.design_kinds.resize(schemes);
  designs_.clear();
  std::unique_lock<std::mutex> turn;
  if (sharing_.engine != nullptr) turn = std::unique_lock(*sharing_.engine);
  for (int scheme = 0; scheme < schemes; ++scheme) {
    const Stopwatch stopwatch;
    std::int64_t size = chunk.size();
    for (std::int64_t begin = chunk.begin; begin < chunk.end;) {
      try {
        const Chunk batch{begin, std::min(begin + size, chunk.end)};
        if (job_.work_list.schemes()[scheme].row->is_given()) {
          solve_given(scheme, batch, result);
        } else {
          solve_scheme(scheme, batch, {}, result);
        }
        begin += size;
      } catch (const kernels::OutOfMemory&) {
        if (size == 1) throw;
        size = (size + 1) / 2;
      }
    }
    result.seconds.push_back(stopwatch.seconds());
  }
  turn = {};
  describe_chunk(job_, designs_, wanted_, sharing_.writers, result);
  return result;
}

void Worker::solve_given(int scheme, Chunk batch, ChunkResult& result) {
  if (job_.given_schemes->has_table(scheme)) result.design_kinds[scheme] |= kFoundBeforehand;
  for (std::int64_t begin = batch.begin; begin < batch.end;) {
    const std::vector<CheckedDesign> designs = job_.given_schemes->designs(
        job_, scheme, {begin, std::min(batch.end, job_.work_list.point_end(begin))},
        result.warnings);
    const std::int64_t first_unit = begin;
    for (auto first = designs.begin(), end = first; first != designs.end();
         begin += end - first, first = end) {
      end = std::find_if(first, designs.end(), [&](const CheckedDesign& other) {
        return other.fault.empty() &&
               (has_beams(other.design) != has_beams(first->design) ||
                has_user_positions(other.design) != has_user_positions(first->design));
      });
      solve_scheme(scheme, {begin, begin + (end - first)}, {first, end}, result);
    }
    result.stated.push_back(stated_rates(job_.work_list, scheme, first_unit, designs, result));
  }
}

void Worker::solve_scheme(int scheme, Chunk batch, std::span<const CheckedDesign> designs,
                          ChunkResult& result) {
  const WorkList& work_list = job_.work_list;
  const ChosenScheme& chosen = work_list.schemes()[scheme];
  SchemeSetup setup = setup_of(job_, chosen, work_list.point(batch.begin).scenario);
  setup.whole_designs = !designs.empty() && has_beams(designs.front().design);
  setup.users_given = !designs.empty() && has_user_positions(designs.front().design);
  if (!designs.empty() && setup.shape.users_move && !setup.users_given &&
      designs.front().fault.empty())
    result.advice.push_back(chosen.name + ": " + kWithoutUserPositions);
  if (setup.whole_designs) setup.target_slack = job_.given_schemes->slack();
  const kernels::Plan plan = make_plan(job_, setup);
  const Scenario scenario =
      chosen.scenario_at(work_list.point(batch.begin).scenario);  // of any designs
  const std::vector<double> conditions = condition_rows(job_, plan, chosen, batch);
  const std::vector<double> given =
      designs.empty()
          ? given_rows(job_, plan, batch)
          : design_rows(plan, scenario, designs, setup.whole_designs || setup.users_given);
  engine_.open(plan, batch.size(), conditions, given);
  solve_batch(engine_, plan, setup);

  const std::span<const double> rows = engine_.results();
  const bool keeps_designs = job_.detail != Detail::kScores;
  DesignRows kept{scheme, batch, plan, setup.whole_designs, {}};
  if (keeps_designs) kept.rows.reserve(rows.size());
  const UserColumns users = work_list.user_columns();
  std::vector<double> failed_row(plan.output_size);
  failed_row[kernels::kFinalStatus] = kernels::kFailed;
  for (std::int64_t unit = batch.begin; unit < batch.end; ++unit) {
    auto row = rows.subspan((unit - batch.begin) * plan.output_size, plan.output_size);
    if (!designs.empty() && !designs[unit - batch.begin].fault.empty()) {
      result.faults.push_back(fmt::format(
          "{}{}: realization {}: {}", chosen.name, at_point(work_list.point(unit).sweep),
          work_list.realization(unit), designs[unit - batch.begin].fault));
      result.advice.push_back(designs[unit - batch.begin].advice);
      row = failed_row;
    } else if (!designs.empty()) {
      result.design_kinds[scheme] |= setup.whole_designs ? kWholeDesigns : kPositionsAlone;
    }
    const std::size_t index = (unit - result.chunk.begin) * work_list.scheme_count() + scheme;
    result.outcomes[index] = outcome_from_row(row, work_list.blank_row(unit, scheme));
    if (setup.whole_designs && work_list.has_targets() && !result.outcomes[index].meets_targets)
      note_narrow_miss(chosen.name, scenario, plan, row, setup.target_slack, result);
    if (users.size() > 0 && !result.outcomes[index].failed) {
      double* cells = &result.user_rates[index * users.size()];
      for (const int side : {kernels::kTransmit, kernels::kReceive})
        std::ranges::transform(user_rates_in(plan, row, side),
                               cells + (side == kernels::kReceive ? users.sides[0] : 0),
                               UserColumns::cut);
    }
    if (keeps_designs) kept.rows.insert(kept.rows.end(), row.begin(), row.end());
  }
  for (const CheckedDesign& checked : designs) {
    if (job_.detail == Detail::kTrace) kept.given_traces.push_back(checked.design.trace);
  }
  if (keeps_designs) designs_.push_back(std::move(kept));
}

}  // namespace movant
