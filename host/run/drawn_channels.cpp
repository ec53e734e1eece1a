#include "host/run/drawn_channels.hpp"

#include "host/run/backends.hpp"
#include "host/run/batch_rows.hpp"
#include "host/run/worker.hpp"
#include "host/study/keys.hpp"
#include "host/study/limits.hpp"
#include "host/util/file.hpp"
#include "host/util/text.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

// A study whose last realization is the one asked for.
Study study_ending_at(const Scenario& scenario, std::uint64_t seed, std::int64_t realization) {
  if (realization < 0 || realization >= limits::kRealizations)
    refuse("realization: {} is not from 0 to {}", realization, limits::kRealizations - 1);
  Study study;
  study.scenario = scenario;
  study.seed = seed;
  study.realizations = realization + 1;
  return study;
}

Channels draw_one(const Job& job, std::int64_t realization) {
  kernels::Plan plan =
      make_plan(job, make_setup(job, job.work_list.point(0).scenario, Scheme::kFpas));
  plan.output_size = plan.layout.problem.channel_size;
  const std::vector<double> conditions =
      condition_rows(job, plan, Scheme::kFpas, {realization, realization + 1});
  kernels::CpuEngine engine(chosen_instruction_set());
  engine.open(plan, 1, conditions, {});
  engine.run(kernels::AssignRealization{});
  engine.run(kernels::DrawChannel{});
  engine.run(kernels::PublishChannel{});
  return channels_from_row(plan, engine.results());
}

}  // namespace

const char* version() { return MOVANT_VERSION; }

ChannelSource channels_of(const Job& job) {
  if (job.given) return job.given->source;
  const Scenario& scenario = job.work_list.point(0).scenario;
  return {{.realizations = job.work_list.units_per_point(),
           .users = {scenario.downlink_users, scenario.uplink_users},
           .paths = {scenario.paths, scenario.paths},
           .si_paths = {scenario.si_paths, scenario.si_paths}},
          [job](std::int64_t realization) { return draw_one(job, realization); }};
}

Channels draw_channels(const Scenario& scenario, std::uint64_t seed, std::int64_t realization) {
  return draw_one(open_job(study_ending_at(scenario, seed, realization), Notice{}), realization);
}

void write_channels(const Study& study, const std::filesystem::path& file,
                    const WriteOptions& options) {
  const ChannelFormat format = channel_format_of(file);
  if (options.mat_v73 && format != ChannelFormat::kMat)
    refuse("{}: --v7.3 is for .mat files", file.string());
  if (!options.overwrite && std::filesystem::exists(file))
    refuse("{}: the file exists; choose another name, or add --overwrite", file.string());
  for (const Sweep& sweep : study.sweeps) {
    if (find_key(sweep.key).scope == Key::kRandomChannel)
      refuse("the sweep over {} changes the channels, and a file holds one set; use --set",
             sweep.key);
  }
  const ChannelSource source = channels_of(open_job(study, options.notice));
  if (file.has_parent_path()) make_folder(file.parent_path());
  PendingFile pending(file);
  switch (format) {
    case ChannelFormat::kJson: write_json_channels(source, pending.partial()); break;
    case ChannelFormat::kCsv: write_csv_channels(source, pending.partial()); break;
    case ChannelFormat::kMat: write_mat_channels(source, pending.partial(), options.mat_v73); break;
  }
  pending.commit();
}

Solution solve(const Scenario& scenario, const Channels& channels, Scheme scheme,
               Precision precision, std::uint64_t seed, std::int64_t realization) {
  Study study = study_ending_at(scenario, seed, realization);
  study.schemes = {scheme};
  study.precision = precision;
  study.channels = "the channels";  // for messages
  Channels validated = channels;
  GivenChannels given;
  validate_channels(validated, given.source.extent);
  given.source.extent.realizations = realization + 1;
  given.source.get = [&](std::int64_t /*realization*/) { return validated; };
  Job job = open_job(study, given, 0, 1);
  job.work_list.narrow_to(realization);
  job.detail = Detail::kTrace;
  check_starts(job);
  kernels::CpuEngine engine(chosen_instruction_set());
  return Worker(job, engine, {.solutions = true}).solve({0, 1}).solutions.front();
}

}  // namespace movant
