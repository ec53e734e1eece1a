// A shorter run that is being extended. Its files wait in a subfolder, and its units are copied
// among the new ones, since rows go by sweep point first. The subfolder goes once the run is whole.
#pragma once

#include <memory>

#include "host/io/results/manifest.hpp"
#include "host/io/results/unit_reader.hpp"

namespace movant {

class EarlierRun {
 public:
  // Moves the folder's results aside, with a copy of the manifest, which counts their whole units.
  static void set_aside(const std::filesystem::path& folder, const Manifest& manifest);
  // Undoes that, if a crash came before the longer run had its manifest.
  static void recover(const std::filesystem::path& folder);
  static void remove(const std::filesystem::path& folder);
  // Null if the folder is not being extended.
  static std::unique_ptr<EarlierRun> in(const std::filesystem::path& folder);

  EarlierRun(const std::filesystem::path& subfolder, const Manifest& manifest);

  [[nodiscard]] KeptUnits kept() const { return {work_list_.units_per_point(), units_}; }
  // Holds that realization at that point. They must be asked for in order.
  const UnitReader& read(std::size_t point, std::int64_t realization);

 private:
  std::filesystem::path subfolder_;
  WorkList work_list_;
  std::int64_t units_;
  UnitReader reader_;
};

}  // namespace movant
