// Subnormal doubles are kept, as a GPU keeps them.
#include <algorithm>
#include <array>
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

// Of the first antenna.
std::vector<double> places_of(const std::vector<Solution>& solutions) {
  std::vector<double> values(solutions.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = solutions[i].tx_positions.at(0)[0];
  return values;
}

// Their uplink rates and their antennas' places are subnormal.
Settings faint_settings(const Scratch& scratch) {
  std::vector<Channels> given(6, draw_channels(study_with({"users=1"}).scenario, 1, 0));
  for (Channels& channels : given) {
    for (std::complex<double>& gain : channels.uplink[0].gains) gain *= 1e-156;
    channels.tx_start = {{1e-310, 0}};
  }
  return {"schemes=fpas", "precision=double", "antennas=1", "max_iterations=0",
          "channels=" + scratch.write_channels(given)};
}

TEST(Subnormals, AStateLinkFlushesFloatsAndKeepsDoubles) {
  constexpr double kSubnormalAsFloat = -1e-40;
  constexpr double kSubnormal = 1e-310;
  std::array<float, 2> single{1, 1};
  std::array<double, 2> wide{1, 1};
  const kernels::StateLink<double> to_single{{single.data(), 2, 1}, {}};
  const kernels::StateLink<double> to_double{{}, {wide.data(), 2, 1}};
  kernels::Complex<double> values{kSubnormalAsFloat, kSubnormal};
  to_single.write(0, {&values.re}, 2);
  EXPECT_EQ(kernels::to_bits(single[0]), kernels::to_bits(-0.0F));
  EXPECT_EQ(kernels::to_bits(to_single.read(0)), 0) << "a zero comes back without its sign";
  EXPECT_TRUE(to_single.holds(0, 0));
  to_double.write(0, {&values.re}, 2);
  EXPECT_EQ(to_double.read(1), kSubnormal);
}

// A floor under the powers would let such a user come back sooner, and so change the means.
TEST(Subnormals, AMutedUsersPowerFallsThroughThem) {
  const Study study = study_with({"realizations=200", "precision=double", "tolerance=0",
                                  "max_iterations=100", "uplink_power_dbm=30"});
  EXPECT_TRUE(std::ranges::any_of(solutions_of(study), [](const Solution& solution) {
    return std::ranges::any_of(solution.uplink_power_w, is_subnormal);
  }));
}

TEST(Subnormals, TheCallersModeChangesNoResultAndIsPutBack) {
  const Scratch scratch;
  const Study study = study_with(faint_settings(scratch));
  const std::vector<Solution> expected = solutions_of(study);
  ASSERT_TRUE(is_subnormal(expected[0].uplink_rates[0]));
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
  EXPECT_EQ(found[0].uplink_rates, expected[0].uplink_rates);
  EXPECT_EQ(rates_of(found), rates_of(expected));
}

TEST(Subnormals, ResultsThatHoldThemAreResumedMergedAndReadBack) {
  const Scratch scratch;
  const Settings settings = faint_settings(scratch);
  const std::string run = "movant run --backend cpu --save solutions " +
                          std::string(kHasMatio ? "--save mat " : "") + "--set " +
                          joined(settings, " --set ");
  for (const std::string& command :
       {run + " -n 6 --out whole", run + " -n 4 --out resumed",
        run + " -n 6 --out resumed --resume", run + " -n 6 --shard 0/2 --out a",
        run + " -n 6 --shard 1/2 --out b", std::string("movant merge a b --out merged"),
        "movant evaluate --solutions merged/solutions.jsonl --set " +
            joined(settings, " --set ")}) {
    const Exit exit = shell(scratch, command);
    ASSERT_EQ(exit.status, 0) << command << '\n' << exit.errors;
  }
  const Study study = study_with(settings);
  const std::vector<double> expected = places_of(solutions_of(study));
  ASSERT_TRUE(std::ranges::any_of(expected, is_subnormal));
  const std::string rows = contents_of(scratch / "whole/realizations.csv");
  EXPECT_THAT(rows, testing::ContainsRegex("e-3(09|1[0-9]|2[0-4])"));
  for (const std::string folder : {"whole/", "resumed/", "merged/"}) {
    EXPECT_EQ(contents_of(scratch / (folder + "realizations.csv")), rows);
    for (const std::string& file : in_this_build({"solutions.jsonl", "results.mat"})) {
      std::vector<Solution> read;
      read_designs(scratch / (folder + file), study, {}, {}, [&](const DesignEntry& entry) {
        Solution& solution = read.emplace_back();
        solution.tx_positions = entry.design.tx_positions;
        solution.rx_positions = entry.design.rx_positions;
      });
      EXPECT_EQ(places_of(read), expected) << folder << file;
    }
  }
}

}  // namespace
}  // namespace movant::test
