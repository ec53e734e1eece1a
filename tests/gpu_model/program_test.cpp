// ptxas's machine code against the CPU backend, through the whole program.
#include "kernels/cuda/workload.hpp"
#include "tests/ptx/launches.hpp"
#include "tests/ptx/program_fixture.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

class MachineCode : public ProgramFixture {
 protected:
  // The program, with a change to the machine code that it runs.
  std::string listing_with(const std::string& text, const std::string& replacement) {
    return fmt::format("MOVANT_MODEL_LISTING='{}' {}", copy_with(MOVANT_LISTING, text, replacement),
                       kProgram);
  }

  nlohmann::json figures_of(const std::string& environment, const std::string& options) {
    return last_line_of(fmt::format("{} {} run --scheme fpas --set max_iterations=1 {}",
                                    environment, kProgram, options));
  }
};

using MachineCodeScheme = SchemeFixture;

// A batch is more than one warp, unless the scheme is slow.
TEST_P(MachineCodeScheme, GivesTheCpusBytes) {
  const char* size = scheme() == "sca-bsum" ? "-n 3 --set max_iterations=4"
                     : scheme() == "global" ? "-n 3 --set max_iterations=4"
                     : scheme() == "aps"    ? "-n 3 --set region=1"
                                            : "-n 35";
  EXPECT_TRUE(gives_the_cpus_bytes(scheme_and_precision() + size));
}

INSTANTIATE_TEST_SUITE_P(Every, MachineCodeScheme, SchemeFixture::every_scheme_and_precision());

TEST_F(MachineCode, GivenChannelsOfUnevenSizesGiveTheCpusBytes) {
  const Settings uneven{"tx_antennas=6", "rx_antennas=3", "downlink_users=3", "uplink_users=2"};
  const std::string options = given_channels(study_with(uneven).scenario) +
                              " --scheme fp-bsum,fpas,rpa:tries=3:beams=rzf --save trace --set "
                              "tx_antennas=6 --set rx_antennas=3";
  for (const char* precision : {" --precision single", " --precision double"})
    EXPECT_TRUE(gives_the_cpus_bytes(options + precision));
}

TEST_F(MachineCode, EverySizeOfTeamGivesTheCpusBytesOnAChannelFile) {
  for (const int antennas : {3, 8}) {
    for (const int users : {3, 7}) {
      const Settings sizes{fmt::format("antennas={}", antennas), fmt::format("users={}", users),
                           "paths=13", "si_paths=9"};
      const std::string options = given_channels(study_with(sizes).scenario) +
                                  fmt::format(
                                      " --scheme fp-bsum,fp-gd,fp-sca,fpas,fp-bsum-hd --set "
                                      "antennas={} --set max_iterations=4",
                                      antennas);
      EXPECT_TRUE(gives_the_cpus_bytes(options)) << options;
      EXPECT_THAT(
          shell(scratch, fmt::format("{} run {}", kProgram, options)).out,
          HasSubstr(fmt::format("TeamBody<{},{}>", antennas > 4 ? 8 : 4, users > 4 ? 8 : 4)));
    }
  }
}

TEST_F(MachineCode, CrewsGiveTheCpusBytes) {
  for (const std::string& options : kCrewRuns)
    EXPECT_TRUE(gives_the_cpus_bytes(options)) << options;
}

TEST_F(MachineCode, ControlledBeamsGiveTheCpusBytes) {
  for (const std::string precision : {"single", "double"})
    EXPECT_TRUE(gives_the_cpus_bytes(kControlledRun + precision));
}

TEST_F(MachineCode, GivenDesignsGiveTheCpusBytes) {
  EXPECT_TRUE(gives_the_cpus_bytes(given_designs()));
}

TEST_F(MachineCode, DistortionAndStatisticsGiveTheCpusBytes) {
  EXPECT_TRUE(gives_the_cpus_bytes(
      "-n 1 --scheme global:robust=true,global:placed_for=statistics --set antennas=2 --set "
      "users=1 --set paths=2 --set si_paths=2 --set region=1 --set max_iterations=4 --set "
      "tx_distortion_db=-25 --set rx_distortion_db=-35"));
}

TEST_F(MachineCode, TargetsAndMovingUsersGiveTheCpusBytes) {
  EXPECT_TRUE(
      gives_the_cpus_bytes("-n 1 --scheme rpa:tries=2 --set objective=least-power --set "
                           "user_region=0.6 --set max_iterations=2"));
}

