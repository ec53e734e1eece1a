// Scoring one scheme's designs on channels in memory, with the checks of `movant evaluate`.
#pragma once

#include <map>

#include "host/run/misreadings.hpp"
#include "host/run/stated_rates.hpp"
#include "host/run/whole_designs.hpp"
#include "host/util/messages.hpp"

namespace movant {

bool reports_targets(const Scenario& scenario);

// Of one scheme's designs at one scenario.
class Judge {
 public:
  using Notices = std::map<std::string, NoticeKind>;

  Judge(Study study, double slack, Resources resources);

  [[nodiscard]] const Scenario& scenario() const { return study_.scenario; }

  // Throws InputError if the design does not fit the users, or the job's channels.
  void admit(const Job& job, DesignCase& one, bool in_sample);
  // For cases that have been admitted.
  std::vector<Evaluation> verdicts(std::span<const DesignCase> cases);
  // About all so far. Those that may be said of any scheme are apart.
  [[nodiscard]] std::string doubt(const Job& job) const;
  [[nodiscard]] const StatedRates& stated() const { return stated_; }
  [[nodiscard]] const Notices& notices() const { return notices_; }
  void note(const std::string& text, NoticeKind kind = NoticeKind::kWarning);

 private:
  Study study_;
  double slack_;
  Resources resources_;
  DesignSample sample_;
  StatedRates stated_;
  std::string checked_id_;
  Notices notices_;
};

// One scheme's design for each of the channels, as they are.
std::vector<Evaluation> evaluate_designs(Study study, const ChannelSet& channels,
                                         const GivenScheme& scheme, double slack,
                                         const Resources& resources);

}  // namespace movant
