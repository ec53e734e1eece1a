// Which files in a folder an earlier run wrote. A run replaces no others.
#pragma once

#include "host/io/results/manifest.hpp"

namespace movant {

inline constexpr const char* kSummaryTableFile = "summary.csv";
inline constexpr const char* kMatFile = "results.mat";
// Holds a shorter run while it is being extended.
inline constexpr const char* kEarlierFolder = "before-extension";

class Ownership {
 public:
  // The `inputs` count as the user's, whoever wrote them.
  Ownership(std::filesystem::path folder, std::vector<std::filesystem::path> inputs);

  // In the order of removal: the manifest outlives the rows that it describes.
  [[nodiscard]] const std::vector<std::string>& own_files() const { return own_; }
  // Refuses if the run would write over a file of the user's. A finished one can only add its .mat
  // file.
  void check_room_for(const Manifest& run, bool finished) const;
  // The name under which that text can be kept as the folder's scenario.
  [[nodiscard]] std::string scenario_name(const std::string& text) const;

  // Removes them, and the figures that were drawn from them.
  void remove_own_files(const Notice& notice) const;

 private:
  [[nodiscard]] bool was_written_by_run(const std::string& name,
                                        const std::optional<Manifest>& earlier) const;
  [[nodiscard]] bool is_users(const std::string& name) const;

  std::filesystem::path folder_;
  std::vector<std::string> own_;
};

}  // namespace movant
