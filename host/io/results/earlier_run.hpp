// The runs that a folder held before its number of realizations was changed. Each waits in a
// subfolder, and its units are copied among the new ones, since rows go by sweep point first. There
// are several if the number was changed again before the run was whole. They go once it is.
#pragma once

#include <functional>
#include <list>

#include "host/io/results/manifest.hpp"
#include "host/io/results/unit_reader.hpp"

namespace movant {

class EarlierRuns {
 public:
  // Moves the folder's results aside, with a copy of the manifest, which counts their whole units.
  static void set_aside(const std::filesystem::path& folder, const Manifest& manifest);
  // Undoes that, if a crash came before the next run had its manifest.
  static void recover(const std::filesystem::path& folder);
  static void remove(const std::filesystem::path& folder, const Notice& notice);
  // Of the run that was extended first; none if the folder is not being extended.
  static std::optional<Manifest> first_in(const std::filesystem::path& folder);

  EarlierRuns() = default;
  // Leaves out those that are damaged, or for which `fits` is false.
  EarlierRuns(const std::filesystem::path& folder, const WorkList& work_list,
              const std::function<bool(const Manifest&)>& fits, const Notice& notice);

  [[nodiscard]] const KeptUnits& kept() const { return kept_; }
  // Holds that realization at that point. They must be asked for in order.
  const UnitReader& read(std::size_t point, std::int64_t realization);

 private:
  struct Run {
    Run(const std::filesystem::path& path, const Manifest& manifest);

    std::filesystem::path subfolder;
    WorkList work_list;
    std::int64_t units;
    UnitReader reader;
  };

  std::list<Run> runs_;  // whose readers refer to their work lists
  KeptUnits kept_;
};

}  // namespace movant
