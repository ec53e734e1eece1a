// nvcc's PTX against the CPU backend, through the whole program.
#include "tests/ptx/launches.hpp"
#include "tests/ptx/program_fixture.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

using Ptx = ProgramFixture;
using PtxScheme = SchemeFixture;

// A batch is more than one warp, and runs until it converges.
TEST_P(PtxScheme, GivesTheCpusBytesAtTheDefaults) {
  const char* size = scheme() == "sca-bsum" ? "-n 3"
                     : scheme() == "aps"    ? "-n 35 --batch 35 --set region=1"
                                            : "-n 35 --batch 35";
  EXPECT_TRUE(gives_the_cpus_bytes(scheme_and_precision() + size));
}

TEST_P(PtxScheme, GivesTheCpusBytesOnUnevenShapesWithErrors) {
  EXPECT_TRUE(gives_the_cpus_bytes(
      scheme_and_precision() +
      "-n 3 --save trace --sweep si_db=-100,-80 --set tx_antennas=6 --set rx_antennas=3 "
      "--set downlink_users=3 --set uplink_users=2 --set paths=3 --set region=1.5 --set effort=2 "
      "--set angle_error_rad=0.02 --set gain_error_variance=0.01 --set refit=true "
      "--set projection=full --set start=random --set max_iterations=5"));
}

INSTANTIATE_TEST_SUITE_P(Every, PtxScheme, SchemeFixture::every_scheme_and_precision());

TEST_F(Ptx, EveryKindOfBeamRegionAndChannelGivesTheCpusBytes) {
  for (const char* options :
       {"--set region_width=0 --set fixed_array=linear --set directions=disc --precision double",
        "--set region_width=0.6 --set port_spacing=0.3 --set directions=square --set rician_k=3 "
        "--set snr_db=20"}) {
    EXPECT_TRUE(gives_the_cpus_bytes(
        fmt::format("-n 2 --scheme "
                    "fp-bsum,global,fpas:beams=zf,fpas:beams=best,rpa:tries=3:beams=mrt,aps:beams="
                    "rzf,pso:particles=3:swarm_iterations=2,"
                    "as:tx_antennas=9:region=9:region_width=2 --set antennas=2 --set users=2 --set "
                    "paths=3 --set region=1.5 --set max_iterations=5 {}",
                    options)));
  }
}

TEST_F(Ptx, DistortionAndStatisticsGiveTheCpusBytes) {
  for (const char* options :
       {"--scheme global:robust=true,global:placed_for=statistics",
        "--scheme fp-bsum:robust=true --set placed_for=statistics --set angle_error_rad=0.1 "
        "--precision double"}) {
    EXPECT_TRUE(gives_the_cpus_bytes(fmt::format(
        "-n 2 --set antennas=2 --set users=2 --set paths=2 --set si_paths=2 --set region=1 --set "
        "max_iterations=4 --set rician_k=2 --set tx_distortion_db=-25 --set rx_distortion_db=-35 "
        "{}",
        options)));
  }
}

TEST_F(Ptx, TargetsAndMovingUsersGiveTheCpusBytes) {
  for (const char* options : {"--scheme fpas --set target_rate=1.3",
                              "--scheme rpa:tries=2,global:user_region=0 --set region=1 --set "
                              "antennas=2 --set users=2 --set paths=2 "
                              "--set si_paths=2 --precision double"}) {
    EXPECT_TRUE(gives_the_cpus_bytes(fmt::format(
        "-n 2 --set objective=least-power --set user_region=0.6 --set max_iterations=2 {}",
        options)));
  }
}

TEST_F(Ptx, FairAndRobustDesignsGiveTheCpusBytes) {
  for (const char* options : {"--scheme global:robust=true,fpas:objective=max-min:robust=true "
                              "--set antennas=2 --set users=1",
                              "--scheme fp-bsum:robust=true,global:objective=max-min --set "
                              "antennas=2 --set users=2 --precision double",
                              "--scheme global:objective=proportional"}) {
    EXPECT_TRUE(gives_the_cpus_bytes(
        fmt::format("-n 2 --set paths=2 --set si_paths=2 --set region=1 --set max_iterations=4 "
                    "--set angle_error_rad=0.1 --set gain_error_variance=0.02 {}",
                    options)));
  }
}

