// `movant draw`, and the channels of one realization.
#include "host/commands/draw.hpp"

#include <algorithm>
#include <climits>
#include <list>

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

void check_extension(const std::filesystem::path& file, const WriteOptions& options) {
  if (channel_format_of(file) != ChannelFormat::kMat && options.mat_v73)
    refuse("{}: --v7.3 is for .mat files", file.string());
}

void check_target(const std::filesystem::path& file, const std::filesystem::path& input,
                  const WriteOptions& options) {
  if (is_same_file(file, input))
    refuse("{}: this is the file to be read; choose another name", file.string());
  check_extension(file, options);
  if (file.filename().string().size() + std::string_view(".partial").size() > NAME_MAX)
    refuse("{}: this name is too long for a file", file.string());
  if (std::filesystem::is_directory(file))
    refuse("{}: this is a folder; choose another name", file.string());
  if (!options.overwrite && std::filesystem::exists(file))
    refuse("{}: the file exists; choose another name, or add --overwrite", file.string());
}

// Null if every point has the same channels.
const Sweep* sweep_of_the_channels(const Study& study, bool estimate) {
  const auto found = std::ranges::find_if(study.sweeps, [&](const Sweep& sweep) {
    const Key& key = find_key(sweep.key);
    return shapes_channels(key, study) ||
           (estimate && key.affects(Key::kError | Key::kGivenChannel | Key::kFade));
  });
  return found == study.sweeps.end() ? nullptr : &*found;
}

Job job_to_draw(const Study& study, const WriteOptions& options) {
  Job job = open_job(study, options.notice, 0, 1, options.reading_progress);
  mention_idle_statistics(study, options.notice);
  for (const Key& key : all_keys()) {
    if (key.affects(Key::kLevel) && draws_by_snr(study) && is_changed(study, key))
      warn(options.notice, fmt::format("these channels have that snr_db only with this {}; give it "
                                       "again wherever you use them",
                                       key.name));
  }
  const auto is_misjudged = [](const StudyPoint& point) {
    return is_for_statistics(point.scenario) ||
           (has_channel_error(point.scenario) && !point.scenario.given_is_estimate);
  };
  if (!options.estimate && std::ranges::any_of(job.work_list.points(), is_misjudged))
    tell(options.notice,
         "these are the true channels; add --estimate for those that a solver sees");
  return job;
}

ChannelSource source_at(const Job& job, std::size_t point, bool estimate) {
  const Scenario& scenario = job.work_list.points().at(point).scenario;
  ChannelSource source =
      estimate ? channels_of(job, scenario, View::kEstimate) : channels_of(job, scenario);
  source.extent.is_marked_estimate |=
      has_channel_error(scenario) && (estimate || scenario.given_is_estimate);
  return source;
}

std::filesystem::path file_of_point(const std::filesystem::path& file, const SweepPoint& point) {
  std::string name = file.stem().string();
  for (const auto& [key, value] : point) name += fmt::format(".{}={}", key, value);
  return file.parent_path() / (name + file.extension().string());
}

// None appears until all are on the disk.
void write_files(const std::vector<std::filesystem::path>& files,
                 const std::function<ChannelSource(std::size_t index)>& source_for, bool mat_v73) {
  std::list<PendingFile> pending;
  for (const std::filesystem::path& file : files) {
    const ChannelSource source = source_for(pending.size());
    if (file.has_parent_path()) make_folder(file.parent_path());
    const std::filesystem::path& partial = pending.emplace_back(file).partial();
    switch (channel_format_of(file)) {
      case ChannelFormat::kJson: write_json_channels(source, partial); break;
      case ChannelFormat::kCsv: write_csv_channels(source, partial); break;
      case ChannelFormat::kMat: write_mat_channels(source, partial, mat_v73); break;
    }
    File::to_read(partial).sync();
  }
  for (PendingFile& file : pending) file.commit();
}

void write_each_point(const Study& study, const std::filesystem::path& file,
                      const WriteOptions& options) {
  check_extension(file, options);
  const Job job = job_to_draw(study, options);
  std::vector<std::filesystem::path> files;
  for (const StudyPoint& point : job.work_list.points())
    check_target(files.emplace_back(file_of_point(file, point.sweep)), study.channels, options);
  write_files(
      files, [&](std::size_t point) { return source_at(job, point, options.estimate); },
      options.mat_v73);
  if (options.on_point_file) std::ranges::for_each(files, options.on_point_file);
}

}  // namespace

ChannelSource open_channel_source(const Study& study, bool estimate, const Notice& notice) {
  if (const Sweep* sweep = sweep_of_the_channels(study, estimate))
    refuse("the sweep over {} changes the channels, and this gives one set; set the key instead",
           sweep->key);
  return source_at(job_to_draw(study, {.notice = notice, .estimate = estimate}), 0, estimate);
}

ChannelSet open_channels(const Study& study, bool estimate, const Notice& notice) {
  const ChannelSource source = open_channel_source(study, estimate, notice);
  return {source.extent.realizations, source.get};
}

void write_channel_set(const ChannelSet& channels, const std::filesystem::path& file,
                       const WriteOptions& options) {
  check_target(file, {}, options);
  write_files(
      {file}, [&](std::size_t /*index*/) { return source_of(channels); }, options.mat_v73);
}

void write_channels(const Study& study, const std::filesystem::path& file,
                    const WriteOptions& options) {
  if (!study.sweeps.empty() &&
      (options.each_point || sweep_of_the_channels(study, options.estimate) != nullptr))
    return write_each_point(study, file, options);
  check_target(file, study.channels, options);
  const Job job = job_to_draw(study, options);
  write_files(
      {file}, [&](std::size_t point) { return source_at(job, point, options.estimate); },
      options.mat_v73);
  if (!study.sweeps.empty())
    tell(options.notice,
         "the sweep leaves these channels as they are, so one file serves every point");
}

}  // namespace movant
