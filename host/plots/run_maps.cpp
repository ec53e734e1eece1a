#include "host/plots/run_maps.hpp"

#include "host/run/drawn_channels.hpp"
#include "host/schemes/scheme_ports.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"
#include "movant/run.hpp"
#include "reference/receivers.hpp"

namespace movant {

Job reopen_job(const Manifest& manifest) {
  Job job = open_job(manifest.study, Notice{});
  if (!manifest.channels_fingerprint.empty() &&
      job.fingerprint(manifest.study.realizations.value()) != manifest.channels_fingerprint)
    refuse("{} has changed since the run", manifest.study.channels.string());
  return job;
}

std::vector<AntennaMap> maps_of(const Job& job, std::size_t point, std::size_t scheme,
                                std::int64_t realization, const std::optional<Solution>& saved) {
  const Study& study = job.work_list.study();
  const StudyPoint& at = job.work_list.points().at(point);
  const ChosenScheme& chosen = job.work_list.schemes().at(scheme);
  const SchemeRow& row = *chosen.row;
  if (row.is_given() && !saved) refuse("that needs --save solutions");
  const Scenario scenario = chosen.scenario_at(at.scenario);
  const Channels channels = channels_of(job, at.scenario).get(realization);
  const auto solved = [&](const Scenario& with, Scheme as) {
    return solve(with, channels, as, chosen.precision_in(study), study.seed, realization);
  };
  Solution after = saved ? *saved : solved(scenario, row.scheme);
  // rpa's one try is the random start, which is on the ports only for a scheme that stays on them.
  Scenario unsolved = scenario;
  reset_keys(Key::kGoal | Key::kSteps | Key::kFade | Key::kUserRoom, unsolved);
  unsolved.max_iterations = 0;
  unsolved.port_spacing = row.places_first() ? port_pitch(row, scenario) : 0;
  const Solution before =
      row.has_fixed_array() || row.is_given() ? after : solved(unsolved, Scheme::kRpa);
  after.label = chosen.name;
  after.sweep = at.sweep;
  if (before.failed || after.failed) refuse("realization {} failed", realization);
  if (after.tx_positions.size() != before.tx_positions.size() ||
      after.rx_positions.size() != before.rx_positions.size())
    refuse("its saved solution has other antennas");
  if (!has_user_region(scenario)) return {antenna_map(row, scenario, channels, before, after)};
  if (after.downlink_user_positions.size() != channels.downlink.size() ||
      after.uplink_user_positions.size() != channels.uplink.size())
    refuse("its saved solution has other users");
  return {antenna_map(row, scenario, reference::at_user_positions(channels, design_in(after)),
                      before, after),
          user_map(scenario, channels, after)};
}

}  // namespace movant
