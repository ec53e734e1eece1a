// nvcc's PTX where numbers become subnormal, and the self-check against a changed constant.
#include "tests/ptx/program_fixture.hpp"

namespace movant::test {
namespace {

using PtxBytes = ProgramFixture;

// Muted users fade furthest in realizations 93 and 147.
TEST_F(PtxBytes, DoublesAtTheDefaultsAreTheCpus) {
  EXPECT_TRUE(gives_the_cpus_bytes("-n 160 --precision double"));
}

TEST_F(PtxBytes, MutedUsersFadeAsOnTheCpu) {
  for (const std::string sizes : {"", "--set antennas=2 --set users=5 --set paths=3"}) {
    const std::string options =
        sizes + " -n 8 --scheme fp-bsum,fpas --set tolerance=0 --set max_iterations=100";
    EXPECT_TRUE(gives_the_cpus_bytes(options + " --precision single"));
    EXPECT_TRUE(gives_the_cpus_bytes(options + " --precision double"));
  }
}

// Each is a double that a float holds only as a subnormal number, or that is subnormal itself.
TEST_F(PtxBytes, FaintInputsAreTheCpus) {
  Channels channels = draw_channels({}, 1, 0);
  for (std::complex<double>& gain : channels.downlink[0].gains) gain *= 1e-41;
  for (std::complex<double>& gain : channels.uplink[0].gains) gain *= 1e-156;
  EXPECT_TRUE(gives_the_cpus_bytes(
      "--scheme fp-bsum,fp-bsum:precision=double --set tolerance=1e-310 --set max_iterations=100 "
      "--channels " +
      scratch.write_channels({channels})));
  EXPECT_TRUE(gives_the_cpus_bytes(
      "-n 1 --scheme global:robust=true --set gain_error_variance=1e-310 --set antennas=2 --set "
      "users=1 --set region=1"));
}

TEST_F(PtxBytes, AConstantThatIsOffInItsLastBitFailsTheSelfCheck) {
  const std::string changed = program_with("0f41490FDB", "0f41490FDC");  // the gradient's 4π
  const auto expect_failure = [&](const std::string& options) {
    const Exit exit = shell(scratch, changed + " run -n 1 --out o " + options);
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