TEST_F(MachineCode, FairAndRobustDesignsGiveTheCpusBytes) {
  EXPECT_TRUE(
      gives_the_cpus_bytes("-n 2 --scheme fp-bsum:robust=true,fpas:objective=max-min --set "
                           "antennas=2 --set users=2 --set paths=2 "
                           "--set si_paths=2 --set max_iterations=4 --set angle_error_rad=0.1 "
                           "--set gain_error_variance=0.02"));
}

TEST_F(MachineCode, ABrokenListingFails) {
  // The last bit of the gradient's 4π. The self-check may be the first to notice.
  const std::string expected = results_of(kProgram, "-n 3");
  const Exit wrong = shell(
      scratch, listing_with("0x41490fdb", "0x41490fdc") + " run -n 3 --save solutions --out b");
  EXPECT_NE(wrong.status, ptx::kFaultStatus) << wrong.errors;
  EXPECT_NE(
      contents_of(scratch / "b/realizations.csv") + contents_of(scratch / "b/solutions.jsonl"),
      expected);

  const auto fault_with = [&](const std::string& text, const std::string& replacement) {
    const Exit exit = shell(scratch, listing_with(text, replacement) + " run -n 3");
    EXPECT_EQ(exit.status, ptx::kFaultStatus);
    return exit.errors;
  };
  EXPECT_THAT(fault_with("DFMA", "DFMB"),
              testing::ContainsRegex("GPU model: .*an unknown instruction, at .*DFMB"));
  EXPECT_THAT(fault_with(".64]", ".U32]"), HasSubstr("out of the bounds of device memory"));
}

TEST_F(MachineCode, FiguresArePerRealizationAndEndTheOutput) {
  const nlohmann::json one = figures_of("", "-n 32");
  // The self-check would weigh twice as much on one batch as on two.
  const nlohmann::json two = figures_of("MOVANT_PTX_MULTIPROCESSORS=128", "-n 64 --batch 32");
  EXPECT_NEAR(two["slots"].get<double>() / one["slots"].get<double>(), 1, 0.03);
  EXPECT_NEAR(two["cycles"].get<double>() / one["cycles"].get<double>(), 1, 0.1);
  EXPECT_GT(one["active_lanes"].get<double>(),
            2 * figures_of("", "-n 1")["active_lanes"].get<double>());
  EXPECT_GT(one["bytes_past_l1"], 2000);  // a record alone is larger
  EXPECT_NEAR(one["per_second"].get<double>() * one["cycles"].get<double>(), 128 * 2.52e9, 1e8);
}

// fp-gd shortens its steps the most, and the more so with few users.
TEST_F(MachineCode, ALaunchOfTeamsEndsWellBeforeAWatchdog) {
  constexpr int kKilohertz = 2520000;
  constexpr int kPasses = 20;
  for (const auto [antennas, users, paths] :
       {std::array{4, 1, 2}, {8, 1, 2}, {5, 5, 2}, {8, 1, 16}}) {
    const double cycles =
        last_line_of(fmt::format("{} run -n 4 --scheme fp-gd --set antennas={} --set users={} "
                                 "--set paths={} --set si_paths=1 --set tolerance=0 "
                                 "--set inner_tolerance=1 --set max_iterations={}",
                                 kProgram, antennas, users, paths, kPasses))["cycles"];
    const kernels::Shape shape{{antennas, antennas}, {users, users}, {paths, paths}, {1, 1}, true};
    const auto size = cuda::team_size_for(shape, kernels::Beamforming::kFractional, true);
    if (!size) FAIL();
    const double pass_seconds = 4 * cycles / kPasses / (1e3 * kKilohertz);
    EXPECT_LT(pass_seconds * cuda::team_passes(shape, *size, kKilohertz), 0.35)
        << antennas << " " << users << " " << paths;
  }
}

TEST_F(MachineCode, TheEnvironmentChoosesTheCard) {
  const nlohmann::json small = figures_of("CARD=3070", "-n 64");
  EXPECT_NEAR(small["per_second"].get<double>() * small["cycles"].get<double>(), 46 * 1.725e9, 1e8);
  EXPECT_GT(small["dram_bytes"], figures_of("CARD=4090", "-n 64")["dram_bytes"]);
  const Exit refused = shell(scratch, "CARD=1080 " + kProgram + " run -n 1");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.errors, testing::ContainsRegex("no card .1080.; it has 4090 and 3070"));
}

TEST_F(MachineCode, TheProfileCountsEachInstruction) {
  const double slots = figures_of("MOVANT_MODEL_PROFILE=counts", "-n 1")["slots"];
  const std::string executions =
      shell(scratch, "cat counts/*.profile | awk '{ sum += $2 } END { print sum }'").out;
  EXPECT_EQ(32 * std::stod(executions), slots);
}

}  // namespace
}  // namespace movant::test
