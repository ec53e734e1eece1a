// The claims as measured, in words and in numbers.
#pragma once

#include "host/commands/paper/claims.hpp"
#include "host/util/table.hpp"

namespace movant {

struct ClaimTables {
  TextTable words{{"Figure", "Quantity", "Paper", "Read as", "fp-bsum", "Holds", "Run on", "Holds",
                   "global", "Holds"}};
  TextTable numbers{{"figure", "quantity", "paper", "unit", "claimed_low", "claimed_high",
                     "fp_bsum", "fp_bsum_margin95", "fp_bsum_holds", "global", "global_margin95",
                     "global_holds", "run_on", "run_on_margin95", "run_on_holds", "fp_bsum_failed",
                     "global_failed", "run_on_failed"}};

  void add(const Claim& claim, CaseRunner& runner);
  // How many verdicts of each kind each subject got.
  [[nodiscard]] TextTable tally() const;
};

}  // namespace movant
