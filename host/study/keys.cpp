#include "host/study/keys.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "host/study/chosen_scheme.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

using Words = std::vector<std::string>;

struct Range {
  double low;
  double high;
  bool above_low = false;
};

double number_in(std::string_view text, const Range& range) {
  const std::optional<double> value = parse_number(text);
  if (!value) refuse("{} is not a number", in_quotes(text));
  if (!std::isfinite(*value)) refuse("{} is not a finite number", in_quotes(text));
  if (range.above_low && !(*value > range.low && *value <= range.high)) {
    refuse("{} is out of range: it must be above {} and at most {}", *value, range.low, range.high);
  }
  if (*value < range.low || *value > range.high) {
    refuse("{} is out of range: it must be from {} to {}", *value, range.low, range.high);
  }
  return *value + 0.0;
}

std::int64_t count_in(std::string_view text, double low, double high) {
  const double value = number_in(text, {low, high});
  if (value != std::floor(value)) refuse("{} is not a whole number", value);
  return static_cast<std::int64_t>(value);
}

int word_in(std::string_view text, const Words& words) {
  const auto found = std::find(words.begin(), words.end(), lower_case(trimmed(text)));
  if (found == words.end()) refuse("{} is not one of {}", in_quotes(text), joined(words, ", "));
  return static_cast<int>(found - words.begin());
}

Key count_key(const char* name, int Scenario::*member, int low, int high,
              Key::Scope scope = Key::kScenario) {
  return {name,
          ValueKind::kNumber,
          [=](Study& study, std::string_view text) {
            study.scenario.*member = static_cast<int>(count_in(text, low, high));
          },
          [=](const Study& study) { return std::to_string(study.scenario.*member); },
          scope,
          {},
          {},
          true};
}

Key number_key(const char* name, double Scenario::*member, Range range,
               Key::Scope scope = Key::kScenario) {
  return {
      name, ValueKind::kNumber,
      [=](Study& study, std::string_view text) { study.scenario.*member = number_in(text, range); },
      [=](const Study& study) { return fmt::to_string(study.scenario.*member); }, scope};
}

Key list_key(const char* name, std::vector<double> Scenario::*member, Range range) {
  return {
      name, ValueKind::kNumbers,
      [=](Study& study, std::string_view text) {
        std::vector<double> values;
        for (const std::string& item : split(text, ',')) values.push_back(number_in(item, range));
        study.scenario.*member = values;
      },
      [=](const Study& study) { return fmt::to_string(fmt::join(study.scenario.*member, ",")); }};
}

template <class Choice>
Key choice_key(const char* name, Choice Scenario::*member, const Words& words,
               Key::Scope scope = Key::kScenario) {
  return {name, std::is_same_v<Choice, bool> ? ValueKind::kFlag : ValueKind::kWord,
          [=](Study& study, std::string_view text) {
            study.scenario.*member = static_cast<Choice>(word_in(text, words));
          },
          [=](const Study& study) {
            const auto choice = static_cast<std::size_t>(study.scenario.*member);
            return choice < words.size() ? words[choice] : std::to_string(choice);
          },
          scope};
}

Key shorthand(const char* name, const Key& first, const Key& second) {
  return {name,
          first.kind,
          [=](Study& study, std::string_view text) {
            first.set(study, text);
            second.set(study, text);
          },
          first.get,
          first.scope,
          {first.name, second.name},
          {},
          first.is_count};
}

Key with_rival(Key key, const char* rival) {
  key.rival = rival;
  return key;
}

// Zero is "not in use", so that only one of the two units is ever written.
Key angle_error_key(const char* name, double Scenario::*member, double full_turn,
                    const char* rival) {
  return with_rival({name, ValueKind::kNumber,
                     [=](Study& study, std::string_view text) {
                       study.scenario.*member = number_in(text, {0, full_turn});
                     },
                     [=](const Study& study) {
                       return study.scenario.*member == 0 ? ""
                                                          : fmt::to_string(study.scenario.*member);
                     }},
                    rival);
}

Key optional_key(const char* name, std::optional<double> Scenario::*member, Range range) {
  return {
      name, ValueKind::kNumber,
      [=](Study& study, std::string_view text) { study.scenario.*member = number_in(text, range); },
      [=](const Study& study) {
        return study.scenario.*member ? fmt::to_string(*(study.scenario.*member)) : "";
      }};
}

// A seed can have more digits than a double holds. TOML's integers end at 2^63 − 1.
void set_seed(Study& study, std::string_view text) {
  text = trimmed(text);
  std::int64_t seed = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seed);
  if (end != text.data() + text.size() || text.empty()) {
    seed = count_in(text, 0, 0x1p53);
  } else if (error != std::errc{} || seed < 0) {
    refuse("{} is out of range: it must be from 0 to {}", in_quotes(text),
           std::numeric_limits<std::int64_t>::max());
  }
  study.seed = seed;
}

