// Reading anyone's designs, from JSON Lines or a MATLAB file.
#pragma once

#include <functional>

#include "host/study/work_list.hpp"

namespace movant {

struct DesignEntry {
  Solution solution;       // its `label` is empty if the file names no scheme
  std::string definition;  // of a labelled scheme
  bool numbered;           // the file gives its realization
  std::int64_t line;       // or its page of a MATLAB file, from 1
};

using TakeDesign = std::function<void(DesignEntry)>;

// Any InputError, also from `take`, gets the file's name and the place. The work list names the
// last axes of a MATLAB file.
void read_designs(const std::filesystem::path& file, const WorkList& work_list,
                  const Notice& notice, const Progress& progress, const TakeDesign& take);

void read_mat_designs(const std::filesystem::path& file, const WorkList& work_list,
                      const Notice& notice, const TakeDesign& take);

// Refuses a name that is not a design's, but nearly.
void check_design_name(std::string_view name);

}  // namespace movant
