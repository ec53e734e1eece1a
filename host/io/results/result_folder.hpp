// A folder of results that survives a crash. Rows are only ever appended, in order, and every other
// file appears whole or not at all. So whatever whole units the folder holds are a true beginning
// of the run, and summary.json appears only once the run is complete.
#pragma once

#include <chrono>
#include <optional>

#include "host/io/results/earlier_run.hpp"
#include "host/io/results/inspection.hpp"
#include "host/util/file.hpp"

namespace movant {

enum class IfOccupied { kRefuse, kOverwrite, kResume };

struct FolderOptions {
  IfOccupied if_occupied;
  std::vector<std::filesystem::path> inputs;
  Notice notice;
  // Of that many of the given channels.
  std::function<std::string(std::int64_t realizations)> fingerprint = {};
  // Of the designs for that run's units, in the form of its own.
  std::function<std::string(const Manifest& earlier)> designs_fingerprint = {};
};

// Makes the folder, and holds it against other runs for as long as the file is open.
File lock_folder(const std::filesystem::path& folder);

class ResultFolder {
 public:
  // The tally gets every unit that the folder holds, now or later.
  ResultFolder(std::filesystem::path path, Manifest manifest, const FolderOptions& options,
               const WorkList& work_list, Tally& tally);

  [[nodiscard]] const KeptUnits& kept() const { return earlier_runs_.kept(); }
  // The number of realizations from which the run is being extended, if it is.
  [[nodiscard]] std::optional<std::int64_t> first_count() const { return first_count_; }
  // Whole units. Any kept ones that come next follow them.
  void append(std::span<const Row> outcomes, std::span<const double> user_rates,
              const std::string& rows, const std::string& solutions);

  void add_design_kinds(const std::vector<int>& kinds) { manifest_.add_design_kinds(kinds); }
  // Records the times of this sitting, and puts the rows on the disk.
  void checkpoint(const std::vector<double>& seconds);
  [[nodiscard]] bool checkpoint_due() const;

  // Once a run in stages has ended, and its work list is a plain one: makes the folder that of the
  // plain run which `described` is.
  void end_stages(const WorkList& staged, const Manifest& described);

  // Writes the summaries, unless the run had finished before.
  Summary finish(const std::vector<double>& seconds);

 private:
  [[nodiscard]] Manifest manifest_with(const std::vector<double>& seconds) const;
  void check_same_run(const Manifest& earlier, const FolderOptions& options) const;
  [[nodiscard]] bool can_build_on(const Manifest& earlier, const FolderOptions& options) const;
  [[nodiscard]] std::vector<std::string> files_to_write(
      const std::optional<Manifest>& earlier) const;
  void resume(const Manifest& earlier);
  void take_identity_of(const Manifest& other);
  void remove_summaries();
  [[nodiscard]] Manifest inspected(Manifest earlier) const;
  void extend(Manifest earlier);
  void write_manifest_and_scenario();
  void write(std::span<const Row> outcomes, std::span<const double> user_rates,
             const std::string& rows, const std::string& solutions);
  void copy_kept_units();

  std::filesystem::path path_;
  Manifest manifest_;
  const WorkList& work_list_;
  Tally& tally_;
  Notice notice_;
  File lock_;
  std::string scenario_name_;
  Inspection found_;  // whose checksums go on with each new row
  EarlierRuns earlier_runs_;
  std::optional<std::int64_t> first_count_;
  std::optional<File> rows_;
  std::optional<File> solutions_;
  std::chrono::steady_clock::time_point last_checkpoint_ = std::chrono::steady_clock::now();
};

}  // namespace movant
