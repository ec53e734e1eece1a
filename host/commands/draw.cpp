// `movant draw`, and the channels of one realization.
#include "host/io/channels/channel_formats.hpp"
#include "host/run/drawn_channels.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/study/keys.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {

Channels draw_channels(const Scenario& scenario, std::uint64_t seed, std::int64_t realization) {
  const Job job = open_job(study_ending_at(scenario, seed, realization), Notice{});
  return channels_of(job).get(realization);
}

namespace {

void check_target(const std::filesystem::path& file, const WriteOptions& options) {
  if (channel_format_of(file) != ChannelFormat::kMat && options.mat_v73)
    refuse("{}: --v7.3 is for .mat files", file.string());
  if (!options.overwrite && std::filesystem::exists(file))
    refuse("{}: the file exists; choose another name, or add --overwrite", file.string());
}

ChannelSource source_for(const Study& study, const WriteOptions& options) {
  for (const Sweep& sweep : study.sweeps) {
    const Key& key = find_key(sweep.key);
    if (key.affects(Key::kRandomChannel) || (options.estimate && key.affects(Key::kError)))
      refuse("the sweep over {} changes the channels, and a file holds one set; use --set",
             sweep.key);
  }
  const Job job = open_job(study, options.notice, 0, 1, options.reading_progress);
  const Scenario& scenario = job.work_list.point(0).scenario;
  const bool has_errors = angle_error(scenario) + scenario.gain_error_variance > 0;
  if (has_errors && !options.estimate && !scenario.given_is_estimate)
    tell(options.notice,
         "these are the true channels; add --estimate for those that a solver sees");
  return options.estimate ? channels_of(job, scenario, View::kEstimate) : channels_of(job);
}

void write_source(const ChannelSource& source, const std::filesystem::path& file,
                  const WriteOptions& options) {
  if (file.has_parent_path()) make_folder(file.parent_path());
  PendingFile pending(file);
  switch (channel_format_of(file)) {
    case ChannelFormat::kJson: write_json_channels(source, pending.partial()); break;
    case ChannelFormat::kCsv: write_csv_channels(source, pending.partial()); break;
    case ChannelFormat::kMat: write_mat_channels(source, pending.partial(), options.mat_v73); break;
  }
  pending.commit();
}

}  // namespace

ChannelSet open_channels(const Study& study, bool estimate, const Notice& notice) {
  const ChannelSource source = source_for(study, {.notice = notice, .estimate = estimate});
  return {source.extent.realizations, source.get};
}

void write_channel_set(const ChannelSet& channels, const std::filesystem::path& file,
                       const WriteOptions& options) {
  check_target(file, options);
  write_source(source_of(channels), file, options);
}

void write_channels(const Study& study, const std::filesystem::path& file,
                    const WriteOptions& options) {
  if (is_same_file(file, study.channels))
    refuse("{}: this is the file to be read; choose another name", file.string());
  check_target(file, options);
  write_source(source_for(study, options), file, options);
}

}  // namespace movant
