// What to solve. docs/scenarios.md describes every key.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "movant/choices.hpp"
#include "movant/common.hpp"

namespace movant {

/// kGiven is someone else's: see GivenScheme.
enum class Scheme {
  kFpBsum,
  kGlobal,
  kFpas,
  kFpGd,
  kFpSca,
  kScaBsum,
  kFpBsumHd,
  kRpa,
  kAs,
  kAps,
  kPso,
  kGiven
};

/// The system and the solver's settings. Members are named as the keys of a scenario file.
struct Scenario {
  int downlink_users = 4;
  int uplink_users = 4;
  int tx_antennas = 4;
  int rx_antennas = 4;
  double region = 4;
  double min_spacing = 0.5;
  int paths = 8;
  int si_paths = 6;
  double distance_min_m = 20;
  double distance_max_m = 100;
  double downlink_power_dbm = 40;
  double uplink_power_dbm = 10;
  double noise_dbm = -90;
  std::vector<double> downlink_noise_dbm;  ///< one a user; empty for noise_dbm
  double si_db = -90;
  double iui_db = -90;
  double reference_loss_db = -40;
  double path_loss_exponent = 2.8;
  double carrier_ghz = 30;
  std::vector<double> weights;  ///< downlink users first; empty for equal weights
  std::optional<double> uplink_share;
  Duplex duplex = Duplex::kFull;
  double angle_error_rad = 0;
  double angle_error_deg = 0;
  double gain_error_variance = 0;
  bool refit = false;
  double tolerance = 1e-3;
  double inner_tolerance = 1e-3;
  int max_iterations = 500;
  Start start = Start::kRzf;
  Order order = Order::kRandom;
  Projection projection = Projection::kSimplified;
  int effort = 1;

  Beams beams = Beams::kAuto;
  std::optional<double> region_width = {};  ///< by default, `region`
  double port_spacing = 0;
  FixedArray fixed_array = FixedArray::kPlanar;
  double rician_k = 0;
  Directions directions = Directions::kAngles;
  int tries = 1;
  int particles = 100;
  int swarm_iterations = 100;
  Objective objective = Objective::kSumRate;
  bool robust = false;
  bool given_is_estimate = false;
  Beams score = Beams::kAuto;
  Bound bound = Bound::kSimple;
  std::optional<double> snr_db = {};            ///< in place of the distances and the path loss
  std::optional<double> tx_distortion_db = {};  ///< none for an ideal transmitter
  std::optional<double> rx_distortion_db = {};
  PlacedFor placed_for = PlacedFor::kFade;
  std::vector<double> target_rate = {1};  ///< one value, or one a user with the downlink first
  double user_region = 0;
};

/// One key and the values that it takes, written as for `--set`.
struct Sweep {
  std::string key;
  std::vector<std::string> values;
  std::string warning = {};  ///< about how it was written; a run passes it on
};

/// All that decides the results of a run.
struct Study {
  Scenario scenario;
  std::vector<Scheme> schemes{Scheme::kFpBsum};
  std::vector<Sweep> sweeps;                 ///< their product; the last varies fastest
  std::optional<std::int64_t> realizations;  ///< by default 10000, or all in `channels`
  std::uint64_t seed = 1;
  Precision precision = Precision::kSingle;
  std::filesystem::path channels;  ///< empty for random channels
  /// Empty, or each of `schemes` with keys of its own, as in "fpas:antennas=8:label=Fixed". The key
  /// `schemes` sets both.
  std::vector<std::string> scheme_texts = {};
  /// A half-width such as "0.01", or a share of the estimate such as "10%". The run ends once its
  /// 95% intervals are that narrow, and `realizations` is then the most that it may take.
  std::string until = {};
  std::vector<double> outage_rates = {};  ///< in bit/s/Hz; they imply `user_rates`
  bool user_rates = false;                ///< whether to report single users' rates
};

/// Reads a TOML scenario file, or the scenario of a folder of results.
MOVANT_API Study read_study(const std::filesystem::path& file);

/// Applies settings of the form KEY=VALUE, with any key that a scenario file may hold.
MOVANT_API void set_keys(Study& study, const std::vector<std::string>& settings);

/// Adds sweeps of the form KEY=V1,V2 or KEY=FROM:STEP:TO, in place of any over the same keys.
MOVANT_API void set_sweeps(Study& study, const std::vector<std::string>& sweeps);

/// The scheme's name on the command line and in files.
MOVANT_API const char* name_of(Scheme scheme);

/// Every scheme of movant's own.
MOVANT_API std::vector<Scheme> all_schemes();

}  // namespace movant
