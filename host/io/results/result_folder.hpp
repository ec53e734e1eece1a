// A folder of results that survives a crash. Rows are only ever appended, in order, and every other
// file appears whole or not at all. So whatever whole units the folder holds are a true beginning
// of the run, and summary.json exists only once the run is complete.
#pragma once

#include <chrono>
#include <optional>

#include "host/io/results/manifest.hpp"
#include "host/statistics/tally.hpp"
#include "host/util/file.hpp"

namespace movant {

inline constexpr const char* kSummaryFile = "summary.json";

enum class IfOccupied { kRefuse, kOverwrite, kResume };

// Makes the folder, and holds it against other runs for as long as the file is open.
File lock_folder(const std::filesystem::path& folder);

class ResultFolder {
 public:
  // When resuming, it adds the results already there to the tally.
  ResultFolder(std::filesystem::path path, Manifest manifest, IfOccupied if_occupied,
               const WorkList& work_list, Tally& tally);

  void append(const std::string& rows, const std::string& solutions);

  // Records the times of this sitting, and puts the rows on the disk.
  void checkpoint(const std::vector<double>& seconds);
  [[nodiscard]] bool checkpoint_due() const;

  // Writes the summaries.
  Summary finish(const Tally& tally, const std::vector<double>& seconds);

 private:
  [[nodiscard]] Manifest manifest_with(const std::vector<double>& seconds) const;
  void clear(IfOccupied if_occupied) const;
  void adopt(const Manifest& earlier);

  std::filesystem::path path_;
  Manifest manifest_;
  const WorkList& work_list_;
  File lock_;
  std::optional<File> rows_;
  std::optional<File> solutions_;
  std::chrono::steady_clock::time_point last_checkpoint_ = std::chrono::steady_clock::now();
};

}  // namespace movant