std::vector<Key> run_keys() {
  return {
      {"schemes", ValueKind::kSchemes, set_schemes,
       [](const Study& study) {
         Words names;
         for (const ChosenScheme& scheme : chosen_schemes(study)) names.push_back(scheme.text);
         return joined(names, ",");
       },
       Key::kRun},
      {"realizations", ValueKind::kNumber,
       [](Study& study, std::string_view text) {
         study.realizations = count_in(text, 1, limits::kRealizations);
       },
       [](const Study& study) {
         return study.realizations ? std::to_string(*study.realizations) : "";
       },
       Key::kRun},
      {"seed", ValueKind::kNumber, set_seed,
       [](const Study& study) { return std::to_string(study.seed); }, Key::kRun},
      {"precision", ValueKind::kWord,
       [](Study& study, std::string_view text) {
         study.precision = static_cast<Precision>(word_in(text, {"single", "double"}));
       },
       [](const Study& study) { return std::string(name_of(study.precision)); }, Key::kRun},
      {"channels", ValueKind::kWord,
       [](Study& study, std::string_view text) { study.channels = text; },
       [](const Study& study) { return study.channels.string(); }, Key::kRun},
  };
}

std::vector<Key> make_keys() {
  using S = Scenario;
  constexpr auto kRandom = Key::kRandomChannel;
  constexpr Range kPower{-150, 150};
  constexpr Range kNoise{-250, 100};
  constexpr Range kGain{-400, 100};
  constexpr Range kDistance{1e-3, 1e8};
  const Key downlink_users =
      count_key("downlink_users", &S::downlink_users, 0, limits::kUsers, kRandom);
  const Key uplink_users = count_key("uplink_users", &S::uplink_users, 0, limits::kUsers, kRandom);
  const Key tx_antennas = count_key("tx_antennas", &S::tx_antennas, 1, limits::kAntennas);
  const Key rx_antennas = count_key("rx_antennas", &S::rx_antennas, 1, limits::kAntennas);
  std::vector<Key> keys = run_keys();
  keys.insert(
      keys.end(),
      {
          shorthand("users", downlink_users, uplink_users),
          downlink_users,
          uplink_users,
          shorthand("antennas", tx_antennas, rx_antennas),
          tx_antennas,
          rx_antennas,
          number_key("region", &S::region, {0, limits::kRegion, true}),
          number_key("min_spacing", &S::min_spacing, {0, 2 * limits::kRegion}),
          count_key("paths", &S::paths, 1, limits::kPaths, kRandom),
          count_key("si_paths", &S::si_paths, 0, limits::kPaths, kRandom),
          number_key("distance_min_m", &S::distance_min_m, kDistance, kRandom),
          number_key("distance_max_m", &S::distance_max_m, kDistance, kRandom),
          number_key("downlink_power_dbm", &S::downlink_power_dbm, kPower),
          number_key("uplink_power_dbm", &S::uplink_power_dbm, kPower),
          number_key("noise_dbm", &S::noise_dbm, kNoise),
          list_key("downlink_noise_dbm", &S::downlink_noise_dbm, kNoise),
          number_key("si_db", &S::si_db, kGain, kRandom),
          number_key("iui_db", &S::iui_db, kGain, kRandom),
          number_key("reference_loss_db", &S::reference_loss_db, kGain, kRandom),
          number_key("path_loss_exponent", &S::path_loss_exponent, {0, 10}, kRandom),
          number_key("carrier_ghz", &S::carrier_ghz, {0, 1e6, true}),
          with_rival(list_key("weights", &S::weights, {0, 1e100}), "uplink_share"),
          with_rival(optional_key("uplink_share", &S::uplink_share, {0, 1}), "weights"),
          choice_key("duplex", &S::duplex, {"full", "downlink", "tdd"}),
          angle_error_key("angle_error_rad", &S::angle_error_rad, 6.2832, "angle_error_deg"),
          angle_error_key("angle_error_deg", &S::angle_error_deg, 360, "angle_error_rad"),
          number_key("gain_error_variance", &S::gain_error_variance, {0, 100}),
          choice_key("refit", &S::refit, {"false", "true"}),
          number_key("tolerance", &S::tolerance, {0, 1}),
          number_key("inner_tolerance", &S::inner_tolerance, {0, 1}),
          count_key("max_iterations", &S::max_iterations, 0, limits::kIterations),
          choice_key("start", &S::start, {"rzf", "mrt", "random"}),
          choice_key("order", &S::order, {"random", "cyclic"}),
          choice_key("projection", &S::projection, {"simplified", "full"}),
          count_key("effort", &S::effort, 1, limits::kEffort),
          choice_key("beams", &S::beams, {"auto", "fp", "best", "zf", "rzf", "mrt"}),
          optional_key("region_width", &S::region_width, {0, limits::kRegion}),
          number_key("port_spacing", &S::port_spacing, {0, 2 * limits::kRegion}),
          choice_key("fixed_array", &S::fixed_array, {"planar", "linear"}),
          number_key("rician_k", &S::rician_k, {0, 1e12}, kRandom),
          choice_key("directions", &S::directions, {"angles", "disc", "square"}, kRandom),
          count_key("tries", &S::tries, 1, limits::kTries),
          count_key("particles", &S::particles, 1, limits::kParticles),
          count_key("swarm_iterations", &S::swarm_iterations, 0, limits::kSwarmIterations),
          choice_key("objective", &S::objective, {"sum-rate", "proportional", "max-min"}),
          choice_key("robust", &S::robust, {"false", "true"}),
          choice_key("given_is_estimate", &S::given_is_estimate, {"false", "true"}),
      });
  return keys;
}

}  // namespace

const char* name_of(Precision precision) {
  return precision == Precision::kSingle ? "single" : "double";
}
const std::vector<Key>& all_keys() {
  static const std::vector<Key> keys = make_keys();
  return keys;
}

}  // namespace movant
