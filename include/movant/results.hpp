// What a run gives back. Rates are in bit/s/Hz, computed in double precision on the true channel.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "movant/channels.hpp"

namespace movant {

/// The swept keys of one point, each with its value as text.
using SweepPoint = std::vector<std::pair<std::string, std::string>>;

/// One scheme's answer for one realization. If it failed, its rates are NaN and its arrays empty.
struct Solution {
  Scheme scheme = Scheme::kFpBsum;
  SweepPoint sweep;
  std::int64_t realization = 0;
  double rate = 0;
  double upper_bound = 0;
  std::vector<double> downlink_rates;  ///< of each user, unweighted
  std::vector<double> uplink_rates;
  int iterations = 0;
  bool converged = false;
  bool failed = false;
  std::vector<Vector2> tx_positions;
  std::vector<Vector2> rx_positions;
  ComplexRows tx_beamformer;  ///< antenna × user, in √W
  ComplexRows rx_beamformer;  ///< antenna × user, with unit columns
  std::vector<double> uplink_power_w;
  std::vector<double> trace;  ///< the rate at the start and after each iteration, if asked for
  std::string label = {};     ///< the scheme's name in tables and files
  /// Over the users who have a weight and a channel: what `max-min` and `proportional` maximise.
  double least_rate = 0;
  double geometric_mean_rate = 0;
  std::optional<double> expected_rate = {};  ///< what a robust design expects `rate` to be
  /// With `trace`, the progress that came before it: the best score of a placement at the start and
  /// after each step of its search, or the `trace` of a design that was given.
  std::vector<double> search_trace = {};
  double power_dbm = std::numeric_limits<double>::quiet_NaN();  ///< as in Row
  bool meets_targets = false;
  /// Under `user_region`: each from the centre of its own square.
  std::vector<Vector2> downlink_user_positions = {};
  std::vector<Vector2> uplink_user_positions = {};
};

/// A row of realizations.csv.
struct Row {
  int scheme = 0;  ///< its place in the run's list
  int point = 0;   ///< of the sweep
  std::int64_t realization = 0;
  double rate = 0;
  double downlink_rate = 0;
  double uplink_rate = 0;
  double upper_bound = 0;
  double least_rate = 0;
  double geometric_mean_rate = 0;
  int iterations = 0;
  int served_downlink_users = 0;
  int served_uplink_users = 0;
  bool converged = false;
  bool failed = false;
  /// In a study with `least-power`: all the power sent, or NaN unless it meets the targets.
  double power_dbm = std::numeric_limits<double>::quiet_NaN();
  bool meets_targets = false;
};

/// Over the realizations that did not fail. A figure that needs more of them than there are is NaN.
struct Statistic {
  double mean = 0;
  double standard_error = 0;
  double margin95 = 0;  ///< half the width of the mean's 95% interval
  double p05 = 0;
  double p50 = 0;
  double p95 = 0;
  /// The ends of each percentile's 95% interval.
  double p05_low = 0;
  double p05_high = 0;
  double p50_low = 0;
  double p50_high = 0;
  double p95_low = 0;
  double p95_high = 0;
};

/// How often a rate is below a threshold, among the realizations that did not fail.
struct Outage {
  double below = 0;  ///< the threshold
  double probability = 0;
  double low = 0;  ///< of its 95% interval
  double high = 0;
  std::int64_t count = 0;  ///< of the outages that were seen; with none, `high` is an upper limit
};

/// The unweighted rates of one direction's users, taken together.
struct UserRate {
  Statistic statistic;
  std::vector<double> percentiles;  ///< 0 to 100
};

/// One scheme at one sweep point.
struct PointSummary {
  Scheme scheme = Scheme::kFpBsum;
  SweepPoint sweep;
  std::int64_t realizations = 0;  ///< the failed ones included
  std::int64_t failed = 0;
  std::int64_t unconverged = 0;
  std::vector<std::int64_t> failed_realizations;  ///< the first 100
  double seconds = 0;                             ///< its share of the run's wall time
  Statistic rate;
  Statistic downlink_rate;  ///< the weighted parts that add up to `rate`
  Statistic uplink_rate;
  Statistic upper_bound;
  Statistic iterations;
  double served_downlink_users = 0;  ///< the mean number above an SINR of −10 dB
  double served_uplink_users = 0;
  std::optional<Statistic>
      difference;          ///< of the study's objective from the first scheme's, paired
  std::string label = {};  ///< the scheme's name in tables and files
  Statistic least_rate = {};
  Statistic geometric_mean_rate = {};
  /// What solved the beams: a value of the key `beams`, "sca", or "own" for whole designs that were
  /// given. Given designs of both kinds have both, as "own+best". Empty if a folder does not record
  /// it.
  std::string beams = {};
  /// The realizations that `difference` leaves out, since this scheme or the first failed on them
  /// or, for a difference of powers, missed a target.
  std::int64_t unpaired = 0;
  /// Its designs came from a file or from arrays, so `seconds` leaves out the time to find them.
  bool found_beforehand = false;
  /// For each of the study's `outage_rates`: of its leading measure, and of single users in each
  /// direction that has some.
  std::vector<Outage> outage = {};
  std::vector<Outage> downlink_user_outage = {};
  std::vector<Outage> uplink_user_outage = {};
  std::optional<UserRate> downlink_user_rate = {};
  std::optional<UserRate> uplink_user_rate = {};
  /// These three are for a study with `least-power`. The power is over the realizations that meet
  /// the targets, and the mean of `meets_targets` is their share.
  Statistic power_dbm = {};
  Statistic meets_targets = {};
  std::optional<Outage> missed_targets = {};  ///< the share of the others; its `below` is unused
};

struct Summary {
  Study study;  ///< with the counts that a channel file gave
  std::string backend;
  std::string device;
  int shard_index = 0;
  int shard_count = 1;
  std::vector<PointSummary> points;    ///< by sweep point, then by scheme
  std::string movant_version = {};     ///< several, if it was resumed or merged across releases
  std::optional<bool> until_met = {};  ///< if the study has an `until`
};

/// The summary of a finished run. It tells `notice` of statistics that an older folder lacks, and
/// those are NaN.
MOVANT_API Summary load_summary(const std::filesystem::path& folder, const Notice& notice = {});

/// The columns that a figure of any run can show. One with `least-power` also has "power_dbm".
MOVANT_API std::vector<std::string> all_quantities();

/// The contents of summary.json.
MOVANT_API std::string to_json(const Summary& summary);

/// The contents of summary.csv.
MOVANT_API std::string to_csv(const Summary& summary);

/// The table that `movant run` prints.
MOVANT_API std::string to_table(const Summary& summary);

struct TableOptions {
  bool latex = false;
  std::string quantity = {};  ///< a column of rates, whose means to give; by default the objective
  bool percentiles = false;   ///< adds the quantity's, with their intervals
  /// After the point; by default three, or more for narrow intervals.
  std::optional<int> digits = {};
  Notice notice = {};
};

/// What `movant table` prints.
MOVANT_API std::string to_table(const Summary& summary, const TableOptions& options);

}  // namespace movant
