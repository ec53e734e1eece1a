#include "host/run/batch_plan.hpp"

#include <algorithm>

#include "host/schemes/placement_steps.hpp"
#include "host/schemes/step_sequence.hpp"

namespace movant {
namespace {

kernels::Shape shape_of(const Job& job, const Scenario& scenario) {
  kernels::Shape shape{{scenario.tx_antennas, scenario.rx_antennas},
                       {scenario.downlink_users, scenario.uplink_users},
                       {scenario.paths, scenario.paths},
                       {scenario.si_paths, scenario.si_paths},
                       true,
                       has_user_region(scenario),
                       job.work_list.has_targets()};
  if (!job.given) return shape;
  const ChannelExtent& extent = job.given->extent;
  std::copy(extent.paths.begin(), extent.paths.end(), std::begin(shape.paths));
  std::copy(extent.si_paths.begin(), extent.si_paths.end(), std::begin(shape.si_paths));
  shape.diagonal_si = extent.diagonal_si;
  return shape;
}

}  // namespace

SchemeSetup setup_of(const Job& job, const ChosenScheme& scheme, const Scenario& point) {
  const Scenario scenario = scheme.scenario_at(point);
  SchemeSetup setup = make_setup(*scheme.row, scenario, shape_of(job, scenario),
                                 scheme.precision_in(job.work_list.study()));
  if (job.scores_estimate(scenario)) setup.estimated = setup.refit = false;
  return setup;
}

kernels::Plan make_plan(const Job& job, const SchemeSetup& setup) {
  kernels::Plan plan{};
  const int steps = job.detail == Detail::kTrace ? traced_steps(setup) : 0;
  plan.layout = setup.layout(steps > 0 ? 1 + steps : 0);
  plan.record =
      kernels::make_record_layout(plan.layout, setup.estimated,
                                  setup.whole_designs || setup.users_given
                                      ? plan.layout.design.size - plan.layout.design.beams[0]
                                      : 0,
                                  setup.for_statistics);
  plan.seed = job.work_list.study().seed;
  plan.single = setup.single;
  plan.given = job.given.has_value() || setup.row->is_given();
  kernels::Cursor output(plan.scores_size());
  if (job.detail != Detail::kScores) output.reals(plan.layout.design.size);
  if (job.detail == Detail::kTrace) plan.trace_offset = output.reals(most_iterations(setup) + 1);
  plan.output_size = output.end();
  return plan;
}

}  // namespace movant
