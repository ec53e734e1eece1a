#include "host/study/keys.hpp"

#include <algorithm>
#include <array>

#include "host/study/chosen_scheme.hpp"
#include "host/study/key_storage.hpp"
#include "host/study/limits.hpp"
#include "host/study/until.hpp"
#include "host/util/members.hpp"

namespace movant {
namespace {

constexpr Key::Storage kSchemeList{
    ValueKind::kSchemes,
    [](const Key& /*key*/, Study& study, std::string_view text) { set_schemes(study, text); },
    [](const Key& /*key*/, const Study& study) {
      std::vector<std::string> texts;
      for (const ChosenScheme& scheme : chosen_schemes(study)) texts.push_back(scheme.text);
      return joined(texts, ",");
    }};

constexpr Key::Storage kShorthand{
    .kind = ValueKind::kNumber,
    .set =
        [](const Key& key, Study& study, std::string_view text) {
          for (const std::string& part : split(key.parts, ' ')) find_key(part).set(study, text);
        },
    .get = [](const Key& key,
              const Study& study) { return find_key(split(key.parts, ' ').front()).get(study); },
    .is_count = true};

constexpr Key::Storage kUntil{ValueKind::kWord,
                              [](const Key& /*key*/, Study& study, std::string_view text) {
                                const std::optional<Until> until = parse_until(text);
                                study.until = until ? until->text() : "";
                              },
                              [](const Key& /*key*/, const Study& study) { return study.until; }};

constexpr Key::Storage kThresholds{
    ValueKind::kNumbers,
    [](const Key& key, Study& study, std::string_view text) {
      const auto rates = parse_value<std::vector<double>>(text, key.range);
      if (rates.empty()) refuse("it is empty; give rates in bit/s/Hz, such as 1,2");
      if (rates.size() > limits::kOutageRates)
        refuse("there are more than the limit of {}", limits::kOutageRates);
      for (const double rate : rates) {
        if (std::ranges::count(rates, rate) > 1) refuse("{} is given twice", rate);
      }
      study.outage_rates = rates;
    },
    [](const Key& /*key*/, const Study& study) { return value_text(study.outage_rates); }};

// It is written only if it is set, since `outage_rates` can imply it.
constexpr Key::Storage kUserRates{ValueKind::kFlag,
                                  storage_in_study<bool, &Study::user_rates>().set,
                                  [](const Key& /*key*/, const Study& study) -> std::string {
                                    return study.user_rates ? "true" : "";
                                  }};

// The word `none` undoes an earlier setting.
template <std::optional<double> Scenario::*Member>
constexpr Key::Storage kNumberOrNone = [] {
  Key::Storage storage = storage_in_scenario<std::optional<double>, Member>();
  storage.set = [](const Key& key, Study& study, std::string_view text) {
    study.scenario.*Member = lower_case(trimmed(text)) == "none"
                                 ? std::nullopt
                                 : std::optional(number_in(text, key.range));
  };
  return storage;
}();

// One number for all the users, or one for each.
template <std::vector<double> Scenario::*Member>
constexpr Key::Storage kOneOrEach = [] {
  Key::Storage storage = storage_in_scenario<std::vector<double>, Member>();
  storage.kind = ValueKind::kNumberOrNumbers;
  return storage;
}();

constexpr Key::Range above_zero(double high) { return {0, high, true}; }
constexpr Key::Range kPower{-150, 150};
constexpr Key::Range kNoise{-250, 100};
constexpr Key::Range kGain{-400, 100};
constexpr Key::Range kShareOfPower{-300, 0};
constexpr Key::Range kDistance{1e-3, 1e8};
constexpr Key::Range kSpacing{0, 2 * limits::kRegion};

// A key has its member's name. An enum's words are those of its values.
#define MOVANT_KEY(name) #name, storage_in_scenario < decltype(Scenario::name), &Scenario::name>()
#define MOVANT_RUN_KEY(name) #name, storage_in_study < decltype(Study::name), &Study::name>()

// Files list the keys in this order.
// clang-format off
constexpr auto kKeys = [] {
  using enum Key::Effect;
  return std::to_array<Key>({
    {"schemes", kSchemeList, {}, {}, kRun},
    {MOVANT_RUN_KEY(realizations), {}, {1, limits::kRealizations}, kRun},
    {MOVANT_RUN_KEY(seed), {}, {0, 0x1p53}, kRun},
    {MOVANT_RUN_KEY(precision), {}, {}, kRun},
    {MOVANT_RUN_KEY(channels), {}, {}, kRun},
    {"until", kUntil, {}, {}, kRun | kStatistics},
    {"outage_rates", kThresholds, {}, {0, 1e6}, kRun | kStatistics},
    {"user_rates", kUserRates, {}, {}, kRun | kStatistics},
    {"users", kShorthand, "Users in each direction",
     {}, kSize | kRandomChannel, {}, "downlink_users uplink_users"},
    {MOVANT_KEY(downlink_users), "Downlink users", {0, limits::kUsers}, kSize | kRandomChannel},
    {MOVANT_KEY(uplink_users), "Uplink users", {0, limits::kUsers}, kSize | kRandomChannel},
    {"antennas", kShorthand, "Antennas on each side", {}, kSize, {}, "tx_antennas rx_antennas"},
    {MOVANT_KEY(tx_antennas), "Transmit antennas", {1, limits::kAntennas}, kSize},
    {MOVANT_KEY(rx_antennas), "Receive antennas", {1, limits::kAntennas}, kSize},
    {MOVANT_KEY(region), "Side of the region (wavelengths)", above_zero(limits::kRegion), kRoom},
    {MOVANT_KEY(min_spacing), "Least spacing (wavelengths)", kSpacing, kClearance},
    {MOVANT_KEY(paths), "Paths of each user", {1, limits::kPaths}, kSize | kRandomChannel},
    {MOVANT_KEY(si_paths), "Self-interference paths", {0, limits::kPaths}, kSize | kRandomChannel},
    {MOVANT_KEY(distance_min_m), "Least distance (m)", kDistance, kRandomChannel | kPathLoss},
    {MOVANT_KEY(distance_max_m), "Greatest distance (m)", kDistance, kRandomChannel | kPathLoss},
    {MOVANT_KEY(downlink_power_dbm), "Downlink power (dBm)", kPower, kLevel},
    {MOVANT_KEY(uplink_power_dbm), "Uplink power (dBm)", kPower, kLevel},
    {MOVANT_KEY(noise_dbm), "Noise power (dBm)", kNoise, kLevel},
    {MOVANT_KEY(downlink_noise_dbm), "Downlink noise powers (dBm)", kNoise, kLevel},
    {MOVANT_KEY(si_db), "Self-interference gain (dB)", kGain, kRandomChannel},
    {MOVANT_KEY(iui_db), "Inter-user gain (dB)", kGain, kRandomChannel},
    {MOVANT_KEY(reference_loss_db), "Mean gain at 1 m (dB)", kGain, kRandomChannel | kPathLoss},
    {MOVANT_KEY(path_loss_exponent), "Path-loss exponent", {0, 10}, kRandomChannel | kPathLoss},
    {MOVANT_KEY(carrier_ghz), "Carrier frequency (GHz)", above_zero(1e6)},
    {MOVANT_KEY(weights), "Users' weights", {0, 1e100}, {}, "uplink_share"},
    {MOVANT_KEY(uplink_share), "Uplink's share of the weight", {0, 1}, {}, "weights"},
    {MOVANT_KEY(duplex), "Duplex mode"},
    {MOVANT_KEY(angle_error_rad), "Range of the angle error (rad)",
     {0, 6.2832}, kError, "angle_error_deg"},
    {MOVANT_KEY(angle_error_deg), "Range of the angle error (degrees)",
     {0, 360}, kError, "angle_error_rad"},
    {MOVANT_KEY(gain_error_variance), "Variance of the gain error (relative)", {0, 100}, kError},
    {MOVANT_KEY(refit), "Beams refitted", {}, kRemedy},
    {MOVANT_KEY(tolerance), "Tolerance (relative)", {0, 1}, kIterations},
    {MOVANT_KEY(inner_tolerance), "Inner tolerance (relative)", {0, 1}},
    {MOVANT_KEY(max_iterations), "Most iterations", {0, limits::kIterations}, kIterations},
    {MOVANT_KEY(start), "First beams", {}, kIterations},
    {MOVANT_KEY(order), "Order of the antennas"},
    {MOVANT_KEY(projection), "Projection"},
    {MOVANT_KEY(effort), "Effort", {1, limits::kEffort}},
    {MOVANT_KEY(beams), "Beams", {}, kSteps},
    {MOVANT_KEY(region_width), "Width of the region (wavelengths)", {0, limits::kRegion}, kRoom},
    {MOVANT_KEY(port_spacing), "Spacing of the ports (wavelengths)", kSpacing, kClearance},
    {MOVANT_KEY(fixed_array), "Fixed array"},
    {MOVANT_KEY(rician_k), "Rician factor (linear)", {0, 1e12}, kRandomChannel},
    {MOVANT_KEY(directions), "Directions of the paths", {}, kRandomChannel},
    {MOVANT_KEY(tries), "Random layouts", {1, limits::kTries}, kSteps},
    {MOVANT_KEY(particles), "Particles", {1, limits::kParticles}},
    {MOVANT_KEY(swarm_iterations), "Iterations of the swarm", {0, limits::kSwarmIterations}},
    {MOVANT_KEY(objective), "Objective", {}, kGoal},
    {MOVANT_KEY(robust), "Robust design", {}, kGoal | kRemedy},
    {MOVANT_KEY(given_is_estimate), "Given channels are the estimate", {}, kGivenChannel},
    {MOVANT_KEY(score), "Beams that rank layouts", {}, kSteps},
    {MOVANT_KEY(bound), "Upper bound", {}, kSteps},
    {MOVANT_KEY(snr_db), "SNR (dB)", {-150, 150}, kRandomChannel},
    {"tx_distortion_db", kNumberOrNone<&Scenario::tx_distortion_db>,
     "Transmitter's distortion (dB)", kShareOfPower, kDistortion},
    {"rx_distortion_db", kNumberOrNone<&Scenario::rx_distortion_db>,
     "Receiver's distortion (dB)", kShareOfPower, kDistortion},
    {MOVANT_KEY(placed_for), "Antennas placed for", {}, kFade},
    {"target_rate", kOneOrEach<&Scenario::target_rate>,
     "Target rate (bit/s/Hz)", {0, limits::kTargetRate}, kTarget},
    {MOVANT_KEY(user_region), "Side of each user's region (wavelengths)",
     {0, limits::kRegion}, kUserRoom},
  });
}();
// clang-format on

#undef MOVANT_KEY
#undef MOVANT_RUN_KEY

constexpr bool names_keys(std::string_view words) {
  return !any_word(words, [](std::string_view word) {
    return std::ranges::count(kKeys, word, &Key::name) != 1;
  });
}

constexpr bool is_sound(const Key& key) {
  const bool has_numbers =
      key.kind_of("") == ValueKind::kNumber || key.kind_of("") == ValueKind::kNumbers;
  return names_keys(key.name) && names_keys(key.rival) && names_keys(key.parts) &&
         (has_numbers && key.parts.empty()) == (key.range.low < key.range.high) &&
         key.affects(Key::kRun) == key.label.empty();
}

constexpr bool is_member_of_scenario(const Key& key) {
  return !key.affects(Key::kRun) && key.parts.empty();
}

static_assert(std::ranges::count_if(kKeys, is_member_of_scenario) == member_count<Scenario>(),
              "a member of Scenario needs a row here");
static_assert(std::ranges::all_of(kKeys, is_sound),
              "a row is repeated, names an unknown key, or lacks its range or label");
static_assert(names_keys(kKeysOfSomeSchemes), "the scheme table lists an unknown key");

}  // namespace

std::span<const Key> all_keys() { return kKeys; }

const char* name_of(Precision precision) {
  return precision == Precision::kSingle ? "single" : "double";
}

}  // namespace movant
