// What the paper's text states, each as a quantity and the range in which the claim puts it.
#pragma once

#include <functional>
#include <optional>

#include "host/commands/paper/case_runner.hpp"

namespace movant {

struct ClaimedRange {
  double low;
  double high;
  bool is_a_promise = false;  // of a gain, so that more than `high` bears the claim out
};

// What stands in the place of the paper's algorithm. If it is run on, so is every rival.
struct Subject {
  Scheme scheme;
  bool run_on = false;
};

inline constexpr std::array<Subject, 3> kSubjects{
    {{Scheme::kFpBsum}, {Scheme::kFpBsum, true}, {Scheme::kGlobal}}};

struct Claim {
  // Which subjects get a verdict. One that could not fail, or is about something else, gets none.
  enum Reach { kEverySubject, kPapersSchemes, kPapersStoppingRule, kTrueByConstruction };

  std::string group;  // the figure whose cases it reads
  std::string quantity;
  std::string stated;
  ClaimedRange range;
  const char* unit;
  std::function<Estimate(CaseRunner&, Subject)> measure;
  Reach reach = kEverySubject;

  [[nodiscard]] bool judges(Subject subject) const;
};

std::vector<Claim> paper_claims();

// "yes" if the 95% interval lies within the range, "exceeded" if above a promised gain, "no" if
// otherwise outside, and "unclear" if it lies across an end.
const char* verdict(const Estimate& estimate, const ClaimedRange& range);

}  // namespace movant
