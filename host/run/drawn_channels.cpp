#include "host/run/drawn_channels.hpp"

#include <mutex>

#include "host/run/backends.hpp"
#include "host/run/batch_rows.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

// Draws a block of neighbours at a time, since that costs little more than one.
class Drawer {
 public:
  explicit Drawer(Job job)
      : job_(std::move(job)),
        scheme_(parse_scheme(name_of(Scheme::kFpas))),  // every scheme draws alike
        setup_(setup_of(job_, scheme_, job_.work_list.point(0).scenario)),
        plan_(make_plan(job_, setup_)),
        engine_(chosen_instruction_set()) {
    plan_.output_size = plan_.layout.problem.channel_size;
  }

  Channels get(std::int64_t realization) {
    constexpr std::int64_t kBlock = 16;
    const std::lock_guard lock(mutex_);
    if (realization < block_.begin || realization >= block_.end) {
      block_ = {realization, std::min(realization + kBlock, job_.work_list.units_per_point())};
      const std::vector<double> conditions = condition_rows(job_, plan_, scheme_, block_);
      engine_.open(plan_, block_.size(), conditions, {});
      engine_.run(kernels::AssignRealization{});
      engine_.run(kernels::DrawChannel{setup_.directions});
      engine_.run(kernels::PublishChannel{});
      rows_ = engine_.results();
    }
    return channels_from_row(plan_,
                             rows_.subspan((realization - block_.begin) * plan_.output_size));
  }

 private:
  Job job_;
  ChosenScheme scheme_;
  SchemeSetup setup_;
  kernels::Plan plan_;
  kernels::CpuEngine engine_;
  std::mutex mutex_;
  Chunk block_;
  std::span<const double> rows_;
};

}  // namespace

ChannelSource channels_of(const Job& job) {
  if (job.given) return *job.given;
  const Scenario& scenario = job.work_list.point(0).scenario;
  return {{.realizations = job.work_list.units_per_point(),
           .users = {scenario.downlink_users, scenario.uplink_users},
           .paths = {scenario.paths, scenario.paths},
           .si_paths = {scenario.si_paths, scenario.si_paths}},
          [drawer = std::make_shared<Drawer>(job)](std::int64_t realization) {
            return drawer->get(realization);
          }};
}

}  // namespace movant
