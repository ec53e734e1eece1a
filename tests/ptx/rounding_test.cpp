// nvcc's PTX where numbers become subnormal, and the self-check against a changed constant.
#include <fmt/format.h>

#include "host/run/self_check.hpp"
#include "host/util/text.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class PtxBytes : public testing::Test {
 protected:
  void SetUp() override {
    if (!reference_instruction_set().fuses_multiply_add)
      GTEST_SKIP() << "this CPU has no fused multiply-add, and so rounds otherwise";
  }

  // Returns the solutions.
  std::string expect_the_cpus(const std::string& options) {
    const Exit exit = shell(
        scratch, fmt::format("movant run --backend cpu --out cpu {0} && '{1}' run --route fused "
                             "--out gpu {0}",
                             options + " --overwrite --save solutions", MOVANT_PROGRAM_ON_HOST));
    EXPECT_EQ(exit.status, 0) << exit.errors;
    for (const std::string file : {"/realizations.csv", "/solutions.jsonl"})
      EXPECT_TRUE(contents_of(scratch / ("cpu" + file)) == contents_of(scratch / ("gpu" + file)))
          << options << file;
    return contents_of(scratch / "cpu/solutions.jsonl");
  }

  Scratch scratch;
};

const auto kHasSubnormals = testing::ContainsRegex("e-3(09|1[0-9]|2[0-4])");

// Realizations 93 and 147 have them.
TEST_F(PtxBytes, SubnormalDoublesAtTheDefaultsAreTheCpus) {
  EXPECT_THAT(expect_the_cpus("-n 160 --precision double"), kHasSubnormals);
}

TEST_F(PtxBytes, MutedUsersFadeAsOnTheCpu) {
  for (const std::string sizes : {"", "--set antennas=2 --set users=5 --set paths=3"}) {
    const std::string options =
        sizes + " -n 8 --scheme fp-bsum,fpas --set tolerance=0 --set max_iterations=100";
    expect_the_cpus(options + " --precision single");
    EXPECT_THAT(expect_the_cpus(options + " --precision double"), kHasSubnormals);
  }
}

// Each is a double that a float holds only as a subnormal number, or that is subnormal itself.
TEST_F(PtxBytes, FaintInputsAreTheCpus) {
  Channels channels = draw_channels({}, 1, 0);
  for (std::complex<double>& gain : channels.downlink[0].gains) gain *= 1e-41;
  for (std::complex<double>& gain : channels.uplink[0].gains) gain *= 1e-156;
  expect_the_cpus(
      "--scheme fp-bsum,fp-bsum:precision=double --set tolerance=1e-310 --set max_iterations=100 "
      "--channels " +
      scratch.write_channels({channels}));
  expect_the_cpus(
      "-n 1 --scheme global:robust=true --set gain_error_variance=1e-310 --set antennas=2 --set "
      "users=1 --set region=1");
}

TEST_F(PtxBytes, AConstantThatIsOffInItsLastBitFailsTheSelfCheck) {
  std::string program = contents_of(MOVANT_PROGRAM_ON_HOST);
  const std::string four_pi = "0f41490FDB";  // in the gradient
  ASSERT_NE(program.find(four_pi), program.npos);
  replace_all(program, four_pi, "0f41490FDC");
  std::filesystem::permissions(scratch.write("changed", program),
                               std::filesystem::perms::owner_all);
  const auto expect_failure = [&](const std::string& options) {
    const Exit exit = shell(scratch, "./changed run -n 1 --out o " + options);
    EXPECT_EQ(exit.status, 1) << options;
    EXPECT_THAT(exit.errors, testing::HasSubstr("self-check failed"));
    EXPECT_FALSE(std::filesystem::exists(scratch / "o/realizations.csv"));
  };
  // Most realizations round the change away, so a lucky seed must not decide.
  for (int seed = 1; seed <= 5; ++seed) expect_failure(fmt::format("--seed {}", seed));
  expect_failure("--channels " + scratch.write_channels({draw_channels({}, 2, 0)}) + " --seed 2");
  for (const std::string scheme : {"global", "global:objective=max-min", "global:robust=true"}) {
    expect_failure(
        "--set antennas=2 --set users=2 --set paths=3 --set region=1 --set angle_error_rad=0.05 "
        "--scheme " +
        scheme);
  }
}

}  // namespace
}  // namespace movant::test
