// Other people's schemes within a run: getting their designs, and making them ready to be scored.
#pragma once

#include <map>
#include <mutex>

#include "host/run/design_table.hpp"
#include "host/run/job.hpp"

namespace movant {

// Adds to the study's list those that it lacks.
void list_given_schemes(Study& study, const std::vector<GivenScheme>& given);

// A SchemeError, with the unit before which all is well.
class FailedCallback : public SchemeError {
 public:
  FailedCallback(const std::string& message, std::int64_t at_unit)
      : SchemeError(message), unit(at_unit) {}
  std::int64_t unit;
};

struct CheckedDesign {
  Channels channels;  // as the job has them, with the design's positions as their start
  Design design;      // if it is whole, with unit receivers
  std::string fault;  // why it counts as failed; then the design is empty
};

class GivenSchemes {
 public:
  // Reads the files. Throws InputError if the job lists a scheme that is not given.
  GivenSchemes(const Job& job, const std::vector<GivenScheme>& given, double slack,
               const Notice& notice, const Progress& progress);

  // For units of one sweep point. Safe on any thread.
  [[nodiscard]] std::vector<CheckedDesign> designs(const Job& job, int scheme, Chunk units) const;
  [[nodiscard]] bool has_callbacks() const { return !callbacks_.empty(); }
  [[nodiscard]] std::string fingerprint(std::int64_t realizations) const;

 private:
  [[nodiscard]] std::vector<Design> ask(const Job& job, int scheme, Chunk units,
                                        DesignRequest request) const;

  std::map<int, std::function<std::vector<Design>(const DesignRequest&)>> callbacks_;
  std::map<int, DesignFile> files_;
  double slack_;
  mutable std::mutex one_at_a_time_;
};

}  // namespace movant
