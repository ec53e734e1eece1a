// What the paper's text states, each as a quantity and the range in which the claim puts it.
#pragma once

#include <functional>
#include <optional>

#include "host/commands/paper/case_runner.hpp"

namespace movant {

struct ClaimedRange {
  double low;
  double high;
};

struct Claim {
  std::string group;  // the figure whose cases it reads
  std::string quantity;
  std::string stated;
  ClaimedRange range;
  const char* unit;
  // With this scheme in the place of the paper's own.
  std::function<Estimate(CaseRunner&, Scheme)> measure;
  bool concerns_global = true;  // false for a claim about a baseline or a projection
};

std::vector<Claim> paper_claims();

// "yes" if the 95% interval lies within the range, "no" if outside it, and "unclear" otherwise.
const char* verdict(const Estimate& estimate, const ClaimedRange& range);

}  // namespace movant
