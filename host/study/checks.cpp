#include "host/study/checks.hpp"

#include <cmath>
#include <numeric>

#include "host/schemes/scheme_setup.hpp"
#include "host/schemes/user_weights.hpp"
#include "host/study/arrays.hpp"
#include "host/study/chosen_scheme.hpp"
#include "host/study/keys.hpp"
#include "host/study/position_faults.hpp"
#include "host/util/messages.hpp"

namespace movant {

namespace {

double rounded_up(double length) { return std::ceil(length * 1e4 - 1e-8) / 1e4 + 0.0; }

void check_array_fits(const SchemeRow& row, const Scenario& scenario, const kernels::Ports& array,
                      const std::string& antennas) {
  const auto [width, height] = extent_of(positions_of(array, array.count));
  if (width <= width_of(scenario) * (1 + 1e-12) && height <= scenario.region * (1 + 1e-12)) return;
  refuse("{}: the fixed array of {}{} does not fit in {}; {} would do{}", antennas, row.name,
         row.placement == kernels::Placement::kAntennaSelection
             ? fmt::format(", with {} elements to select from,", array.count)
             : "",
         region_text(scenario),
         scenario.region_width ? fmt::format("region = {} by region_width = {}", rounded_up(height),
                                             rounded_up(width))
                               : fmt::format("a region of {}", rounded_up(std::max(width, height))),
         scenario.fixed_array == FixedArray::kLinear ? " with fixed_array = linear"
         : width_of(scenario) < scenario.region      ? ", or perhaps fixed_array = linear"
                                                     : "");
}

void check_lattice_fits(const Scenario& scenario, int count, const std::string& antennas) {
  const double pitch = spread_lattice(count, scenario).pitch;
  if (scenario.min_spacing <= pitch * (1 + 1e-12)) return;
  refuse("{}: the antennas do not fit in {} with min_spacing = {}; {} would do", antennas,
         region_text(scenario), scenario.min_spacing,
         scenario.region_width
             ? fmt::format("a min_spacing of {}", std::floor(pitch * 1e4 + 1e-8) / 1e4)
             : fmt::format("a region of {}",
                           rounded_up(scenario.min_spacing * side_of(tightest_lattice(count)))));
}

void check_ports_fit(const Scenario& scenario, const kernels::Ports& ports, int count,
                     const std::string& antennas) {
  const std::string grid =
      fmt::format("{} with port_spacing = {}{}", region_text(scenario), ports.pitch,
                  scenario.port_spacing == 0 ? ", the default of aps," : "");
  if (ports.count < count)
    refuse("{}: {} has only {}", antennas, grid, counted(ports.count, "port"));
  const std::int64_t room = std::ssize(port_lattice(ports, count));
  if (room < count)
    refuse("{}: {} has ports for only {} at min_spacing = {}", antennas, grid,
           counted(room, "antenna"), scenario.min_spacing);
}

void check_users_can_move(const SchemeRow& row, const Scenario& scenario) {
  if (!has_user_region(scenario)) return;
  const std::string asked = fmt::format("user_region = {}", scenario.user_region);
  if (row.placement != kernels::Placement::kGlobalSearch && !row.is_given() &&
      beams_of(row, scenario) != Beams::kBest)
    refuse(
        "{} cannot honour {}: only global and beams = best move the users. Give it :beams=best, "
        "or :user_region=0 to compare with it",
        row.name, asked);
  if (is_for_statistics(scenario))
    refuse("{} cannot go with placed_for = statistics: a user's best place is that for one fade",
           asked);
  if (scenario.bound == Bound::kTight)
    refuse(
        "{} cannot go with bound = tight, which is proved for fixed users; the simple bound holds",
        asked);
  if (scenario.robust && angle_error(scenario) > 0)
    refuse(
        "{} cannot go with robust = true under angle error, whose mean powers are those of fixed "
        "users",
        asked);
}

}  // namespace

void check_targets_can_be_met(const Scenario& scenario) {
  if (!is_for_least_power(scenario)) return;
  if (has_distortion(scenario))
    refuse(
        "objective = least-power cannot go with {}_distortion_db: its powers are those for ideal "
        "radios",
        scenario.tx_distortion_db ? "tx" : "rx");
  if (scenario.robust)
    refuse(
        "objective = least-power cannot honour robust = true; refit = true meets the targets on "
        "the true channel");
}

void check_ranges(const Study& study) {
  Study scratch;
  for (const Key& key : all_keys()) {
    const std::string text = key.get(study);
    if (!key.parts.empty() || (text.empty() && key.name != "schemes")) continue;
    set_key(scratch, key, text);
    if (!key.rival.empty() && !find_key(key.rival).get(study).empty()) {
      refuse("{} and {} say the same thing: give only one", key.name, key.rival);
    }
  }
}

void check_consistency(const Scenario& scenario) {
  const int users = scenario.downlink_users + scenario.uplink_users;
  if (users == 0) refuse("downlink_users and uplink_users are both 0: there must be some users");
  if (scenario.distance_min_m > scenario.distance_max_m) {
    refuse("distance_min_m ({}) is above distance_max_m ({})", scenario.distance_min_m,
           scenario.distance_max_m);
  }
  if (!scenario.weights.empty()) {
    if (std::ssize(scenario.weights) != users) {
      refuse("weights: {} given, but {} downlink and {} uplink users need {}",
             scenario.weights.size(), scenario.downlink_users, scenario.uplink_users, users);
    }
    if (std::accumulate(scenario.weights.begin(), scenario.weights.end(), 0.0) == 0)
      refuse("weights: they are all 0");
  }
  if (scenario.uplink_share) {
    if (*scenario.uplink_share > 0 && scenario.uplink_users == 0)
      refuse("uplink_share: it must be 0 without uplink users");
    if (*scenario.uplink_share < 1 && scenario.downlink_users == 0)
      refuse("uplink_share: it must be 1 without downlink users");
  }
  if (scenario.target_rate.size() != 1 && std::ssize(scenario.target_rate) != users) {
    refuse(
        "target_rate: {} given, but it takes one for all, or {} for {} downlink and {} uplink "
        "users",
        scenario.target_rate.size(), users, scenario.downlink_users, scenario.uplink_users);
  }
  if (is_for_least_power(scenario) && std::ranges::max(user_targets(scenario)) == 0)
    refuse("target_rate: no user who is served has both a weight and a target above 0");
  if (!scenario.downlink_noise_dbm.empty() &&
      std::ssize(scenario.downlink_noise_dbm) != scenario.downlink_users) {
    refuse("downlink_noise_dbm: {} given, but there are {} downlink users",
           scenario.downlink_noise_dbm.size(), scenario.downlink_users);
  }
}

void check_snr(const Study& study, const Notice& notice) {
  if (!draws_by_snr(study)) return;
  for (const Key& key : all_keys()) {
    if (key.affects(Key::kPathLoss) && is_changed(study, key))
      refuse("snr_db takes the place of {}: give only one", key.name);
    if (key.affects(Key::kLevel) && is_swept(study, key.name))
      warn(notice, fmt::format("snr_db holds the users' SNR, so the sweep over {} changes only "
                               "the interference; sweep snr_db to change the SNR",
                               key.name));
  }
  for (const ChosenScheme& scheme : chosen_schemes(study)) {
    for (const Assignment& setting : scheme.settings) {
      if (setting.key->affects(Key::kLevel))
        refuse("{}: with snr_db, {} cannot be set on one scheme, as it would change the channels",
               scheme.name, setting.key->name);
    }
  }
}

void check_scheme(const SchemeRow& row, const Scenario& scenario) {
  Study study;
  study.scenario = scenario;
  const auto text = [&](const char* key) {
    return fmt::format("{} = {}", key, find_key(key).get(study));
  };
  const bool has_own_beams = scenario.beams != Beams::kAuto && scenario.beams != Beams::kBest;
  if (scenario.objective != Objective::kSumRate) {
    if (!row.honours("objective"))
      refuse(
          "{} cannot honour {}, as it maximises the sum rate; give it :objective=sum-rate to "
          "compare with it",
          row.name, text("objective"));
    if (has_own_beams && scenario.beams != Beams::kControlled)
      refuse("{} cannot honour {}; that needs beams = best or controlled", text("beams"),
             text("objective"));
  }
  check_targets_can_be_met(scenario);
  check_users_can_move(row, scenario);
  if (scenario.robust) {
    if (!row.honours("robust"))
      refuse("{} cannot honour robust = true; give it :robust=false to compare with it", row.name);
    if (has_own_beams && scenario.beams != Beams::kFp)
      refuse("{} cannot honour robust = true; that needs beams = fp or best", text("beams"));
  }
  const Beams score = row.honours("score") ? scenario.score : Beams::kAuto;
  if (are_iterated(score))
    refuse("{} cannot honour {}: layouts are ranked by controlled, rzf, zf or mrt", row.name,
           text("score"));
  for (const auto& [key, beams] : {std::pair{"beams", scenario.beams}, {"score", score}}) {
    if (beams == Beams::kZf && scenario.downlink_users > scenario.tx_antennas)
      refuse(
          "{0} = zf: downlink_users = {1} is more than tx_antennas = {2} can null; {0} = rzf would "
          "do",
          key, scenario.downlink_users, scenario.tx_antennas);
  }
  const double pitch = port_pitch(row, scenario);
  if (pitch > 0 && ports_along(width_of(scenario), pitch) * ports_along(scenario.region, pitch) >
                       limits::kPorts) {
    refuse("port_spacing = {}: {} would have more than the limit of {} ports", pitch,
           region_text(scenario), limits::kPorts);
  }
}

void check_antennas_fit(const SchemeRow& row, const Scenario& scenario, int side, bool started) {
  const int count = antennas_of(scenario, side);
  const std::string antennas = fmt::format("{}_antennas = {}", side == 0 ? "tx" : "rx", count);
  const kernels::Ports ports = ports_of(row, scenario, side);
  if (ports.exist() && row.has_fixed_array())
    return check_array_fits(row, scenario, ports, antennas);
  if (ports.exist()) return check_ports_fit(scenario, ports, count, antennas);
  if (started) return;
  check_lattice_fits(scenario, count, antennas);
  if (row.has_fixed_array())
    check_array_fits(row, scenario, fixed_array(scenario, count), antennas);
}

}  // namespace movant
