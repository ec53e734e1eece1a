// The paper's experiments, as figures that are yet to be measured.
#pragma once

#include "host/commands/paper/case_runner.hpp"
#include "host/plots/figure.hpp"

namespace movant {

struct PlannedCurve {
  std::string label;
  int style;
  std::vector<Case> cases;  // one for each x, or a single traced one
};

struct Experiment {
  enum Reading { kRate, kTrace, kTime, kTradeoff };

  std::string group;  // its name on the command line
  Figure figure;
  Reading reading;
  std::vector<double> xs;
  std::vector<PlannedCurve> curves;
};

// The array sizes of the experiment on time, and the case at one of them.
inline constexpr std::array kTimedAntennas{1, 2, 4, 6, 8, 12};
Case timed_case(Scheme scheme, int antennas, const char* projection = "simplified");

std::vector<Experiment> paper_experiments();

Figure conduct(const Experiment& experiment, CaseRunner& runner);

}  // namespace movant
