// Your own algorithm, as one more scheme of a run. docs/your-algorithm.md has examples.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "movant/results.hpp"

namespace movant {

/// How far a design may pass a limit, relatively. It lets single precision through.
inline constexpr double kDefaultSlack = 1e-6;

/// Positions alone, or a whole design. Positions alone get their beams and powers from the key
/// `beams`, whose `auto` is `best`. A whole design may leave out its receivers, and gets MMSE ones.
/// A side with no users may leave out its positions.
struct Design {
  std::vector<Vector2> tx_positions;
  std::vector<Vector2> rx_positions;
  ComplexRows tx_beamformer = {};  ///< antenna × user, in √W
  ComplexRows rx_beamformer = {};  ///< antenna × user, of any norm
  std::vector<double> uplink_power_w = {};
  std::optional<double> rate = {};  ///< that you expect; movant warns if it finds another
  std::string channels_id = {};     ///< of a channel file; other channels are then refused
  std::optional<std::int64_t> realization = {};  ///< in GivenScheme::designs; by default its place
  std::vector<double> trace = {};  ///< your algorithm's rate after each step, for the figures
  /// Under `user_region`: each from the centre of its own square. With neither, `beams = best`
  /// moves the users of positions alone, and otherwise they stay at the centres.
  std::vector<Vector2> downlink_user_positions = {};
  std::vector<Vector2> uplink_user_positions = {};
};

/// Neighbouring realizations at one sweep point, as a solver may see them. With these members,
/// solve() finds the run's own designs, and gives their rates on these channels. Under `placed_for
/// = statistics` the channels are another fade, and only the positions count.
struct DesignRequest {
  Scenario scenario;
  SweepPoint sweep;
  std::int64_t first_realization = 0;
  std::vector<Channels> channels;
  std::uint64_t seed = 1;
  Precision precision = Precision::kSingle;
  std::vector<std::int64_t> numbers = {};  ///< of the channels, as in ChannelSet
};

struct GivenScheme {
  /// It may carry keys, as in "mine:beams=zf", whose `beams` replace a whole design's. The scheme
  /// comes last, unless the study lists it as "given:label=NAME".
  std::string name;
  /// A design for each of the channels. Batches come one at a time, in any order and on any thread.
  std::function<std::vector<Design>(const DesignRequest&)> design = {};
  std::filesystem::path file = {};  ///< .mat or JSON Lines, in place of `design`
  /// Or these, at every point. A lone one without a number serves all.
  std::vector<Design> designs = {};
  /// For channels that were cut from a larger set: the number that each had there. A file's or
  /// these designs are matched to them, if they have numbers too.
  std::vector<std::int64_t> numbers = {};
};

/// A GivenScheme threw, and that ended the run. The message names the realization.
class MOVANT_API SchemeError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Violation {
  std::string constraint;
  std::string detail;
};

struct Evaluation {
  double rate = 0;
  std::vector<double> downlink_rates = {};
  std::vector<double> uplink_rates = {};
  std::vector<Violation> violations = {};
  /// All the power sent, or NaN unless every `target_rate` is met within the limits.
  double power_dbm = std::numeric_limits<double>::quiet_NaN();
  bool meets_targets = false;
};

/// Scores a design with plain Eigen code, on the channels as they are. Positions alone first get
/// their beams on those channels.
MOVANT_API Evaluation evaluate_design(const Scenario& scenario, const Channels& channels,
                                      const Design& design, double slack = kDefaultSlack);

}  // namespace movant
