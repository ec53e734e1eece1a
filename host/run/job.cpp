#include "host/run/job.hpp"

#include <algorithm>
#include <set>

#include "host/io/channels/channel_checks.hpp"
#include "host/io/channels/channel_formats.hpp"
#include "host/io/channels/channel_store.hpp"
#include "host/schemes/scheme_ports.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/study/checks.hpp"
#include "host/study/keys.hpp"
#include "host/study/limits.hpp"
#include "host/study/position_faults.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr std::int64_t kDefaultRealizations = 10000;

// Calls check(scenario, row) for each point and scheme.
template <class Check>
void for_each_scenario(const WorkList& work_list, const Check& check) {
  for (const StudyPoint& point : work_list.points()) {
    for (const ChosenScheme& scheme : work_list.schemes()) {
      const auto action = [&] { check(scheme.scenario_at(point.scenario), *scheme.row); };
      if (point.sweep.empty() && scheme.is_plain()) {
        action();
        continue;
      }
      with_place(
          [&] {
            return std::string(
                trimmed((scheme.is_plain() ? "" : scheme.name) + at_point(point.sweep)));
          },
          action);
    }
  }
}

void check_realization(std::int64_t realization) {
  if (realization < 0 || realization >= limits::kRealizations)
    refuse("realization: {} is not from 0 to {}", realization, limits::kRealizations - 1);
}

void check_keys(Study& study) {
  check_ranges(study);
  if (!study.until.empty()) set_key(study, find_key("until"), study.until);
  std::transform(study.sweeps.begin(), study.sweeps.end(), study.sweeps.begin(), canonical_sweep);
}

WorkList checked_work_list(Study study, int shard_index, int shard_count) {
  WorkList work_list(std::move(study), shard_index, shard_count);
  for_each_scenario(work_list, [&](const Scenario& scenario, const SchemeRow&) {
    check_consistency(scenario);
    if (scenario.rician_k > 0 && scenario.paths == 1 && work_list.study().channels.empty())
      refuse("rician_k = {} with paths = 1 leaves no path for the scattered power",
             scenario.rician_k);
  });
  return work_list;
}

void refuse_idle_sweeps(const Study& study) {
  for (const Sweep& sweep : study.sweeps) {
    if (find_key(sweep.key).affects(Key::kRandomChannel)) {
      refuse("{} cannot be swept with a channel file: it shapes only random channels", sweep.key);
    }
  }
}

void take_counts(Scenario& scenario, const ChannelExtent& extent) {
  scenario.downlink_users = extent.users[0];
  scenario.uplink_users = extent.users[1];
  scenario.paths = std::max({1, extent.paths[0], extent.paths[1]});
  scenario.si_paths = std::max(extent.si_paths[0], extent.si_paths[1]);
}

void mention_idle_keys(const Study& study, const ChannelExtent& extent, const Notice& notice) {
  Study from_file;
  take_counts(from_file.scenario, extent);
  for (const Key& key : all_keys()) {
    if (key.affects(Key::kRandomChannel) && key.parts.empty() &&
        key.get(study) != key.get(Study{}) && key.get(study) != key.get(from_file)) {
      tell(notice, fmt::format("{} = {} has no effect: the channels come from {}", key.name,
                               key.get(study), study.channels.string()));
    }
  }
}

void mention_second_errors(const Job& job, const Notice& notice) {
  if (!job.given || !job.given->extent.is_marked_estimate) return;
  bool adds_errors = false;
  for_each_scenario(job.work_list, [&](const Scenario& scenario, const SchemeRow&) {
    adds_errors |= has_channel_error(scenario) && !scenario.given_is_estimate;
  });
  if (adds_errors)
    tell(notice,
         "it holds an estimate, but is taken for the truth and gets the errors again; set "
         "given_is_estimate = true",
         NoticeKind::kWarning, job.work_list.study().channels.string());
}

void check_given_starts(const Job& job, const Scenario& scenario) {
  const WorkList& work_list = job.work_list;
  for (std::int64_t unit = 0; unit < work_list.units_per_point(); ++unit) {
    const Channels channels = job.given->get(work_list.realization(unit));
    for (const auto& [name, positions] :
         {std::pair{"tx_positions", &channels.tx_start}, {"rx_positions", &channels.rx_start}}) {
      for (const PositionFault& fault : position_faults(*positions, scenario, false)) {
        refuse("{}: realization {}: start: {}: {}", work_list.study().channels.string(),
               work_list.realization(unit), name, fault.detail);
      }
    }
  }
}

}  // namespace

std::string Job::fingerprint(std::int64_t realizations) const {
  return given ? fingerprint_of(*given, realizations, work_list.moves_users()) : "";
}

std::int64_t Job::random_number(std::int64_t unit) const {
  const std::int64_t realization = work_list.realization(unit);
  return given && given->number ? given->number(realization) : realization;
}