TEST_F(Ptx, CrewsGiveTheCpusBytes) {
  for (const std::string& options : kCrewRuns)
    EXPECT_TRUE(gives_the_cpus_bytes(options)) << options;
}

TEST_F(Ptx, ControlledBeamsGiveTheCpusBytes) {
  for (const std::string precision : {"single", "double"})
    EXPECT_TRUE(gives_the_cpus_bytes(kControlledRun + precision));
}

TEST_F(Ptx, GivenDesignsGiveTheCpusBytes) { EXPECT_TRUE(gives_the_cpus_bytes(given_designs())); }

TEST_F(Ptx, GivenChannelsGiveTheCpusBytes) {
  EXPECT_TRUE(gives_the_cpus_bytes(given_channels({})));
}

TEST_F(Ptx, CompactionSpansSeveralTiles) {
  EXPECT_TRUE(gives_the_cpus_bytes(
      "-n 6000 --batch 6000 --set antennas=1 --set users=1 --set paths=2 --set si_paths=1 "
      "--precision double"));
}

// With one multiprocessor, 384 threads share the batch, and some take a second slot.
TEST_F(Ptx, ThreadsWorkThroughTheirQueues) {
  EXPECT_TRUE(gives_the_cpus_bytes(
      "-n 420 --batch 420 --precision double --set antennas=2 --set users=2 --set max_iterations=2",
      "MOVANT_PTX_MULTIPROCESSORS=1 " + std::string(kProgram)));
}

TEST_F(Ptx, TheLibraryRoutesKernelsAgreeWithTheCpu) {
  for (const std::string precision : {"single", "double"}) {
    const auto mean_on = [&](const std::string& program) {
      const Exit exit =
          shell(scratch,
                fmt::format("{} -n 3 --set tx_antennas=6 --set rx_antennas=3 --set users=2 --json "
                            "--set tolerance=0 --set max_iterations=3 --precision {}",
                            program, precision));
      return nlohmann::json::parse(exit.out)["points"][0]["rate"]["mean"].get<double>();
    };
    EXPECT_NEAR(mean_on(kProgram + " run --route library"), mean_on("movant run --backend cpu"),
                precision == "single" ? 1e-4 : 1e-9);
  }
}

TEST_F(Ptx, ABrokenKernelFails) {
  const auto fault_with = [&](const std::string& text, const std::string& replacement) {
    const Exit exit =
        shell(scratch, program_with(text, replacement) + " run -n 3 --precision double");
    EXPECT_EQ(exit.status, ptx::kFaultStatus);
    return exit.errors;
  };
  EXPECT_THAT(fault_with("%tid.x;", "0     ;"), HasSubstr("a race"));
  EXPECT_THAT(fault_with("%ctaid.x;", "%ntid.x ;"), HasSubstr("PTX interpreter"));
  EXPECT_THAT(fault_with("sqrt.rn.f64", "sqrt.rz.f64"),
              HasSubstr("unknown instruction sqrt.rz.f64"));
}

TEST_F(Ptx, CountersArePerRealizationAndEndTheOutput) {
  const auto counters_of = [&](const std::string& options) {
    return last_line_of("MOVANT_PTX_COUNTERS=1 " + kProgram +
                        " run --batch 32 --scheme fpas --set max_iterations=0 " + options);
  };
  const nlohmann::json full = counters_of("-n 64");
  const nlohmann::json lone = counters_of("-n 1");
  EXPECT_NEAR(lone["slots"].get<double>() / full["slots"].get<double>(), 32, 0.5);
  EXPECT_GT(full["active_lanes"], 0.97);
  EXPECT_NEAR(lone["active_lanes"], 1.0 / 32, 0.005);
}

}  // namespace
}  // namespace movant::test
