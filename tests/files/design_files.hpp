// A small run's designs, to be written to a file and run again.
#pragma once

#include "tests/support/designs.hpp"
#include "tests/support/scratch.hpp"

namespace movant::test {

class DesignFiles : public testing::Test {
 protected:
  template <class Edit>
  Heard run_lines(const Edit& edit) {
    return run_with(study_, {"mine", {}, scratch_.write("d.jsonl", lines_of(made_, edit))});
  }

  Scratch scratch_;
  Study study_ = study_with({"schemes=global", "realizations=6", "users=2", "antennas=3"});
  std::vector<Solution> made_ = solutions_of(study_);
};

}  // namespace movant::test
