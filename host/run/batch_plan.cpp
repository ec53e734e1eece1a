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

}  // namespace movant
