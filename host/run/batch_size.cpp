#include "host/run/batch_size.hpp"

#include <algorithm>

#include "host/run/batch_plan.hpp"

namespace movant {

std::int64_t packable_units(const Job& job, std::int64_t first, std::int64_t limit) {
  const WorkList& work_list = job.work_list;
  const auto same_setups = [&](std::int64_t unit) {
    return std::all_of(work_list.schemes().begin(), work_list.schemes().end(),
                       [&](const ChosenScheme& scheme) {
                         return setup_of(job, scheme, work_list.point(first).scenario) ==
                                setup_of(job, scheme, work_list.point(unit).scenario);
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
  for (const ChosenScheme& scheme : job.work_list.schemes()) {
    const SchemeSetup setup = setup_of(job, scheme, job.work_list.point(unit).scenario);
    const kernels::Plan plan = make_plan(job, setup);
    batch =
        std::min(batch, batch_limits.bytes /
                            (plan.slot_bytes() +
                             (batch_limits.has_workspace_per_slot ? plan.workspace_bytes() : 0)));
    host_bytes += plan.given_bytes() + 2 * plan.output_bytes() +
                  (job.detail == Detail::kScores ? 0 : 40 * plan.layout.design.size);
  }
  batch = std::min(batch, kHostBytes / host_bytes);
  return static_cast<int>(std::max(kWidestPack, batch / kWidestPack * kWidestPack));
}

}  // namespace movant
