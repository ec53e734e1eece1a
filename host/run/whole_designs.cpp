#include "host/run/whole_designs.hpp"

#include <cmath>
#include <map>

#include "host/schemes/scheme_setup.hpp"
#include "host/study/design_faults.hpp"
#include "host/study/position_faults.hpp"
#include "host/util/messages.hpp"
#include "reference/receivers.hpp"

namespace movant {
namespace {

// The cases must have equal counts of antennas, and all or none must place their users.
void find_beams(Study study, const std::vector<DesignCase*>& cases, const Resources& resources) {
  study.scenario.tx_antennas = static_cast<int>(cases.front()->design.tx_positions.size());
  study.scenario.rx_antennas = static_cast<int>(cases.front()->design.rx_positions.size());
  if (has_user_positions(cases.front()->design) || study.scenario.beams != Beams::kBest)
    study.scenario.user_region = 0;
  RunOptions options;
  options.resources = resources;
  options.resources.notice = nullptr;
  options.channels = {std::ssize(cases),
                      [&](std::int64_t i) {
                        Channels placed =
                            reference::at_user_positions(cases[i]->channels, cases[i]->design);
                        placed.tx_start = cases[i]->design.tx_positions;
                        placed.rx_start = cases[i]->design.rx_positions;
                        return placed;
                      },
                      [&](std::int64_t i) { return cases[i]->realization; }};
  std::vector<Design> found;
  options.on_solution = [&](const Solution& solution) { found.push_back(design_in(solution)); };
  run(study, options);
  for (std::size_t i = 0; i < cases.size(); ++i) {
    Design& design = cases[i]->design;
    if (!has_user_positions(found[i])) {
      found[i].downlink_user_positions = design.downlink_user_positions;
      found[i].uplink_user_positions = design.uplink_user_positions;
    }
    design = std::move(found[i]);
  }
}

void find_missing_beams(const Study& asked, std::vector<DesignCase>& cases,
                        const Resources& resources) {
  const auto lacks_beams = [](const DesignCase& one) {
    return has_positions(one.design) && !has_beams(one.design);
  };
  if (std::ranges::none_of(cases, lacks_beams)) return;
  Study study = study_at_starts(asked);
  drop_channel_error(study.scenario);
  reset_keys(Key::kGivenChannel, study.scenario);
  if (study.scenario.beams == Beams::kAuto) study.scenario.beams = Beams::kBest;
  std::map<std::tuple<std::size_t, std::size_t, bool>, std::vector<DesignCase*>> by_size;
  for (DesignCase& one : cases) {
    const Design& design = one.design;
    if (lacks_beams(one) && position_faults(design.tx_positions, study.scenario, false).empty() &&
        position_faults(design.rx_positions, study.scenario, false).empty())
      by_size[{design.tx_positions.size(), design.rx_positions.size(), has_user_positions(design)}]
          .push_back(&one);
  }
  for (const auto& [size, alike] : by_size) find_beams(study, alike, resources);
}

}  // namespace

void add_receivers(const Scenario& scenario, const Channels& channels, Design& design) {
  if (design.rx_beamformer.empty())
    design.rx_beamformer = reference::mmse_receivers(scenario, channels, design);
  reference::normalize_columns(design.rx_beamformer);
}

void drop_beams(Design& design) {
  design.tx_beamformer = design.rx_beamformer = {};
  design.uplink_power_w = {};
}

void drop_channel_error(Scenario& scenario) {
  const bool is_robust_to_distortion = scenario.robust && has_distortion(scenario);
  reset_keys(Key::kError | Key::kRemedy, scenario);
  scenario.robust = is_robust_to_distortion;
}

void mention_idle_sweeps(const Study& study, const Notice& notice) {
  for (const Sweep& sweep : study.sweeps)
    warn(notice, fmt::format("the sweep over {} has no effect: only a run sweeps", sweep.key));
}

Study for_channels_as_they_are(Study study, const Notice& notice) {
  const Scenario& scenario = study.scenario;
  mention_idle_sweeps(study, notice);
  study.sweeps.clear();
  if (has_channel_error(scenario) && !scenario.given_is_estimate && !scenario.robust)
    tell(notice, "the channel error has no effect: the channels are taken as they are");
  study.realizations.reset();
  return study;
}

Resources one_core() {
  Resources resources;
  resources.backend = Backend::kCpu;
  resources.threads = 1;
  return resources;
}

Study study_at_starts(Study study) {
  study.sweeps.clear();
  study.realizations.reset();
  study.channels.clear();
  set_keys(study, {"schemes=fpas", "fixed_array=planar"});
  assign_keys(study, loosest_limits());
  return study;
}

std::vector<Evaluation> plain_rates(const Study& study, std::span<const DesignCase> cases,
                                    const Resources& resources, double slack) {
  std::vector<DesignCase> completed(cases.begin(), cases.end());
  find_missing_beams(study, completed, resources);
  std::vector<Evaluation> rates;
  for (auto& [realization, channels, design] : completed) {
    if (has_positions(design) && has_beams(design)) {
      add_receivers(study.scenario, channels, design);
      rates.push_back(reference::rates_of(study.scenario, channels, design));
      reference::judge_targets(study.scenario, channels, design, slack, rates.back());
    } else {
      rates.push_back({NAN, std::vector<double>(channels.downlink.size(), NAN),
                       std::vector<double>(channels.uplink.size(), NAN)});
    }
  }
  return rates;
}

}  // namespace movant
