// Solving: one realization, or a Monte Carlo study.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "movant/designs.hpp"

namespace movant {

enum class Backend { kAuto, kCpu, kCuda };
enum class Route { kAuto, kFused, kLibrary };

/// Where to compute, and whom to tell. Callbacks are called one at a time, from any thread.
struct Resources {
  Backend backend = Backend::kAuto;
  Route route = Route::kAuto;
  int threads = 0;           ///< of the CPU backend; 0 for every core
  int batch = 0;             ///< realizations at a time; 0 to fit the memory
  std::vector<int> devices;  ///< GPUs; empty for the first
  Notice notice;
  Progress progress;               ///< through the realizations
  Progress reading_progress = {};  ///< through a channel file, before that
  /// Once any thread sets it, the work ends within about a second by throwing std::runtime_error.
  /// The rows that were finished stay saved.
  std::shared_ptr<const std::atomic<bool>> stop = {};
  /// Under `until`, hears after each check how wide the widest interval is, as in "±0.02, for
  /// ±0.01". The total of `progress` is then a forecast.
  Notice narrowing = {};
};

struct RunOptions {
  Resources resources;
  std::filesystem::path out;  ///< the folder for the results; empty for none
  bool save_solutions = false;
  bool save_trace = false;
  bool save_mat = false;
  bool overwrite = false;
  bool resume = false;
  int shard_index = 0;
  int shard_count = 1;
  /// Under mpirun or srun, share the work among the ranks. Only rank 0's summary has points.
  bool use_mpi = false;
  /// Receives each new solution, in order, with its trace if `save_trace` is set. Not under MPI.
  std::function<void(const Solution&)> on_solution;
  /// Files that were read for this run, such as its scenario, and that `overwrite` must spare.
  std::vector<std::filesystem::path> inputs = {};

  std::vector<GivenScheme> given = {};
  double slack = kDefaultSlack;  ///< a given design that breaks a constraint by more has failed
  /// In place of the study's channels. A run with `out` needs them in a file instead.
  std::optional<ChannelSet> channels = {};
  /// Receives the new rows, in order. Under `until` the sweep's points take turns, as they do for
  /// `on_solution`.
  std::function<void(const std::vector<Row>&)> on_rows = {};
  /// If the study reports users' rates, receives those of the same rows just before. Each row has
  /// the most downlink users of any point and then the most uplink users, padded with NaN.
  std::function<void(const std::vector<double>&)> on_user_rates = {};
};

/// Runs the study. Realizations that fail are counted in the summary, and throw nothing.
MOVANT_API Summary run(const Study& study, const RunOptions& options = {});

/// Solves one realization on the CPU, with its trace. The channels set the user and path counts;
/// the seed and the index choose the random start, as in a run.
MOVANT_API Solution solve(const Scenario& scenario, const Channels& channels,
                          Scheme scheme = Scheme::kFpBsum, Precision precision = Precision::kDouble,
                          std::uint64_t seed = 1, std::int64_t realization = 0);

/// Some layouts for each realization. A side's positions are realization × layout × antenna × 2.
struct Layouts {
  std::int64_t per_realization = 0;
  const double* tx_positions = nullptr;
  const double* rx_positions = nullptr;
};

/// The objective of each layout under the scenario's `beams`, whose `auto` is `rzf`, on the
/// channels as they are. The layouts need not be feasible. The result is realization × layout.
/// `precision` is that of `fp` and `best`; the other beams are scored in double. Under `robust`
/// with channel error, those two give the rate that a robust design expects. Any distortion counts.
/// Under `least-power` it is the power in dBm, or NaN where a target is missed.
MOVANT_API std::vector<double> rates_at(const Scenario& scenario, const ChannelSet& channels,
                                        const Layouts& layouts, const Resources& resources = {},
                                        Precision precision = Precision::kSingle);
/// As that, with the seed of the search in `best`.
MOVANT_API std::vector<double> rates_at(const Scenario& scenario, const ChannelSet& channels,
                                        const Layouts& layouts, const Resources& resources,
                                        Precision precision, std::uint64_t seed);

/// Joins the folders of a study's shards into `out`, as if one run had written it.
MOVANT_API Summary merge(const std::vector<std::filesystem::path>& shards,
                         const std::filesystem::path& out, bool overwrite = false);
/// As that, and tells `notice` if the shards come from other releases.
MOVANT_API Summary merge(const std::vector<std::filesystem::path>& shards,
                         const std::filesystem::path& out, bool overwrite, const Notice& notice);

}  // namespace movant
