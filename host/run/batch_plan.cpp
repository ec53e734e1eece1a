#include "host/run/batch_plan.hpp"

#include <algorithm>

#include "host/schemes/step_sequence.hpp"
#include "host/study/checks.hpp"
#include "kernels/beams/convex_dual.hpp"

namespace movant {
namespace {

kernels::Shape shape_of(const Job& job, const Scenario& scenario) {
  kernels::Shape shape{{scenario.tx_antennas, scenario.rx_antennas},
                       {scenario.downlink_users, scenario.uplink_users},
                       {scenario.paths, scenario.paths},
                       {scenario.si_paths, scenario.si_paths},
                       true};
  if (!job.given) return shape;
  const ChannelExtent& extent = job.given->source.extent;
  std::copy(extent.paths.begin(), extent.paths.end(), std::begin(shape.paths));
  std::copy(extent.si_paths.begin(), extent.si_paths.end(), std::begin(shape.si_paths));
  shape.diagonal_si = extent.diagonal_si;
  return shape;
}

kernels::Movement movement_of(Scheme scheme) {
  switch (scheme) {
    case Scheme::kFpas: return kernels::Movement::kNone;
    case Scheme::kFpGd: return kernels::Movement::kGradient;
    case Scheme::kFpSca: return kernels::Movement::kConvex;
    default: return kernels::Movement::kBsum;
  }
}

kernels::FirstBeams first_beams_of(Start start) {
  switch (start) {
    case Start::kMrt: return kernels::FirstBeams::kMrt;
    case Start::kRandom: return kernels::FirstBeams::kRandom;
    default: return kernels::FirstBeams::kRzf;
  }
}

int extra_scratch(const SchemeSetup& setup) {
  if (setup.effort > 0) {
    return std::max({kernels::GridLayout(setup.shape, setup.grid, 0).end,
                     kernels::PolishLayout(setup.shape, 0).end});
  }
  return setup.iteration.beamforming == kernels::Beamforming::kConvex
             ? kernels::ConvexLayout(setup.shape, 0).end
             : 0;
}

}  // namespace

SchemeSetup make_setup(const Job& job, const Scenario& scenario, Scheme scheme) {
  const Duplex duplex = duplex_of(scenario, scheme);
  const bool global = scheme == Scheme::kGlobal;
  const kernels::Shape shape = shape_of(job, scenario);
  return {
      .shape = shape,
      .iteration = {.beamforming = scheme == Scheme::kScaBsum ? kernels::Beamforming::kConvex
                                                              : kernels::Beamforming::kFractional,
                    .movement = movement_of(scheme),
                    .projection = scenario.projection == Projection::kFull
                                      ? kernels::Projection::kFull
                                      : kernels::Projection::kSimplified,
                    .random_order = scenario.order == Order::kRandom,
                    .uplink_silent = duplex == Duplex::kDownlink,
                    .max_iterations = scenario.max_iterations,
                    .tolerance = scenario.tolerance,
                    .inner_tolerance = scenario.inner_tolerance},
      .first_beams = first_beams_of(scenario.start),
      .single = precision_of(job.work_list.study(), scheme) == Precision::kSingle,
      .estimated =
          scenario.angle_error_rad + scenario.angle_error_deg + scenario.gain_error_variance > 0,
      .refit = scenario.refit,
      .random_positions = scheme != Scheme::kFpas,
      .time_share = duplex == Duplex::kTdd ? 0.5 : 1,
      .effort = global ? scenario.effort : 0,
      .grid = global ? kernels::make_search_grid(shape, scenario.region) : kernels::SearchGrid{}};
}

kernels::Plan make_plan(const Job& job, const SchemeSetup& setup) {
  kernels::Plan plan{};
  plan.layout = kernels::make_layout(setup.shape, extra_scratch(setup));
  plan.record = kernels::make_record_layout(plan.layout, setup.estimated);
  plan.seed = job.work_list.study().seed;
  plan.single = setup.single;
  plan.given = job.given.has_value();
  kernels::Cursor output(plan.scores_size());
  if (job.detail != Detail::kScores) output.reals(plan.layout.design.size);
  if (job.detail == Detail::kTrace) plan.trace_offset = output.reals(most_iterations(setup) + 1);
  plan.output_size = output.end();
  return plan;
}

std::int64_t packable_units(const Job& job, std::int64_t first, std::int64_t limit) {
  const WorkList& work_list = job.work_list;
  const auto same_setups = [&](std::int64_t unit) {
    return std::all_of(work_list.study().schemes.begin(), work_list.study().schemes.end(),
                       [&](Scheme scheme) {
                         return make_setup(job, work_list.point(first).scenario, scheme) ==
                                make_setup(job, work_list.point(unit).scenario, scheme);
                       });
  };
  std::int64_t end = work_list.point_end(first);
  while (end < work_list.units() && end - first < limit && same_setups(end))
    end = work_list.point_end(end);
  return std::min(end - first, limit);
}

int preferred_batch(const Job& job, std::int64_t unit, const kernels::BatchLimits& batch_limits) {
  constexpr std::size_t kHostBytes = std::size_t{96} << 20U;
  constexpr std::size_t kWidestPack = 16;
  std::size_t batch = batch_limits.realizations;
  std::size_t host_bytes = 0;  // of a unit's channel, results and text
  for (const Scheme scheme : job.work_list.study().schemes) {
    const SchemeSetup setup = make_setup(job, job.work_list.point(unit).scenario, scheme);
    const kernels::Plan plan = make_plan(job, setup);
    batch =
        std::min(batch, batch_limits.bytes /
                            (plan.slot_bytes() +
                             (batch_limits.has_workspace_per_slot ? plan.workspace_bytes() : 0)));
    // A long search in small batches keeps the progress and the saved results moving.
    if (setup.effort > 0)
      batch =
          std::min<std::size_t>(batch, batch_limits.realizations / std::min(8, 2 * setup.effort));
    host_bytes += plan.given_bytes() + 2 * plan.output_bytes() +
                  (job.detail == Detail::kScores ? 0 : 40 * plan.layout.design.size);
  }
  batch = std::min(batch, kHostBytes / host_bytes);
  return static_cast<int>(std::max(kWidestPack, batch / kWidestPack * kWidestPack));
}

}  // namespace movant
