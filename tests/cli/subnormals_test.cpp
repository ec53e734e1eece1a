// A muted user's power and rate pass through the subnormal numbers on their way to zero.
#include <algorithm>
#include <cmath>
#include <limits>

#include "host/io/results/design_input.hpp"
#include "host/run/job.hpp"
#include "kernels/cpu/subnormal_mode.hpp"
#include "kernels/data/state_link.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

bool is_subnormal(double value) { return std::fpclassify(value) == FP_SUBNORMAL; }

std::vector<double> uplink_powers(const std::vector<Solution>& solutions) {
  std::vector<double> values;
  for (const Solution& solution : solutions)
    values.insert(values.end(), solution.uplink_power_w.begin(), solution.uplink_power_w.end());
  return values;
}

const Settings kFading{"realizations=40", "precision=double", "tolerance=0", "max_iterations=60"};

TEST(Subnormals, AStateLinkFlushesFloatsAndKeepsDoubles) {
  constexpr double kSubnormalAsFloat = -1e-40;
  constexpr double kSubnormal = 1e-310;
  float single = 1;
  double wide = 1;
  const kernels::StateLink<double> to_single{{&single, 1, 1}, {}};
  const kernels::StateLink<double> to_double{{}, {&wide, 1, 1}};
  double value = kSubnormalAsFloat;
  to_single.write(0, {&value}, 1);
  EXPECT_EQ(kernels::to_bits(single), kernels::to_bits(-0.0F));
  single = static_cast<float>(kSubnormalAsFloat);
  EXPECT_EQ(to_single.read(0), 0);
  EXPECT_TRUE(to_single.holds(0, 0));
  value = kSubnormal;
  to_double.write(0, {&value}, 1);
  EXPECT_EQ(to_double.read(0), kSubnormal);
}

TEST(Subnormals, TheCallersModeChangesNoResultAndIsPutBack) {
  const Study study = study_with(kFading, {"schemes=fp-bsum,fp-bsum:precision=single"});
  const std::vector<Solution> expected = solutions_of(study);
  ASSERT_TRUE(std::ranges::any_of(uplink_powers(expected), is_subnormal));
  std::vector<Solution> found;
  volatile double least = std::numeric_limits<double>::min();
  volatile double halved = 1;
  {
    const kernels::SubnormalMode mode(kernels::Subnormals::kFlushed);
    found = solutions_of(study, on_cpu(2, 1));
    halved = least / 2;
  }
  EXPECT_EQ(kernels::to_bits(+halved), 0);
  EXPECT_TRUE(is_subnormal(least / 2));
  EXPECT_EQ(uplink_powers(found), uplink_powers(expected));
  EXPECT_EQ(rates_of(found), rates_of(expected));
}

TEST(Subnormals, ResultsThatHoldThemAreResumedMergedAndReadBack) {
  const Scratch scratch;
  const std::string run =
      "movant run --backend cpu --set precision=double --set tolerance=0 --set max_iterations=60 "
      "--save solutions " +
      std::string(kHasMatio ? "--save mat " : "");
  for (const std::string& command :
       {run + "-n 40 --out whole", run + "-n 35 --out resumed",
        run + "-n 40 --out resumed --resume", run + "-n 40 --shard 0/2 --out a",
        run + "-n 40 --shard 1/2 --out b", std::string("movant merge a b --out merged"),
        std::string("movant evaluate --solutions merged/solutions.jsonl")}) {
    const Exit exit = shell(scratch, command);
    ASSERT_EQ(exit.status, 0) << command << '\n' << exit.errors;
  }
  const Study study = study_with(kFading);
  const std::vector<double> expected = uplink_powers(solutions_of(study));
  ASSERT_TRUE(std::ranges::any_of(expected, is_subnormal));
  const std::string rows = contents_of(scratch / "whole/realizations.csv");
  EXPECT_THAT(rows, testing::ContainsRegex("e-3(09|1[0-9]|2[0-4])"));
  for (const std::string folder : {"whole/", "resumed/", "merged/"}) {
    EXPECT_EQ(contents_of(scratch / (folder + "realizations.csv")), rows);
    for (const std::string& file : in_this_build({"solutions.jsonl", "results.mat"})) {
      std::vector<Solution> read;
      read_designs(scratch / (folder + file), open_job(study, Notice{}).work_list, {}, {},
                   [&](DesignEntry entry) { read.push_back(std::move(entry.solution)); });
      EXPECT_EQ(uplink_powers(read), expected) << folder << file;
    }
  }
}

}  // namespace
}  // namespace movant::test