Job open_job(Study study, const Notice& notice, int shard_index, int shard_count,
             const Progress& reading) {
  for (const Sweep& sweep : study.sweeps) {
    if (!sweep.warning.empty()) warn(notice, sweep.warning);
  }
  check_keys(study);
  if (study.channels.empty()) {
    check_snr(study, notice);
    study.realizations = study.realizations.value_or(kDefaultRealizations);
    return {checked_work_list(std::move(study), shard_index, shard_count), std::nullopt};
  }
  refuse_idle_sweeps(study);
  ChannelSource given = read_channel_file(study.channels, study.realizations, notice, reading);
  mention_idle_keys(study, given.extent, notice);
  study.channels = std::filesystem::absolute(study.channels);
  Job job = open_job(std::move(study), std::move(given), shard_index, shard_count);
  mention_second_errors(job, notice);
  return job;
}

Job open_job(Study study, const ChannelSet& channels, const Notice& notice, int shard_index,
             int shard_count) {
  check_keys(study);
  refuse_idle_sweeps(study);
  ChannelSource given = source_of(channels);
  study.channels = "the given channels";  // for messages
  mention_idle_keys(study, given.extent, notice);
  return open_job(std::move(study), std::move(given), shard_index, shard_count);
}

Job open_job(Study study, ChannelSource given, int shard_index, int shard_count) {
  ChannelExtent& extent = given.extent;
  if (study.realizations > extent.realizations) {
    refuse("realizations: {} are asked for, but {} holds {}", *study.realizations,
           study.channels.string(), extent.realizations);
  }
  extent.realizations = study.realizations.value_or(extent.realizations);
  study.realizations = extent.realizations;
  take_counts(study.scenario, extent);
  check_keys(study);
  Job job{checked_work_list(std::move(study), shard_index, shard_count), std::move(given)};
  if (job.work_list.moves_users()) check_user_directions(job);
  return job;
}

void check_user_directions(const Job& job) {
  if (!job.given) return;
  const ChannelExtent& extent = job.given->extent;
  if (extent.first_without_user_directions.value_or(extent.realizations) >= extent.realizations)
    return;
  refuse(
      "{}: user_region needs each path's direction at its user, but {}; `draw` gives them if it "
      "has a user_region too",
      job.work_list.study().channels.string(),
      extent.has_user_directions ? fmt::format("a user of realization {} lacks user_directions",
                                               *extent.first_without_user_directions)
                                 : "there are no user_directions");
}

ChannelSource source_of(const ChannelSet& channels) {
  if (channels.count < 1 || !channels.get) refuse("channels: there are no realizations");
  const auto checked = [get = channels.get](std::int64_t realization, ChannelExtent& extent) {
    Channels found = get(realization);
    with_place([&] { return fmt::format("channels: realization {}", realization); },
               [&] { validate_channels(found, extent); });
    return found;
  };
  ChannelSource source{{},
                       [checked](std::int64_t realization) {
                         ChannelExtent alone;
                         return checked(realization, alone);
                       },
                       channels.number};
  for (std::int64_t realization = 0; realization < channels.count; ++realization) {
    checked(realization, source.extent);
    if (channels.number) check_realization(channels.number(realization));
  }
  return source;
}

Study study_ending_at(const Scenario& scenario, std::uint64_t seed, std::int64_t realization) {
  check_realization(realization);
  Study study;
  study.scenario = scenario;
  study.seed = seed;
  study.realizations = realization + 1;
  return study;
}

void check_starts(const Job& job) {
  const Study& study = job.work_list.study();
  const ChannelExtent extent =
      job.given ? job.given->extent : ChannelExtent{.always_started = {false, false}};
  std::set<std::array<double, 3>> geometries;
  for_each_scenario(job.work_list, [&](const Scenario& scenario, const SchemeRow& scheme) {
    check_scheme(scheme, scenario);
    if (scenario.given_is_estimate && !job.given)
      refuse("given_is_estimate = true needs given channels, from --channels");
    for (const int side : {0, 1}) {
      const int antennas = antennas_of(scenario, side);
      const int started = extent.start_antennas.at(side);
      if (started > 0 && started != antennas) {
        refuse("{0}_antennas is {1}, but {2} gives start positions for {3}: set {0}_antennas={3}",
               side == 0 ? "tx" : "rx", antennas, study.channels.string(), started);
      }
      check_antennas_fit(scheme, scenario, side,
                         extent.always_started.at(side) || scheme.is_given());
    }
    if (extent.start_antennas != std::array{0, 0} &&
        geometries.insert({scenario.region, width_of(scenario), scenario.min_spacing}).second)
      check_given_starts(job, scenario);
  });
}

}  // namespace movant
