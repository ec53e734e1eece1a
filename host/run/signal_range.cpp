#include "host/run/signal_range.hpp"

#include <algorithm>
#include <cmath>

#include "host/util/messages.hpp"

namespace movant {
namespace {

// Mean powers over the noise at one antenna, in dB, when the sender is at its limit.
struct Levels {
  double users = -HUGE_VAL;  // the strongest
  double self_interference = -HUGE_VAL;
};

// docs/method.md gives the losses that were measured up to these.
constexpr Levels kSingleRange{70, 70};

Levels levels_of(const Job& job, const Scenario& scenario) {
  const auto decibels = [](double power) { return 10 * std::log10(power); };
  const double nearest =
      scenario.reference_loss_db - scenario.path_loss_exponent * decibels(scenario.distance_min_m);
  const auto gain = [&](int side) {
    return job.given ? decibels(job.given->extent.user_power.at(side)) : nearest;
  };
  const double least_noise = scenario.downlink_noise_dbm.empty()
                                 ? scenario.noise_dbm
                                 : *std::min_element(scenario.downlink_noise_dbm.begin(),
                                                     scenario.downlink_noise_dbm.end());
  const bool downlink = scenario.downlink_users > 0;
  const bool uplink = scenario.uplink_users > 0 && scenario.duplex != Duplex::kDownlink;
  Levels levels;
  if (downlink) levels.users = scenario.downlink_power_dbm + gain(0) - least_noise;
  if (uplink)
    levels.users = std::max(levels.users, scenario.uplink_power_dbm + gain(1) - scenario.noise_dbm);
  if (scenario.snr_db && !job.given) levels.users = *scenario.snr_db;
  if (downlink && uplink && scenario.duplex == Duplex::kFull && scenario.si_paths > 0) {
    levels.self_interference = scenario.downlink_power_dbm - scenario.noise_dbm +
                               (job.given ? decibels(job.given->extent.si_power) : scenario.si_db);
  }
  return levels;
}

}  // namespace

void warn_of_range(const Job& job, const Notice& notice) {
  constexpr double kFaintest = -40;
  constexpr double kLoudest = 100;
  constexpr double kSlack = 1;  // for the sampling error of given channels
  const Study& study = job.work_list.study();
  double strongest = -HUGE_VAL;
  Levels in_single;
  for (const StudyPoint& point : job.work_list.points()) {
    for (const ChosenScheme& scheme : job.work_list.schemes()) {
      const Levels levels = levels_of(job, scheme.scenario_at(point.scenario));
      strongest = std::max(strongest, levels.users);
      if (scheme.precision_in(study) != Precision::kSingle) continue;
      in_single = {std::max(in_single.users, levels.users),
                   std::max(in_single.self_interference, levels.self_interference)};
    }
  }
  if (job.given && std::isfinite(strongest) && (strongest < kFaintest || strongest > kLoudest)) {
    warn(notice,
         fmt::format("the strongest user has a mean SNR of {:.0f} dB; gains must be "
                     "amplitudes with the path loss in them, and match noise_dbm and the powers",
                     strongest));
  }
  const bool by_users = in_single.users > kSingleRange.users + kSlack;
  if (by_users || in_single.self_interference > kSingleRange.self_interference + kSlack) {
    warn(notice, fmt::format("{} is {:.0f} dB above the noise. Past {} dB, single "
                             "precision may fall short of the best rate; add --precision double",
                             by_users ? "the strongest user" : "self-interference",
                             by_users ? in_single.users : in_single.self_interference,
                             by_users ? kSingleRange.users : kSingleRange.self_interference));
  }
}

}  // namespace movant
