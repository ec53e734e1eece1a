// One realization of the propagation. Gains are linear amplitudes, path loss included.
#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "movant/scenario.hpp"

namespace movant {

/// A position in wavelengths, or a direction (sinθ cosφ, cosθ).
using Vector2 = std::array<double, 2>;
/// A list of rows.
using ComplexRows = std::vector<std::vector<std::complex<double>>>;

/// A user's channel at x is Σ_l gains[l] exp(−j2π directions[l]·x). A blocked user has no paths.
struct UserPaths {
  std::vector<Vector2> directions;
  std::vector<std::complex<double>> gains;
  /// Empty, or each path's direction e at the user. With its antenna at u, the path's gain is
  /// multiplied by exp(−j2π e·u).
  std::vector<Vector2> user_directions = {};
};

struct SelfInterference {
  std::vector<Vector2> rx_directions;
  std::vector<Vector2> tx_directions;
  ComplexRows response;  ///< receive direction × transmit direction
};

/// All but the users may be left empty.
struct Channels {
  std::vector<UserPaths> downlink;
  std::vector<UserPaths> uplink;
  SelfInterference self_interference;
  ComplexRows inter_user;  ///< downlink user × uplink user
  std::vector<Vector2> tx_start;
  std::vector<Vector2> rx_start;
  /// They have the scenario's errors already, so they are solved and scored as they are. `robust`
  /// still allows for the errors, and `refit` is idle. The key `given_is_estimate` outranks this.
  bool is_estimate = false;
};

/// The random channels that a run with this seed uses for one realization.
MOVANT_API Channels draw_channels(const Scenario& scenario, std::uint64_t seed,
                                  std::int64_t realization);

/// Reads a whole .json, .csv or .mat channel file. A run streams its Study::channels instead.
MOVANT_API std::vector<Channels> read_channels(const std::filesystem::path& file);
/// As that, and tells `notice` what was read, what was ignored and what looks implausible.
MOVANT_API std::vector<Channels> read_channels(const std::filesystem::path& file,
                                               const Notice& notice);

/// Realizations that are had on demand. `get` may be called from several threads at once.
struct ChannelSet {
  std::int64_t count = 0;
  std::function<Channels(std::int64_t realization)> get;
  /// Each one's number in the run that it came from, which chooses its random start and its errors.
  /// By default it is its place in the set.
  std::function<std::int64_t(std::int64_t realization)> number = {};
};

/// The channels that the study would use. With `estimate`, as a solver sees them when it places its
/// antennas.
MOVANT_API ChannelSet open_channels(const Study& study, bool estimate = false,
                                    const Notice& notice = {});

struct WriteOptions {
  bool overwrite = false;
  bool mat_v73 = false;  ///< MATLAB's HDF5 format, in place of v5
  Notice notice;
  Progress reading_progress = {};  ///< through the study's channel file
  bool estimate = false;           ///< write what a solver sees: with errors, or in another fade
  bool each_point = false;  ///< a file for each sweep point, even if all have the same channels
  /// Receives the file of each sweep point, in their order, once all are written.
  std::function<void(const std::filesystem::path&)> on_point_file = {};
};

/// Writes the channels that the study would use, in the format of the file's extension. If a sweep
/// changes them, each point gets a file, such as channels.paths=2.mat for channels.mat. Nothing is
/// written unless all can be.
MOVANT_API void write_channels(const Study& study, const std::filesystem::path& file,
                               const WriteOptions& options = {});

MOVANT_API void write_channel_set(const ChannelSet& channels, const std::filesystem::path& file,
                                  const WriteOptions& options = {});

}  // namespace movant
