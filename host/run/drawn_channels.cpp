#include "host/run/drawn_channels.hpp"

#include "host/run/backends.hpp"
#include "host/run/batch_rows.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

Channels draw_one(const Job& job, std::int64_t realization) {
  const ChosenScheme any = parse_scheme(name_of(Scheme::kFpas));  // every scheme draws alike
  kernels::Plan plan = make_plan(job, setup_of(job, any, job.work_list.point(0).scenario));
  plan.output_size = plan.layout.problem.channel_size;
  const std::vector<double> conditions =
      condition_rows(job, plan, any, {realization, realization + 1});
  kernels::CpuEngine engine(chosen_instruction_set());
  engine.open(plan, 1, conditions, {});
  engine.run(kernels::AssignRealization{});
  engine.run(kernels::DrawChannel{});
  engine.run(kernels::PublishChannel{});
  return channels_from_row(plan, engine.results());
}

}  // namespace

ChannelSource channels_of(const Job& job) {
  if (job.given) return job.given->source;
  const Scenario& scenario = job.work_list.point(0).scenario;
  return {{.realizations = job.work_list.units_per_point(),
           .users = {scenario.downlink_users, scenario.uplink_users},
           .paths = {scenario.paths, scenario.paths},
           .si_paths = {scenario.si_paths, scenario.si_paths}},
          [job](std::int64_t realization) { return draw_one(job, realization); }};
}

}  // namespace movant
