// One scheme's designs from a file, for each unit of a run.
#pragma once

#include <map>

#include "host/study/work_list.hpp"
#include "movant/designs.hpp"

namespace movant {

class DesignFile {
 public:
  // Throws InputError unless the file has a design for every unit.
  DesignFile(const std::filesystem::path& file, const std::string& scheme,
             const WorkList& work_list, const Notice& notice, const Progress& progress);

  [[nodiscard]] const Design& at(std::size_t point, std::int64_t realization) const;
  // A hash of the designs for the first realizations of the work list.
  [[nodiscard]] std::string fingerprint(std::int64_t realizations) const;

 private:
  using Designs = std::map<std::pair<SweepPoint, std::int64_t>, Design>;

  [[nodiscard]] const Design* find(std::size_t point, std::int64_t realization) const;

  WorkList work_list_;
  Designs designs_;
};

}  // namespace movant
