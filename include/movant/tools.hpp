// The program's other commands. docs/command-line.md describes each.
#pragma once

#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

#include "movant/run.hpp"

namespace movant {

enum class Format { kTable, kJson };

/// Scores the solutions in a JSON Lines or .mat file on the study's channels, and names each
/// constraint that they break. Returns whether all of them are feasible.
MOVANT_API bool evaluate(const Study& study, const std::filesystem::path& solutions, Format format,
                         std::ostream& report, const Notice& notice = {});
/// As that, and tells `progress` of the way through the channel file and then the solutions.
MOVANT_API bool evaluate(const Study& study, const std::filesystem::path& solutions, Format format,
                         std::ostream& report, const Notice& notice, const Progress& progress);

struct EvaluateOptions {
  Format format = Format::kTable;
  double slack = kDefaultSlack;
  Notice notice = {};
  Progress progress = {};
};

MOVANT_API bool evaluate(const Study& study, const std::filesystem::path& solutions,
                         std::ostream& report, const EvaluateOptions& options);

/// Draws the figures of a run into its `figures` folder, and returns their paths.
/// `realization` chooses the map of antennas; by default it is the run's first.
MOVANT_API std::vector<std::filesystem::path> plot(const std::filesystem::path& run_folder,
                                                   std::optional<std::int64_t> realization = {},
                                                   const Notice& notice = {});

struct PlotOptions {
  std::string x = {};         ///< a swept key; by default the one with the most values
  std::string curves = {};    ///< another, with a curve for each value; by default one that fits
  std::string quantity = {};  ///< a column of rates, such as "least_rate"; by default the objective
  std::optional<std::int64_t> realization = {};  ///< for the maps
  std::int64_t point = 0;                        ///< of the sweep, for the maps
  Notice notice = {};
};

/// As plot(), with more choices.
MOVANT_API std::vector<std::filesystem::path> plot_run(const std::filesystem::path& run_folder,
                                                       const PlotOptions& options);

/// A key or a column of rates in words, with its unit.
MOVANT_API std::string axis_label(const std::string& key);

struct PaperOptions {
  std::vector<std::string> figures;  ///< empty for all
  std::filesystem::path out;
  std::int64_t realizations = 10000;
  std::uint64_t seed = 1;
  Precision precision = Precision::kSingle;
  bool overwrite = false;
  Resources resources;
};

/// Runs the paper's experiments, draws its figures and prints the table of its claims. Returns
/// whether every realization was solved.
MOVANT_API bool reproduce_paper(const PaperOptions& options, std::ostream& report);

struct BenchOptions {
  double seconds = 0.5;  ///< for each measurement
  Resources resources;
};

/// Measures this machine's throughput on the study's scenario and schemes.
MOVANT_API void benchmark(const Study& study, const BenchOptions& options, Format format,
                          std::ostream& report);

/// Describes the backends, devices and limits. With `self_test` it also compares the backends with
/// each other and with the plain reference, and returns whether they agree.
MOVANT_API bool describe_machine(bool self_test, Format format, std::ostream& report);
/// As that, and tells `notice` of a long wait for the driver.
MOVANT_API bool describe_machine(bool self_test, Format format, std::ostream& report,
                                 const Notice& notice);

}  // namespace movant
