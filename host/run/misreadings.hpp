// Signs that designs do not mean what movant takes them to mean. Nothing here changes a design.
#pragma once

#include "host/run/job.hpp"
#include "movant/designs.hpp"

namespace movant {

// The first designs of one scheme at one sweep point.
class DesignSample {
 public:
  static constexpr std::size_t kMostDesigns = 32;
  static constexpr std::size_t kMostPoints = 8;  // of one scheme, that are worth a look

  void offer(std::int64_t realization, const Design& design);

  // A warning if a plain misreading scores far higher or gives the designs' stated rates, or if
  // nothing gives those; else empty. The job has the channels, at this scenario.
  [[nodiscard]] std::string doubt(const Job& job, const Scenario& scenario) const;

 private:
  std::vector<std::pair<std::int64_t, Design>> designs_;
};

// A warning if that many designs' numbers are those of a count from 1; else empty.
std::string doubt_about_numbers(std::int64_t count, std::int64_t least, std::int64_t greatest);

// Of the scenario's channels, or of their estimate.
bool is_id_of_channels(const std::string& id, const Job& job, const Scenario& scenario);

// Throws InputError unless it is such an id. Returns a warning if the designs have seen a truth
// that other schemes have not; else empty.
std::string check_channels_id(const std::string& id, const Job& job, const Scenario& scenario);

}  // namespace movant
