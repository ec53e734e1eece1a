// Which files in a folder an earlier run wrote, and nobody has edited. A run replaces no others.
#pragma once

#include <map>

#include "host/io/results/edit_check.hpp"

namespace movant {

class Ownership {
 public:
  // The `inputs` count as the user's, whoever wrote them.
  Ownership(std::filesystem::path folder, std::vector<std::filesystem::path> inputs);

  // Those that a run wrote, edited or not. They are in the order of removal: the manifest outlives
  // the rows that it describes.
  [[nodiscard]] const std::vector<std::string>& run_files() const { return written_; }
  // Refuses if any of these is there and is the user's.
  void check_room_for(const std::vector<std::string>& names);
  // The name under which that text can be kept as the folder's scenario.
  [[nodiscard]] std::string scenario_name(const std::string& text) const;

  // Removes those that were not edited, and the figures that were drawn from them.
  void remove_own_files(const Notice& notice);

 private:
  [[nodiscard]] bool was_written_by_run(const std::string& name) const;
  [[nodiscard]] bool is_strange(const std::string& name) const;
  // It may read the whole file, so it is asked only of those that are to go.
  bool is_edited(const std::string& name);

  std::filesystem::path folder_;
  std::optional<Manifest> earlier_;
  std::optional<EditCheck> edit_check_;
  std::vector<std::string> written_;
  std::map<std::string, bool> edited_;
};

}  // namespace movant
