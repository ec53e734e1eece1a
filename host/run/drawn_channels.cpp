#include "host/run/drawn_channels.hpp"

#include <mutex>

#include "host/io/channels/channels_id.hpp"
#include "host/run/backends.hpp"
#include "host/run/batch_rows.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

// Every scheme draws alike.
Job drawing_job(const Job& job, const Scenario& scenario, bool with_user_directions) {
  Study study = job.work_list.study();
  study.scenario = scenario;
  study.scenario.user_region = with_user_directions ? 1 : 0;
  study.sweeps.clear();
  set_schemes(study, name_of(Scheme::kFpas));
  return {WorkList(study, 0, 1), job.given};
}

// Undoes the padding, and brings back the starts.
Channels shaped_like(const Channels& given, Channels padded) {
  for (const auto users : {&Channels::downlink, &Channels::uplink}) {
    for (std::size_t k = 0; k < (given.*users).size(); ++k) {
      (padded.*users)[k].directions.resize((given.*users)[k].gains.size());
      (padded.*users)[k].gains.resize((given.*users)[k].gains.size());
      (padded.*users)[k].user_directions.resize((given.*users)[k].user_directions.size());
    }
  }
  SelfInterference& si = padded.self_interference;
  si.rx_directions.resize(given.self_interference.rx_directions.size());
  si.tx_directions.resize(given.self_interference.tx_directions.size());
  si.response.resize(given.self_interference.response.size());
  for (auto& row : si.response) row.resize(si.tx_directions.size());
  if (given.inter_user.empty()) padded.inter_user.clear();
  padded.tx_start = given.tx_start;
  padded.rx_start = given.rx_start;
  return padded;
}

enum class Alteration { kNone, kErrors, kOtherFade };

SchemeSetup drawing_setup(const Job& job, Alteration alteration) {
  SchemeSetup setup =
      setup_of(job, job.work_list.schemes().front(), job.work_list.point(0).scenario);
  setup.for_statistics = alteration == Alteration::kOtherFade;
  return setup;
}

// Draws a block of neighbours at a time, since that costs little more than one.
class Drawer {
 public:
  Drawer(Job job, Alteration alteration)
      : job_(std::move(job)),
        alteration_(alteration),
        scheme_(job_.work_list.schemes().front()),
        setup_(drawing_setup(job_, alteration)),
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
      const std::vector<double> given = given_rows(job_, plan_, block_);
      engine_.open(plan_, block_.size(), conditions, given);
      engine_.run(kernels::AssignRealization{});
      if (!job_.given) engine_.run(kernels::DrawChannel{setup_.directions});
      if (!job_.given && setup_.shape.users_move)
        engine_.run(kernels::DrawUserDirections{setup_.directions});
      engine_.run(kernels::PublishPart{alter()});
      rows_ = engine_.results();
    }
    Channels channels =
        channels_from_row(plan_, rows_.subspan((realization - block_.begin) * plan_.output_size));
    return job_.given ? shaped_like(job_.given->get(realization), std::move(channels)) : channels;
  }

 private:
  // Returns where in a record the changed channel is.
  int alter() {
    if (alteration_ == Alteration::kErrors) engine_.run(kernels::MisjudgeChannel{});
    if (alteration_ != Alteration::kOtherFade) return plan_.record.truth;
    kernels::TakeStatistics statistics = setup_.statistics_step(plan_.given);
    statistics.scaled = false;
    engine_.run(statistics);
    engine_.run(kernels::DrawFade{});
    return plan_.record.fade;
  }

  Job job_;
  Alteration alteration_;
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
  return channels_of(job, job.work_list.point(0).scenario);
}

ChannelSource channels_of(const Job& job, const Scenario& scenario) {
  return channels_of(job, scenario, View::kOwn);
}

ChannelSource channels_of(const Job& job, const Scenario& scenario, View view) {
  const bool with_errors = has_channel_error(scenario) && !job.scores_estimate(scenario) &&
                           view == (scenario.given_is_estimate ? View::kTruth : View::kEstimate);
  const Alteration alteration = view == View::kEstimate && is_for_statistics(scenario)
                                    ? Alteration::kOtherFade
                                : with_errors ? Alteration::kErrors
                                              : Alteration::kNone;
  if (job.given && alteration == Alteration::kNone) return *job.given;
  const ChannelExtent drawn{
      .realizations = job.work_list.study().realizations.value(),
      .users = {scenario.downlink_users, scenario.uplink_users},
      .paths = {scenario.paths, scenario.paths},
      .si_paths = {scenario.si_paths, scenario.si_paths},
      .has_user_directions = job.work_list.moves_users() || has_user_region(scenario)};
  const ChannelExtent& extent = job.given ? job.given->extent : drawn;
  return {extent, [drawer = std::make_shared<Drawer>(
                       drawing_job(job, scenario, extent.has_user_directions), alteration)](
                      std::int64_t realization) { return drawer->get(realization); }};
}

const char* name_of_estimate(const Scenario& scenario) {
  return is_for_statistics(scenario) ? "other fade" : "estimate";
}

std::string channels_id_of(const Job& job, const Scenario& scenario, View view) {
  return channels_id(channels_of(job, scenario, view).get(0));
}

}  // namespace movant
