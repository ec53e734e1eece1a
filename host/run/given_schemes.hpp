// Other people's schemes within a run: getting their designs, and making them ready to be scored.
#pragma once

#include <map>
#include <mutex>
#include <set>

#include "host/run/design_table.hpp"

namespace movant {

// A GivenScheme whose file has been read.
struct GivenSource {
  std::string label;
  decltype(GivenScheme::design) function;
  LabelledDesigns designs = {};  // if there is no function
};

// Also lists them in the study, each with the keys under which its designs were made. One whose
// text is in `begun_as` takes none, so that a folder goes on as it began.
std::vector<GivenSource> open_given_schemes(Study& study, const std::vector<GivenScheme>& given,
                                            const std::vector<std::string>& begun_as,
                                            const Notice& notice, const Progress& progress);

// A SchemeError, with the unit before which all is well.
class FailedCallback : public SchemeError {
 public:
  FailedCallback(const std::string& message, std::int64_t at_unit)
      : SchemeError(message), unit(at_unit) {}
  std::int64_t unit;
};

struct CheckedDesign {
  Channels channels;   // as the job has them, with the design's positions as their start
  Design design;       // if it is whole, with unit receivers
  std::string fault;   // why it counts as failed; then the design is empty
  std::string advice;  // on that, if there is any
};

class GivenSchemes {
 public:
  // Throws InputError if the job lists a scheme that is not given.
  GivenSchemes(const Job& job, std::vector<GivenSource> sources, double slack,
               const Notice& notice);

  // As DesignTable::check(), before any work. A function's first designs are looked over as they
  // come.
  void check(const Job& job, const Notice& notice);
  // Whether the scheme's first designs have drawn a warning about their scores.
  [[nodiscard]] bool is_doubted(int scheme) const;

  // As the scheme gave them, but for beams that it asks to have replaced.
  [[nodiscard]] std::vector<Design> as_given(const Job& job, int scheme, Chunk units,
                                             std::vector<std::string>& warnings) const;
  // For units of one sweep point, and adds to the warnings. Safe on any thread.
  [[nodiscard]] std::vector<CheckedDesign> designs(const Job& job, int scheme, Chunk units,
                                                   std::vector<std::string>& warnings) const;
  [[nodiscard]] double slack() const { return slack_; }
  [[nodiscard]] bool has_callbacks() const { return !callbacks_.empty(); }
  [[nodiscard]] bool has_table(int scheme) const { return tables_.contains(scheme); }
  // These join those of each DesignTable.
  [[nodiscard]] std::string fingerprint(const WorkList& units) const;
  [[nodiscard]] std::string fingerprint_of_sources() const;

 private:
  [[nodiscard]] std::vector<Design> ask(const Job& job, int scheme, Chunk units,
                                        DesignRequest request) const;
  [[nodiscard]] std::vector<Design> from_callback(const Job& job, int scheme, Chunk units,
                                                  std::vector<std::string>& warnings) const;

  std::map<int, decltype(GivenScheme::design)> callbacks_;
  std::map<int, DesignTable> tables_;
  double slack_;
  bool looks_over_functions_ = false;
  mutable std::mutex one_at_a_time_;
  mutable std::set<int> doubted_;  // under that mutex
};

}  // namespace movant
